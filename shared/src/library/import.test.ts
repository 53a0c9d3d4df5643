import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { textFile, zip } from "../files/index.ts";
import { InputError } from "../problems/index.ts";
import {
  importLibrary,
  MAX_IMPORT_FAULTS,
  MAX_LIBRARY_SCRIPTS,
  placeholdersAt,
  problemsOfImport,
  servicesFor,
  settingsOfScript,
  tagsOfLibrary,
} from "./index.ts";
import { libraryCsv, serviceXml } from "./testing/libraries.ts";

const PLACEHOLDERS = placeholdersAt(new Date("2024-03-09T07:05:01.999Z"), "1.2");
const FILES = {
  "a.csv": "a",
  "b.csv": "b",
  "one.xml": serviceXml("one"),
  "other-one.xml": serviceXml("one"),
  "two.xml": serviceXml("two"),
  "nameless.xml": serviceXml(""),
  "sets.yaml": "g: {port: 1001}\ne: {port: 1002}\nl: {port: 1003}\nunused: {password: hunter2}",
};
const EXECUTOR = ["Executor List", "Executor | name: e"];
const LIST = ["Script List | name: l", "Script | path: a.csv"];

function imported(rows, files = FILES) {
  const read = (path) => (typeof files[path] === "string" ? textFile(path, files[path]).bytes : files[path]);
  return importLibrary(textFile("bb.csv", Array.isArray(rows) ? libraryCsv(rows) : rows), read);
}
const said = (result) => problemsOfImport("", result).map(({ row = 0, message }) => `${row}: ${message}`);
const zipOf = (files) =>
  zip(Object.entries(files).map(([name, it]) => (typeof it === "string" ? textFile(name, it) : { name, bytes: it })));

describe("options", () => {
  async function settingsOf(rows) {
    const { library } = await imported(rows);
    const [[executor], [list]] = [library.executors, library.scriptLists];
    return list.scripts.map((script) => settingsOfScript(library, { executor, list, script }, PLACEHOLDERS));
  }

  test("flow from Globals to the script, each by its own rule", async () => {
    const [first, second] = await settingsOf([
      "Globals | autostart: n | tags: replaced",
      'GLOBALS | autostart: Yes | continue_if_failed: t | range: 1 | tags: g, ${date_time} | static_variables: {"a": "g", "b": "g"}',
      "executor list",
      'Executor | name: e | continue_if_failed: F | tags: ${date} | static_variables: {"b": 1.10, "__proto__": true}',
      "Script List | name: l | skip_optional: y | run_netdumper: y | range: 2 | tags: g,v${sf_version}_${time}${other}",
      "Script | path: a.csv",
      'Script | path: a.csv | range: 3- | skip_optional: no | run_netdumper: n | ignore_ask_for_continue: true | static_variables: {"a": 12345678901234567890}',
    ]);
    expect(first).toMatchObject({
      autostart: true,
      tags: ["g", "2024_03_09_07_05_01", "${date}", "v1.2_07_05_01${other}"],
      options: { range: "", continueOnFailed: false, skipOptional: true, ignoreAskForContinue: false },
    });
    expect(JSON.stringify(first.options.statics)).toBe('{"a":"g","b":"1.10","__proto__":"true"}');
    expect(second.options).toMatchObject({ range: "3-", skipOptional: false, ignoreAskForContinue: true });
    expect([first.options.capture, second.options.capture]).toEqual([true, false]);
    expect(second.options.statics.a).toBe("12345678901234567890");
  });

  test("a whole number may be written as a table of decimals saves it", async () => {
    const { library } = await imported([
      EXECUTOR[0],
      `${EXECUTOR[1]} | timeout: 5.0`,
      `${LIST[0]} | priority: -10.0`,
      LIST[1],
    ]);
    expect(library.scriptLists[0].priority).toBe(-10);
  });

  test("actions belong to their own row", async () => {
    const { library } = await imported([
      ...EXECUTOR,
      "Script List | name: l | execute_on_failed: Interrupt, SEND_EMAIL",
      "Script | path: a.csv | execute_on_conditionally_passed: skip",
      "Tag List",
      "Tag | name: d${date} | group: Days",
    ]);
    const [{ triggers, scripts }] = library.scriptLists;
    expect(triggers).toEqual({ passed: [], conditionallyPassed: [], failed: ["interrupt", "send_email"] });
    expect(scripts[0].triggers).toEqual({ passed: [], conditionallyPassed: ["skip"], failed: [] });
    expect(tagsOfLibrary(library, PLACEHOLDERS)).toEqual([{ name: "d2024_03_09", group: "Days" }]);
  });
});

