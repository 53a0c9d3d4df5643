import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { libraryCsv } from "../../shared/src/library/testing/libraries.ts";
import { projectRoot } from "../../test-support/needs.ts";
import { freePort } from "../../test-support/ports.ts";

const matrixOf = (...cases) =>
  [
    "#action,#id,#timeout,Check,#description",
    ...cases.flatMap((row, index) => [`test case start,T${index + 1}`, row, "test case end"]),
  ].join("\n");

const SCRIPTS = {
  "pass.csv": matrixOf("CheckMessage,,,true"),
  "fail.csv": matrixOf("CheckMessage,,,true", "CheckMessage,,,1 == 2"),
  "faulty.csv": matrixOf("sned"),
  "stuck.csv": matrixOf("CheckMessage,,,true", "Sleep,,600000"),
  "asks.csv": matrixOf("AskForContinue,,,,Is the market open?"),
};

/** Copies the example library into a folder, on ports that nothing else has. With `rows`, adds a bb.csv and its scripts. */
export async function copyLibrary(folder, rows) {
  cpSync(join(projectRoot, "examples/library"), folder, { recursive: true });
  const ports = join(folder, "ports.yaml");
  const [first, second] = await Promise.all([freePort(), freePort()]);
  writeFileSync(
    ports,
    readFileSync(ports, "utf8").replace(/\b988[12]\b/g, (port) => (port === "9881" ? first : second)),
  );
  if (rows) {
    for (const [name, text] of Object.entries({ ...SCRIPTS, "bb.csv": libraryCsv(rows) }))
      writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** From `--json`: `list/script` to status. */
export const statusesOf = ({ lists }) =>
  Object.fromEntries(lists.flatMap((list) => list.scripts.map(({ name, status }) => [`${list.name}/${name}`, status])));

/** One executor, and every way in which a script can end without a signal. */
export const MIXED_LIBRARY = [
  "Executor List",
  "Executor | name: one",
  "Script List | name: last | priority: -1",
  "Script | path: pass.csv",
  "Script List | name: skips | execute_on_failed: interrupt",
  "Script | path: faulty.csv",
  "Script | path: fail.csv | execute_on_failed: skip",
  "Script | path: pass.csv",
  "Script List | name: rejected",
  "Script | path: absent.csv",
  "Script List | name: first | priority: 5",
  "Script | path: fail.csv | range: 1",
];

export const MIXED_SUMMARY = `Script List,Status,Num. Passed,Num. Cond. Passed,Num. Failed
rejected,,,,
absent,REJECTED,0,0,0
"",,,,
skips,,,,
faulty,INIT_FAILED,0,0,0
fail,EXECUTED,1,0,1
pass,SKIPPED,0,0,0
"",,,,
first,,,,
fail,EXECUTED,1,0,0
"",,,,
last,,,,
pass,,0,0,0
"",,,,
`;

export const MIXED_PROBLEMS =
  /\n5 problems in 1 failed case and 4 scripts that did not complete\n.*1 script {2}The script could not start: [^\n]*"sned".*1 case {2}.*In skips \/ fail \(T2\)\n/s;

export const STUCK_LIBRARY = [
  "Executor List",
  "Executor | name: one",
  "Script List | name: l",
  "Script | path: pass.csv",
  "Script | path: stuck.csv",
  "Script | path: fail.csv",
];
