import { type DeclaredGap, GAP_REASONS, MAX_DECLARED_GAPS } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { paths } from "@/shell/paths.ts";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { secondText } from "../format.ts";
import { type FeedState, gapKey, type MessageFeed } from "./message-feed.ts";

function GapLine({ gap: { from, to, reason, count, service, name, runId } }: { gap: DeclaredGap }) {
  const what = [count === undefined ? "Messages" : plural(count, "message"), name && `of type ${name}`];
  return (
    <>
      {[...what, service && `on ${service}`].filter(Boolean).join(" ")} from {secondText(from)} to {secondText(to)} UTC
      may be missing, since {GAP_REASONS[reason]}.{" "}
      {runId && (
        <Link className="link" href={paths.report(runId)}>
          See the run
        </Link>
      )}
    </>
  );
}

function Gaps({ gaps }: { gaps: readonly DeclaredGap[] }) {
  if (gaps.length === 1 && gaps[0]) return <GapLine gap={gaps[0]} />;
  return (
    <details>
      <summary>
        Matches may be missing: the store has {gaps.length === MAX_DECLARED_GAPS && "at least "}
        {plural(gaps.length, "gap")} in the time searched.
      </summary>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <ul tabIndex={0} aria-label="Gaps" className="mt-1 max-h-32 overflow-y-auto pr-2 tabular-nums">
        {gaps.map((gap) => (
          <li key={gapKey(gap)}>
            <GapLine gap={gap} />
          </li>
        ))}
      </ul>
    </details>
  );
}

/** Every reason why the list may lack a match. With no messages, a failure takes the list's place instead. */
export function FeedNotices({ feed, state: { gaps, tail, error, messages } }: { feed: MessageFeed; state: FeedState }) {
  const tailError = tail && "error" in tail && tail.error !== error ? tail.error : undefined;
  return (
    <div className="flex shrink-0 flex-col gap-2 border-b px-5 py-2 empty:hidden">
      {error && messages.length > 0 && (
        <Notice tone="bad">
          The search broke off. {error.message}{" "}
          <button type="button" className="link" onClick={() => feed.searchOn()}>
            Search on
          </button>
        </Notice>
      )}
      {tailError && (
        <Notice tone="bad">
          No new messages are coming in. {tailError.message}
          {tail?.phase === "retrying" && " The page keeps trying, and will catch up."}
        </Notice>
      )}
      {gaps.length > 0 && (
        <Notice tone="warn">
          <Gaps gaps={gaps} />
        </Notice>
      )}
    </div>
  );
}