describe("services", () => {
  async function servicesOf({ mode = "", executor = "", list = "" }) {
    const { library, secrets } = await imported([
      "Variable Sets File | path: sets.yaml",
      "Globals | variable_set: g | services: outer",
      "Executor List",
      `Executor | name: e ${executor}`,
      "Service List | name: outer | start_mode: LIST",
      `Service | path: one.xml | start_mode: ${mode}`,
      "Service List | name: inner",
      "Service | path: two.xml",
      `Script List | name: l ${list}`,
      "Script | path: a.csv",
    ]);
    const planned = servicesFor(library, secrets, library.executors[0], library.scriptLists[0]);
    expect(JSON.stringify(library)).not.toMatch(/s3cret|100\d/);
    expect(JSON.stringify(secrets)).not.toContain("hunter2");
    return planned.map(({ config, startMode }) => `${config.name} ${startMode} ${config.settings.socketConnectPort}`);
  }

  test.each([
    [{}, ["one LIST 1001"]],
    [{ mode: "NONE", executor: "| variable_set: e" }, ["one NONE 1002"]],
    [{ list: "| services: inner | variable_set: l" }, ["one LIST 1003", "two NONE 1003"]],
    [{ list: "| variable_set: l" }, ["one LIST 1001"]],
    [{ executor: "| variable_set: e", list: "| services: inner" }, ["one LIST 1001", "two NONE 1001"]],
    [{ mode: "EXECUTOR", list: "| services: inner, outer" }, ["one EXECUTOR 1001", "two NONE 1001"]],
    [
      { mode: "EXECUTOR", executor: "| variable_set: e", list: "| services: inner" },
      ["one EXECUTOR 1002", "two NONE 1002"],
    ],
  ])("with %j are %j", async (cells, expected) => expect(await servicesOf(cells)).toEqual(expected));
});

describe("paths", () => {
  const pack = zipOf({ "m/a.csv": "outer", "m/unnamed.csv": "", "in.ZIP": zipOf({ "./x.y.xlsx": "inner" }) });
  const files = { "lib/pack.zip": pack, "lib/folder.zip/b.csv": "loose", "lib/cut.zip": pack.subarray(0, 50) };
  const withScripts = (...paths) =>
    imported(
      ["Library Folder | path: /lib/", ...EXECUTOR, LIST[0], ...paths.map((path) => `Script | path: ${path}`)],
      files,
    );

  test("run through zips, and what was found imports again without them", async () => {
    const paths = ["pack.zip\\m\\a.csv", "pack.zip/m/../in.ZIP/x.y.xlsx", "./folder.zip//b.csv"];
    const result = await withScripts(...paths);
    expect(result.scripts.map(({ name, bytes }) => [name, new TextDecoder().decode(bytes)])).toEqual([
      ["lib/pack.zip/m/a.csv", "outer"],
      ["lib/pack.zip/in.ZIP/x.y.xlsx", "inner"],
      ["lib/folder.zip/b.csv", "loose"],
    ]);
    expect(result.library.scriptLists[0].scripts.map(({ name }) => name)).toEqual(["a", "x.y", "b"]);
    expect(result.sources).toEqual(["lib/pack.zip", "lib/folder.zip/b.csv"]);
    const rows = ["Library Folder | path: lib", ...EXECUTOR, LIST[0], ...paths.map((path) => `Script | path: ${path}`)];
    const again = await imported(rows, Object.fromEntries(result.files.map(({ name, bytes }) => [name, bytes])));
    expect(again.library).toEqual(result.library);
  });

  test.each([
    ["pack.zip/m/unamed.csv", 'There is no file "lib/pack.zip/m/unamed.csv". Did you mean "unnamed.csv"?'],
    ["pack.zip/A.csv", 'Did you mean "lib/pack.zip/m/a.csv"?'],
    ["cut.zip/a.csv", "lib/cut.zip: The file is not a whole zip archive"],
    ["../../etc/passwd", "leads out of the library's root"],
    ["", "The path is empty."],
  ])("%j rejects its list", async (path, words) => {
    const { library, scripts } = await withScripts("pack.zip/m/a.csv", path);
    expect(library.scriptLists[0].rejection).toMatch(/^Row 7: /);
    expect(library.scriptLists[0].rejection).toContain(words);
    expect(scripts).toEqual([]);
  });

  test("a file that cannot be read is blamed on its row", async () => {
    const { errors } = await importLibrary(textFile("bb.csv", libraryCsv([...EXECUTOR, ...LIST])), (file) => {
      throw InputError.at({ file }, "It is locked.");
    });
    expect(errors).toMatchObject([
      { kind: "scriptList", line: 4, causes: [{ line: 5, message: "a.csv: It is locked." }] },
    ]);
  });
});

