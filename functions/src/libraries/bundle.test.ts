import { textFile, zip } from "@tarpon/shared/files";
import { withExcerpts } from "@tarpon/shared/library";
import { describe, expect, test } from "vitest";
import { bundleOf } from "./bundle.ts";
import { mayHoldSecrets } from "./secrets.ts";

const LIBRARY = "item,name,path\nScript List,smoke\nScript,,m/a.csv";
const MATRIX = "#action,item\ntest case start,script list";

const filesOf = (texts) => Object.entries(texts).map(([name, text]) => textFile(name, text));
const zipOf = (name, texts) => ({ name, bytes: zip(filesOf(texts)) });
const textAt = ({ read }, path) => read(path) && Buffer.from(read(path)).toString();

describe("finding a library among uploads", () => {
  test("paths start at the CSV's folder, in a folder, a zip or the zips that carry a folder", () => {
    const texts = { "pack/lib.csv": LIBRARY, "pack/m/a.csv": MATRIX, "pack/old/lib.csv": LIBRARY, "m/a.csv": "no" };
    const carriers = Object.entries(texts).map(([name, text]) => ({
      ...zipOf("x.zip", { [name]: text }),
      unpack: true,
    }));
    for (const uploads of [filesOf(texts), [zipOf("all.zip", texts)], carriers]) {
      const bundle = bundleOf(uploads);
      expect([bundle.csv.name, textAt(bundle, "m/a.csv")]).toEqual(["lib.csv", MATRIX]);
    }
  });

  test("a CSV with a zip may name the zip, the folder that was zipped, or neither", () => {
    const pack = zipOf("pack.zip", { "m/a.csv": MATRIX, "inner.csv": LIBRARY });
    const bundle = bundleOf([textFile("lib.csv", LIBRARY), pack]);
    expect([bundle.csv.name, bundle.read("pack.zip")]).toEqual(["lib.csv", pack.bytes]);
    expect(["pack/m/a.csv", "m/a.csv", "other/m/a.csv"].map((path) => textAt(bundle, path))).toEqual([
      MATRIX,
      MATRIX,
      undefined,
    ]);
  });

  test("a file that a folder lacks is not taken from a zip in it", () => {
    const old = zipOf("old.zip", { "m/a.csv": MATRIX });
    expect(bundleOf([...filesOf({ "lib.csv": LIBRARY, "m/b.csv": MATRIX }), old]).read("m/a.csv")).toBeUndefined();
    const carrier = { name: "x.zip", bytes: zip([textFile("lib.csv", LIBRARY), old]), unpack: true };
    expect(bundleOf([carrier]).read("m/a.csv")).toBeUndefined();
  });

  test("a library is known in UTF-16, with semicolons, and a name in either form of Unicode", () => {
    const csv = { name: "lib.csv", bytes: Buffer.from(`\ufeff${LIBRARY.replaceAll(",", ";")}`, "utf16le") };
    const bundle = bundleOf([textFile("cafe\u0301.csv", MATRIX), csv]);
    expect([bundle.csv.name, textAt(bundle, "caf\u00e9.csv")]).toEqual(["lib.csv", MATRIX]);
  });

  test.each([
    [{ "a.csv": LIBRARY, "b.csv": LIBRARY }, undefined, "Several of the files are library CSVs: a.csv, b.csv."],
    [{ "a.csv": MATRIX, "b.csv": MATRIX }, undefined, "None of the files is a library CSV"],
    [{ "lib.csv": LIBRARY }, "lab.csv", 'There is no file "lab.csv" in the upload. Did you mean "lib.csv"?'],
    [{ "../lib.csv": LIBRARY }, undefined, "../lib.csv: The path leads out of the upload."],
    [{ "a/lib.csv": LIBRARY, "a\\lib.csv": LIBRARY }, undefined, "Two of the files have this path."],
  ])("%j is refused", (texts, csvPath, message) => {
    expect(() => bundleOf(filesOf(texts), csvPath)).toThrow(message);
  });
});

test("an excerpt is the row that a spreadsheet shows, or the line of a file that does not parse", () => {
  const excerptOf = (text, row) =>
    withExcerpts(textFile("lib.csv", text), [{ severity: "error", message: "", row }])[0].excerpt;
  expect(excerptOf('item,name\nTag,"two\nlines"\n\nScript,"a,b"', 4)).toBe('Script,"a,b"');
  expect(excerptOf('item,name\nTag,"open', 2)).toBe('Tag,"open');
  expect(excerptOf(`item,name\nTag,${"😀".repeat(500)}`, 2)).toMatch(/^Tag,😀+\ufffd…$/u);
});

test.each([
  ["svc.xml", "<serviceDescription/>", true],
  ["svc.csv", '\ufeff <?xml version="1.0"?><!-- #action -->', true],
  ["sets.yml", "uat:\n  password: [broken", true],
  ["pack.xlsx", zip([textFile("svc.xml", "<a/>")]), true],
  ["m.xlsx", zip([textFile("[Content_Types].xml", "<a/>")]), false],
  ["m.txt", MATRIX, false],
  ["m.yaml", "- test case start:\n    a: {'#action': Sleep}", false],
  ["faulty.csv", "#acton,#id", false],
])("whether %s may hold secrets", (name, content, expected) => {
  expect(mayHoldSecrets({ name, bytes: Buffer.from(content) })).toBe(expected);
});
