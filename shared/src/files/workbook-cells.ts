import { SSF } from "@e965/xlsx";
import { Big } from "bigdecimal.js";
import { columnLetters, type Grid, trimCell } from "./grid.ts";

export type CellValue =
  /** As `cellText` gives it. */
  | { kind: "text"; text: string }
  | { kind: "number"; value: number; format: string | number }
  | { kind: "error"; text: string }
  /** A formula that was saved with no result. */
  | { kind: "uncomputed" };

/** All that a spreadsheet keeps of a number. */
const DIGITS_KEPT = 15;
const MAX_WARNINGS = 50;
/** A number that only binary noise makes longer, as in 0.1 + 0.2, has few digits once rounded. */
const MOST_DIGITS_BEFORE_NOISE = 12;
/** The built-in date formats that each computer shows in its own order. */
const REGIONAL_DATES: unknown[] = [14, 22, "m/d/yy", "m/d/yy h:mm"];
const PLAIN_FORMATS: unknown[] = [0, 49, "General", "GENERAL", "@"];

/** As typed: rounding to the digits kept removes binary noise such as that of 0.1 + 0.2. */
function inFull(value: number): string {
  const text = String(Number(value.toPrecision(DIGITS_KEPT)));
  return text.includes("e") ? Big(text).toPlainString() : text;
}

function hasTooManyDigits(value: number): boolean {
  const rounded = Number(value.toPrecision(DIGITS_KEPT));
  return rounded !== value && rounded !== Number(value.toPrecision(MOST_DIGITS_BEFORE_NOISE));
}

export const cellText = (text: string) => trimCell(text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text);

/** Gives each cell of a worksheet the text that it displays, and notes what only the workbook can know. */
export class WorkbookCells {
  constructor(
    private readonly grid: Grid,
    private readonly date1904: boolean,
  ) {}

  textOf(row: number, index: number, cell: CellValue, formula?: { isVolatile: boolean }): string {
    const warn = (message: string) => {
      const { file, warnings } = this.grid;
      if (warnings.length >= MAX_WARNINGS) return;
      warnings.push({ severity: "warning", file, row, column: columnLetters(index), message });
    };
    const damage = (text: string, cause: string) => {
      this.grid.markDamaged({ row, index, message: `Cell ${columnLetters(index)}${row} ${cause}` });
      return text;
    };

    if (formula?.isVolatile) {
      warn("The formula changes by itself, as TODAY() does, and has its value from when the workbook was last saved.");
    }
    if (cell.kind === "text") return cell.text;
    if (cell.kind === "error") return damage(cell.text, `holds the error ${cell.text}: mend its formula.`);
    if (cell.kind === "uncomputed") {
      return damage("=", "is a formula with no saved value: open the workbook in a spreadsheet and save it again.");
    }

    const { value, format } = cell;
    if (!Number.isFinite(value)) return damage("#NUM!", "should hold a number, and does not.");
    const full = inFull(value);
    const isPlain = PLAIN_FORMATS.includes(format);
    if (Math.abs(value) >= 10 ** DIGITS_KEPT || (isPlain && !formula && hasTooManyDigits(value))) {
      const mend = "format the cell as text and type it again";
      return damage(full, `is a number of over ${DIGITS_KEPT} digits, and a spreadsheet keeps no more: ${mend}.`);
    }
    if (isPlain) return full;
    const shown = this.display(value, format);
    if (shown === undefined)
      return damage(full, `holds ${full} under a format that cannot be shown: set it to General.`);
    if (!shown && !formula) return damage(full, "holds 0 under a format that hides it: clear the cell, or show the 0.");
    const pattern = typeof format === "number" ? (SSF.get_table()[format] ?? "") : format;
    if (REGIONAL_DATES.includes(format))
      warn(`This date is read as ${shown}, month first. To choose, type it as text.`);
    else if (!SSF.is_date(pattern) && (!shown || Number(shown.replaceAll(",", "")) - Number(full))) {
      warn(`The cell holds ${full} and displays ${shown || "nothing"}. What it displays is used.`);
    }
    return shown;
  }

  private display(value: number, format: string | number): string | undefined {
    try {
      const shown = trimCell(SSF.format(format, value, { date1904: this.date1904 }));
      // A date out of range comes back empty, which would silently unset the cell.
      return shown || value === 0 ? shown : undefined;
    } catch {
      return undefined;
    }
  }
}
