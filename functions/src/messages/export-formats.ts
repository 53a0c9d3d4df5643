import type { DeclaredGap, FoundMessage, MessageExport } from "@tarpon/shared/contracts";
import { formatMicros } from "@tarpon/shared/query";
import { csvHeader, csvRow } from "../files/csv-rows.ts";

interface ExportFormat {
  start: string;
  message(message: FoundMessage, index: number): string;
  end(ending: { gaps: DeclaredGap[]; isCut: boolean; notes: string[] }): string;
}

const CSV_COLUMNS: Record<string, (message: FoundMessage) => string | boolean> = {
  msg_timestamp: ({ at }) => formatMicros(at),
  from_service: ({ from }) => from,
  to_service: ({ to }) => to,
  is_admin: ({ admin }) => admin,
  msg_namespace: ({ namespace }) => namespace,
  msg_name: ({ name }) => name,
  human_msg: ({ text }) => text,
  raw_msg: ({ raw }) => Buffer.from(raw, "latin1").toString("hex"),
  msg_service: ({ service }) => service,
  msg_direction: ({ direction }) => direction,
  reject_reason: ({ rejected }) => rejected ?? "",
  run_id: ({ runId }) => runId ?? "",
  note: () => "",
};

const readers = Object.values(CSV_COLUMNS);

export const EXPORT_FORMATS: Record<MessageExport["format"], ExportFormat> = {
  csv: {
    start: csvHeader(Object.keys(CSV_COLUMNS)),
    message: (message) => csvRow(readers.map((read) => read(message))),
    end: ({ notes }) => notes.map((note) => csvRow([...readers.slice(1).map(() => ""), note])).join(""),
  },
  json: {
    start: '{"format":1,"messages":[',
    message: (message, index) => `${index > 0 ? "," : ""}\n${JSON.stringify(message)}`,
    end: ({ gaps, isCut }) => `\n],"gaps":${JSON.stringify(gaps)},"reachedLimit":${isCut}}\n`,
  },
};