describe("errors", () => {
  const SERVICES = ["Service List | name: s | start_mode: EXECUTOR", "Service | path: one.xml"];

  // The rows follow an executor and a list, and so start on line 6.
  test.each([
    [["Scrpt | path: a.csv"], '6: There is no item "Scrpt". Did you mean "Script"?'],
    [
      ["Service | path: one.xml"],
      "6: Service rows belong below their Service List, but this one follows the Script List of row 4.",
    ],
    [["Script | path: a.csv | autostart: 1"], '6: autostart must be y or n, not "1".'],
    [["Script | path: a.csv | static_variables: {a: 1}"], "keys and text need straight double quotes"],
    [["Script | path: a.csv | static_variables: a: 1"], "6: static_variables must be a JSON object"],
    [['Script | path: a.csv | static_variables: {"a": [1]}'], 'The variable "a" is not a text'],
    [['Script | path: a.csv | static_variables: {"a": "\\u0000"}'], "holds a zero"],
    [["Script | path: a.csv | execute_on_failed: interupt"], 'not "interupt". Did you mean "interrupt"?'],
    [["Daemon List", "Daemon | name: d | timeout: soon"], "7: timeout must be a whole number"],
    [["Service List | name: s | start_mode: list"], 'not "list". Did you mean "LIST"?'],
    [[...SERVICES, SERVICES[0]], '8: Row 6 is also a Service List named "s".'],
    [["Tag List", "Tag List"], "7: A library has one Tag List, and row 6 is that."],
    [["Script List | name: m | executor: E"], '6: There is no Executor "E". Did you mean "e"?'],
    [["Script List"], "6: The Script List has no name."],
    [[`Script List | name: ${"n".repeat(201)}`], "6: name must be at most 200 printable characters"],
    [["Executor List"], "0: The library has no executor."],
    [[...EXECUTOR, EXECUTOR[1]], '8: Row 7 is also an Executor named "e".'],
    [["Executor List", "Executor | name: x | services: none"], "0: Every executor has errors"],
    [["Variable Sets File | path: a.csv"], "6: The Variable Sets File cannot be read."],
    [
      ["Globals | services: s", ...SERVICES, "Script List | name: m | variable_set: l"],
      "9: The list cannot have a variable_set",
    ],
    [["Globals | services: t", ...SERVICES], '6: There is no Service List "t". Did you mean "s"?'],
    [["Globals | variable_set: g"], '6: There is no variable set "g". Add a Variable Sets File row.'],
  ])("%j refuses the import", async (rows, words) => {
    const result = await imported([...EXECUTOR, ...LIST, ...rows]);
    expect(said(result).join("\n")).toContain(words);
    expect(result).toMatchObject({ scripts: [], secrets: { services: [] } });
    expect(result.library).toBeUndefined();
    expect(result.errors[0].kind).toBe(/^Globals/.test(rows[0]) && rows.length < 4 ? "globals" : "common");
  });

  test.each([
    ["", "0: The file is empty."],
    ["#action,#id\ntest case start,1", '1: The header has no "item" column'],
    ["item,name\nExecutor List\nExecutor,e\nScript List,l\nScript", '5: The header has no "path" column'],
    ["item,name,Name\n", '1: The header has the column "name" twice.'],
    ["item,name\nExecutor List\nExecutor,e\nScript List,l", "0: The library has no script."],
    ['item,name\nExecutor List\nExecutor,"e', "3: A cell opens a quote that is never closed."],
    ["Script,a.csv\nitem,path", "1: This row is above the header, row 2."],
  ])("the file %j is refused", async (text, words) => {
    const result = await imported(text);
    expect(said(result).join("\n")).toContain(words);
    expect(result.library).toBeUndefined();
  });

  test.each([
    ["priority: 1.5", [], 'Row 6: priority must be a whole number of 32 bits, not "1.5".'],
    ["services: none", [], 'Row 6: There is no Service List "none".'],
    [
      "services: s",
      ["Service List | name: s", "Service | path: nameless.xml"],
      "9: nameless.xml, line 1, column 1: The service has no <name>.",
    ],
    [
      "services: s",
      ["Service List | name: s", "Service | path: sets.yaml"],
      "9: sets.yaml: The file must hold one service, not 0.",
    ],
    ["services: s", [...SERVICES, "Service | path: other-one.xml"], '10: Row 9 is also a service named "one".'],
    [
      "services: s,t",
      [...SERVICES, "Service List | name: t", SERVICES[1]],
      "in two of its Service Lists: rows 9 and 11.",
    ],
    [
      "services: t",
      ["Globals | services: s", ...SERVICES, "Service List | name: t", "Service | path: other-one.xml"],
      "which never stops",
    ],
    [
      "tags: nighty",
      ["Tag List", "Tag | name: nightly"],
      'The tag "nighty" is not in the Tag List. Did you mean "nightly"?',
    ],
    [`tags: ${Array.from({ length: 51 }, (_, n) => n)}`, [], "at most 50 tags"],
    ["variable_set: x", ["Variable Sets File | path: sets.yaml"], 'There is no variable set "x".'],
  ])("a list with %s and %j is rejected, and the others stand", async (cells, rows, words) => {
    const result = await imported([
      ...EXECUTOR,
      ...LIST,
      `Script List | name: m | ${cells}`,
      "Script | path: b.csv",
      ...rows,
    ]);
    expect(result.errors).toMatchObject([{ kind: "scriptList", line: 6 }]);
    expect(result.library.scriptLists.map(({ rejection }) => rejection !== undefined)).toEqual([false, true]);
    expect(said(result).join("\nRow ")).toContain(words);
    expect(result.scripts.map(({ name }) => name)).toEqual(["a.csv"]);
  });

  test("an executor with errors is left out, and takes its pinned lists with it", async () => {
    const { library, errors } = await imported([
      ...EXECUTOR,
      "Executor | name: broken | services: none",
      ...LIST,
      "Script List | name: pinned | executor: broken",
      LIST[1],
    ]);
    expect(errors.map(({ kind, line }) => `${kind} ${line}`)).toEqual(["executor 4", "scriptList 7"]);
    expect(library.executors.map(({ name }) => name)).toEqual(["e"]);
  });

  test.each([
    [
      ["Script | path: b.csv | ignore: n"],
      '6: The row is skipped: anything in the ignore column skips it, even "n".',
      [1],
    ],
    [[" | path: b.csv"], "6: The row has a path but no item, so it is skipped.", [1]],
    [
      ["Script List | name: m | ignore: y", LIST[1]],
      "7: Ignoring row 6 does not ignore its rows: they join the list before it.",
      [2],
    ],
    [["Script List | name: m"], '6: The list "m" has no script, so it is left out.', [1]],
    [["Script | path: a.csv | execute_on_fail: skip"], 'Did you mean "execute_on_failed"?', [2]],
    [["Globals | range: 1"], "6: range is ignored here", [1]],
    [["Globals | execute_on_failed: skip"], "6: execute_on_* is ignored here", [1]],
    [["Service List | name: s", "Service | path: none.xml"], '7: There is no file "none.xml".', [1]],
  ])("%j is worth a warning", async (rows, words, sizes) => {
    const result = await imported([...EXECUTOR, ...LIST, ...rows]);
    expect(result.errors).toEqual([]);
    expect(said(result)).toEqual([expect.stringContaining(words)]);
    expect(result.library.scriptLists.map(({ scripts }) => scripts.length)).toEqual(sizes);
  });

  test("a row that runs past the header is worth a warning", async () => {
    const result = await imported("item,name,path,tags\nExecutor List\nExecutor,e\nScript List,l\nScript,,a.csv,x,y");
    expect(said(result)).toEqual([expect.stringContaining("5: The row has more cells than the header.")]);
  });

  test("the most scripts import, one more is refused, and a flood of errors hides no refusal", async () => {
    const scripts = (count, path) =>
      `item,name,path\nExecutor List\nExecutor,e\nScript List,l\n${`Script,,${path}\n`.repeat(count)}`;
    expect((await imported(scripts(MAX_LIBRARY_SCRIPTS, "a.csv"))).library.scriptLists[0].scripts).toHaveLength(10_000);
    expect(said(await imported(scripts(MAX_LIBRARY_SCRIPTS + 1, "a.csv")))).toEqual([
      "10005: A library has at most 10,000 Script rows.",
    ]);
    const { errors } = await imported(`${scripts(0)}${"Script List,m\nScript,,none\n".repeat(300)}Oops`);
    expect([errors.length, errors[0].line]).toEqual([MAX_IMPORT_FAULTS, 605]);
  });
});

