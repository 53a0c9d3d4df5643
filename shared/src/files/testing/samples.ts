import { utils, write } from "@e965/xlsx";
import fc from "fast-check";
import { expect } from "vitest";
import { dictionaries, loopback } from "../../../../test-support/matrices.ts";
import { runOptionsSchema } from "../../contracts/index.ts";
import { compileMatrix } from "../../matrix/index.ts";
import { formatProblem, InputError } from "../../problems/index.ts";
import { zip } from "../zip.ts";

export const fileOf = (name, content, encoding = "utf8") => ({
  name,
  bytes: new Uint8Array(typeof content === "string" ? Buffer.from(content, encoding) : content),
});

/** Each row by column name, as the compiler would see it. */
export const recordsOf = ({ header, rows }) =>
  rows.map(({ cells }) =>
    Object.fromEntries(
      cells.flatMap((text, index) => {
        const name = header.cells[index]?.replace(/^#.*/, (system) => system.toLowerCase());
        return text && name ? [[name, text]] : [];
      }),
    ),
  );

export function compileFile(file, given = {}) {
  return compileMatrix(file, { services: [loopback("loop")], dictionaries, options: runOptionsSchema.parse(given) });
}

/** What the user is told when `read` refuses its input. */
export function refusalOf(read) {
  try {
    read();
  } catch (error) {
    if (error instanceof InputError) return error.problems.map(formatProblem).join("\n");
    throw error;
  }
  return expect.unreachable("The input was accepted");
}

/** A workbook by SheetJS. A cell is a plain value, or one of its cell objects. */
export function workbookOf(format, rows, { before, date1904 } = {}) {
  const book = utils.book_new();
  if (before) utils.book_append_sheet(book, utils.aoa_to_sheet(before), "Notes");
  utils.book_append_sheet(book, utils.aoa_to_sheet(rows), "Cases");
  if (date1904) book.Workbook = { WBProps: { date1904 } };
  const bookType = format === "xls" ? "biff8" : "xlsx";
  return fileOf(`m.${format}`, write(book, { type: "array", bookType, bookSST: true }));
}

/** The least that is an XLSX file, around the XML of its rows and shared texts. */
export function xlsxOf(rows, texts = "", { compress = true } = {}) {
  const links =
    '<Relationships><Relationship Id="1" Type="x/worksheet" Target="s.xml"/><Relationship Id="2" Type="x/sharedStrings" Target="t.xml"/></Relationships>';
  const parts = [
    fileOf("xl/workbook.xml", '<workbook><sheets><sheet name="Cases" r:id="1"/></sheets></workbook>'),
    fileOf("xl/_rels/workbook.xml.rels", links),
    fileOf("xl/s.xml", `<worksheet><sheetData>${rows}</sheetData></worksheet>`),
    fileOf("xl/t.xml", `<sst>${texts}</sst>`),
  ];
  return fileOf("m.xlsx", zip(parts, { compress }));
}

const MEANINGFUL_BYTES = [0, 1, 0x7f, 0xfe, 0xff, ...Buffer.from("\n\t \"#&'*,-/:<=>[]{}")];

/** The bytes with a few of them changed, dropped or repeated, or with their end cut off. */
export function mangled(bytes) {
  const edit = fc.record({
    kind: fc.constantFrom("change", "change", "change", "change", "drop", "repeat", "cut"),
    at: fc.noBias(fc.nat(bytes.length - 1)),
    length: fc.integer({ min: 1, max: 40 }),
    byte: fc.oneof(fc.constantFrom(...MEANINGFUL_BYTES), fc.nat(255)),
  });
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    edits.reduce((sofar, { kind, at, length, byte }) => {
      const [head, tail] = [sofar.subarray(0, at), sofar.subarray(at)];
      const rest = {
        change: [Uint8Array.of(byte), tail.subarray(1)],
        drop: [tail.subarray(length)],
        repeat: [tail.subarray(0, length), tail],
        cut: [],
      };
      return new Uint8Array(Buffer.concat([head, ...rest[kind]]));
    }, bytes),
  );
}

/** However the file is mangled, `read` returns, or refuses it in words that name the file. */
export function survivesMangling({ name, bytes }, read, numRuns = 400) {
  let refused = 0;
  const property = fc.property(mangled(bytes), (changed) => {
    try {
      read({ name, bytes: changed });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refused++;
      for (const { file, message } of error.problems) {
        expect(file).toContain(name);
        expect(message).not.toMatch(/\[object |Cannot read|is not a function|\bNaN\b/);
      }
    }
  });
  fc.assert(property, { seed: 3, numRuns });
  expect(refused).toBeGreaterThan(0);
}
