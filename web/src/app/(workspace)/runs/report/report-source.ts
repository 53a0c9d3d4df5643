import type { ReportContents } from "@tarpon/shared/contracts";
import { INDEX_KEY, type ReportSource, RUN_KEY } from "@tarpon/shared/report";

/** A reader who has asked for this many parts is searching or scrolling the whole run. */
export const PARTS_BEFORE_WHOLE = 24;
/** Of stored parts, which are compressed. */
export const LARGEST_WHOLE_BYTES = 32 * 2 ** 20;

interface Fetchers {
  part: ReportSource["get"];
  whole(): Promise<ReportSource>;
}

function isStored(key: string, { started, closed, lastPart }: ReportContents): boolean {
  if (key === RUN_KEY) return started;
  return key === INDEX_KEY ? closed : Number(/\d+/.exec(key)) <= lastPart;
}

/** Fetches parts as they are asked for. Once many have been, all are fetched in one piece behind the reader's back. */
export function partsOnDemand(contents: ReportContents, fetchers: Fetchers): ReportSource {
  let asked = 0;
  let whole: ReportSource | undefined;
  return {
    async get(key) {
      if (!isStored(key, contents)) return undefined;
      if (++asked === PARTS_BEFORE_WHOLE && contents.size <= LARGEST_WHOLE_BYTES) {
        fetchers.whole().then(
          (source) => {
            whole = source;
          },
          // Parts go on coming one by one.
          () => {},
        );
      }
      return whole ? whole.get(key) : fetchers.part(key);
    },
  };
}