describe("any library", () => {
  const pick = (...values) => fc.constantFrom(...values);
  const cell = fc.oneof(
    pick(
      "name: e",
      "name: s",
      "name: l",
      "services: s",
      "executor: e",
      "variable_set: g",
      "start_mode: EXECUTOR",
      "ignore: y",
    ),
    pick(...Object.keys(FILES), "..", "none").map((path) => `path: ${path}`),
    fc
      .tuple(pick("name", "path", "tags", "priority", "static_variables"), fc.string({ unit: "binary", maxLength: 5 }))
      .map((pair) => pair.join(": ")),
  );
  const item = pick(
    "Script List | name: m",
    "Script | path: a.csv",
    "Script | path: b.csv",
    "Globals",
    "Service List | name: s",
    "Service",
    "Tag List",
  );
  const row = fc.tuple(item, fc.array(cell, { maxLength: 2 })).map((parts) => parts.flat().join(" | "));

  test("is refused by a cause, or is plain JSON in which every script is accounted for", async () => {
    let accepted = 0;
    const property = fc.asyncProperty(fc.array(row, { maxLength: 5 }), async (extra) => {
      const rows = [...EXECUTOR, ...LIST, ...extra];
      const { library, secrets, errors, warnings, scripts } = await imported(rows);
      const stored = JSON.stringify({ library, secrets, errors, warnings });
      expect(stored).not.toMatch(/(?<!\\)\\u(0000|d[89a-f])/);
      expect(!library).toBe(errors.some(({ kind }) => kind === "common" || kind === "globals"));
      if (!library) return;
      accepted++;
      expect(JSON.parse(stored).library).toStrictEqual(library);
      const wanted = rows.flatMap((text, index) =>
        /^Script \|/.test(text) && !text.includes("ignore: y") ? [index + 2] : [],
      );
      expect(library.scriptLists.flatMap((list) => list.scripts.map(({ line }) => line))).toEqual(wanted);
      for (const list of library.scriptLists.filter(({ rejection }) => !rejection)) {
        expect(scripts.map(({ name }) => name)).toEqual(expect.arrayContaining(list.scripts.map(({ path }) => path)));
        servicesFor(library, secrets, library.executors[0], list);
      }
    });
    await fc.assert(property, { seed: 7, numRuns: 400 });
    expect(accepted).toBeGreaterThan(50);
  });

  test.each([
    ["a byte-order mark and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["semicolons", (text) => text.replaceAll(",", ";")],
    ["padded cells and a capital header", (text) => text.replaceAll(",", " , ").replace("item", "ITEM")],
  ])("reads the same with %s", async (_, change) => {
    const text = "item,name,path\nExecutor List,,\nExecutor,e,:url\nScript List,l,\nScript,,a.csv\n";
    expect((await imported(change(text))).library.scriptLists).toEqual((await imported(text)).library.scriptLists);
  });
});
