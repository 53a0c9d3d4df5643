import type { StoredDocument } from "@tarpon/shared/contracts";
import type { InputFile } from "@tarpon/shared/files";
import { type CellAddress, Layout } from "@tarpon/shared/matrix/draft";
import type { FollowedRow, OpenedDraft } from "@tarpon/shared/matrix/draft/files";
import { assistant, startAssistant } from "./assistant/client.ts";
import { fetchFile, fetchLatest, fetchVersions } from "./queries.ts";

/** The query values that say what is open. */
export const ADDRESS = ["id", "version", "row", "column", "exact", "encoding"] as const;
export type Address = Partial<Record<(typeof ADDRESS)[number], string>>;

export interface OpenedMatrix extends OpenedDraft {
  /** Absent for a new matrix. */
  stored?: StoredDocument;
  file?: InputFile;
  /** Set when the user named one. A run would not read the file that way until it is saved again. */
  encoding?: string;
  /** The latest version when it was opened. */
  latestVersion: number;
  cursor: CellAddress;
  /** The link was to a row of an earlier version, and this is what became of it. */
  followed?: FollowedRow & { version: number };
}

const NEW_HEADER = `#id #description #action #reference #service_name #message_type #timeout
  ClOrdID Symbol Side OrdType OrderQty Price TransactTime ExecType OrdStatus`.split(/\s+/);

const NEW_MATRIX: OpenedMatrix = {
  draft: [NEW_HEADER, ["T1", "", "test case start"], [], [], [], ["", "", "test case end"]],
  format: "csv",
  warnings: [],
  latestVersion: 0,
  cursor: { row: 2, column: 2 },
};

async function openVersion(stored: StoredDocument, encoding?: string) {
  const file = await fetchFile("matrices", stored);
  return { ...(await assistant("open", file, encoding)), stored, file, encoding };
}

/** The row that a report calls `number`. Several rows of a JSON file can stand on one line. */
function rowNumbered({ draft, lines }: OpenedDraft, number: number, column = "#action"): number {
  if (!lines) return Math.min(number, draft.length) - 1;
  const layout = new Layout(draft);
  const rows = lines.flatMap((line, row) => (row > 0 && line === number ? [row] : []));
  return rows.find((row) => layout.get(row, column)) ?? rows[0] ?? 0;
}

function cellOf({ draft }: OpenedDraft, row: number | undefined, name = "#action"): CellAddress {
  const layout = new Layout(draft);
  if (row === undefined) return { row: layout.headers[0].row + 1, column: 0 };
  // A report may name a field by its path, such as NoPartyIDs[0].PartyID.
  const names = [name, ...name.split(/\[\d+\]|\./).filter(Boolean), "#action"];
  return { row, column: names.map((each) => layout.columnOf(row, each)).find((index) => index !== undefined) ?? 0 };
}

/** A link to a row of an earlier version opens the latest, since that is the one to mend, unless it says `exact`. */
export async function openMatrix({ id, version, row, column, exact, encoding }: Address): Promise<OpenedMatrix> {
  if (!id) return NEW_MATRIX;
  startAssistant();
  const latest = await fetchLatest(id);
  const isLatest = !version || Number(version) === latest.version;
  const stored = isLatest ? latest : (await fetchVersions(id)).find((each) => each.version === Number(version));
  const number = /^[1-9]\d*$/.test(row ?? "") ? Number(row) : undefined;
  if (!stored) throw new Error(`${latest.name} has no version ${version}. Its latest is ${latest.version}.`);

  const named = await openVersion(stored, encoding);
  const index = number && rowNumbered(named, number, column);
  const latestVersion = latest.version;
  if (isLatest || index === undefined || exact)
    return { ...named, latestVersion, cursor: cellOf(named, index, column) };
  const opened = await openVersion(latest, encoding);
  const followed = { ...(await assistant("followRow", named.draft, index, opened.draft)), version: stored.version };
  return { ...opened, latestVersion, followed, cursor: cellOf(opened, followed.row, column) };
}
