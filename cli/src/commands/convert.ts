import type { Command } from "commander";
import { BAD_INPUT, CommandError } from "../output.ts";
import { type SaveFlags, saveConverted } from "../save.ts";

export function register(program: Command): void {
  program
    .command("convert")
    .description("write a matrix in another format")
    .argument("<matrix>", "a CSV, XLS, XLSX, JSON or YAML file")
    .argument("<output>", "the file to write; its extension gives the format")
    .option("--encoding <name>", "the encoding of a text matrix that has no byte-order mark")
    .option("--force", "replace the output if it exists")
    .option("--json", "print one JSON value and nothing else")
    .action(async (path: string, output: string, flags: SaveFlags & { encoding?: string }) => {
      const { readInputFile } = await import("../disk.ts");
      const { readSheet, SHEET_FORMATS, sheetFormatOf, writeSheet } = await import("@tarpon/shared/files");
      const format = sheetFormatOf(output);
      if (!format) throw new CommandError(`${output} must end in one of .${SHEET_FORMATS.join(", .")}.`, BAD_INPUT);
      const sheet = readSheet(readInputFile(path), { encoding: flags.encoding });
      const { bytes, warnings } = writeSheet(sheet, format);
      saveConverted(output, bytes, [...sheet.warnings, ...warnings], flags);
    });
}
