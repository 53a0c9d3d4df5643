import { statSync } from "node:fs";
import {
  MAX_FILE_BYTES,
  readSheet,
  SHEET_FORMATS,
  type Sheet,
  type SheetFormat,
  sheetFormatOf,
  withCommas,
  writeSheet,
} from "@tarpon/shared/files";
import { hasErrors, InputError, messageOf } from "@tarpon/shared/problems";
import { describeLeftOut, type RecordContext, recordLog } from "@tarpon/shared/record";
import { plural } from "@tarpon/shared/report";
import { readInputFile, readInputPath } from "./disk.ts";
import type { EnvironmentFlags } from "./flags.ts";
import { collecting, readEnvironmentInputs } from "./inputs.ts";
import { BAD_INPUT, CommandError, printJson } from "./output.ts";
import { printProblems, refuseToReplace, type SaveFlags, saveWhole } from "./save.ts";

export interface RecordFlags
  extends EnvironmentFlags,
    SaveFlags,
    Pick<RecordContext, "timeout" | "settle" | "oneCase"> {
  out: string;
}

/** By what the file is, as a link or another spelling can name the same one. */
function isSameFile(path: string, other: string): boolean {
  try {
    const [one, two] = [statSync(path, { bigint: true }), statSync(other, { bigint: true })];
    return one.dev === two.dev && one.ino === two.ino;
  } catch {
    return false;
  }
}

/** Each format has limits of its own, and a file that is over one could not be run. */
function bytesOf(sheet: Sheet, format: SheetFormat): Uint8Array {
  const { bytes } = writeSheet(sheet, format);
  try {
    if (format !== "csv" || bytes.length > MAX_FILE_BYTES) readSheet({ name: sheet.file, bytes });
  } catch (error) {
    const advice = format === "csv" ? "Record less at a time." : "Write it as CSV, or record less at a time.";
    throw new CommandError(`The matrix could not be read again. ${messageOf(error)} ${advice}`, BAD_INPUT);
  }
  return bytes;
}

export async function record(paths: string[], flags: RecordFlags): Promise<void> {
  const { out, timeout, settle, oneCase } = flags;
  const format = sheetFormatOf(out);
  if (!format) throw new CommandError(`${out} must end in one of .${SHEET_FORMATS.join(", .")}.`, BAD_INPUT);
  if (!flags.services) throw new CommandError("Give --services, to pair the log's CompIDs with services.", BAD_INPUT);
  const { services, dictionaries, dictionaryFiles, problems: found } = await readEnvironmentInputs(flags);
  const serviceFiles = flags.services.flatMap((path) => collecting([], () => readInputPath(path)) ?? []);
  const inputs = [...paths, ...[...serviceFiles, ...dictionaryFiles.map(({ file }) => file)].map(({ name }) => name)];
  if (inputs.some((path) => isSameFile(path, out))) {
    throw new CommandError(`${out} is one of the inputs. Name another file for --out.`, BAD_INPUT);
  }
  refuseToReplace(out, flags);
  const logs = paths.flatMap((path) => collecting(found, () => readInputFile(path)) ?? []);
  if (hasErrors(found)) throw new InputError(found);

  const { sheet, ...recording } = recordLog(logs, { services, dictionaries, name: out, timeout, settle, oneCase });
  const problems = [...found, ...recording.problems];
  if (!sheet) {
    if (flags.json) throw new InputError(problems);
    printProblems(problems.filter(({ severity }) => severity !== "error"));
    throw new InputError(problems.filter(({ severity }) => severity === "error"));
  }
  saveWhole(out, bytesOf(sheet, format));
  if (flags.json) return printJson({ status: "VALID", file: out, ...recording, problems });
  printProblems(problems);
  const { cases, sent, received } = recording;
  console.log(
    `Wrote ${out}: ${plural(cases, "case")}, with ${plural(sent, "message")} to send and ${withCommas(received)} to receive`,
  );
  const leftOut = describeLeftOut(recording);
  if (leftOut) console.log(`Left out: ${leftOut}`);
}
