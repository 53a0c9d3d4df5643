import { execFile } from "node:child_process";
import { appendFile, readFile, stat, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { promisify } from "node:util";
import { deflate, inflate } from "node:zlib";
import { type ActionName, CellError } from "@tarpon/shared/matrix";
import { didYouMean } from "@tarpon/shared/problems";
import type { ActionHandler } from "../action-context.ts";
import type { RunningRow } from "../running-row.ts";

const DEFAULT_SCRIPT_TIMEOUT_MS = 60_000;
/** The most that a script may print, or a data file hold. */
export const MAX_CONTENT_BYTES = 16 * 1024 * 1024;
const QUOTED_OUTPUT = 1000;

/** Splits on spaces outside quotes, and expands a leading `~` or `$VAR`. */
export function splitCommandLine(line: string, variables = process.env): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) =>
    word
      .replace(/"([^"]*)"|'([^']*)'/g, "$1$2")
      .replace(/^~(?=$|[\\/])|^\$(\w+)/, (whole, name?: string) => (name ? (variables[name] ?? whole) : homedir())),
  );
}

async function runScript(row: RunningRow, column: string, more: string[] = []): Promise<string> {
  if (!row.run.setting.machine?.allowScripts) {
    throw new Error("Scripts run only where the operator passes --allow-scripts, and never on a hosted runner.");
  }
  const [command, ...words] = splitCommandLine(row.text(column));
  if (!command) throw new CellError(column, "It names no command.");
  const timeout = row.timeout || DEFAULT_SCRIPT_TIMEOUT_MS;
  const options = {
    timeout,
    maxBuffer: MAX_CONTENT_BYTES,
    signal: row.run.control.signal,
    killSignal: "SIGKILL",
  } as const;
  const running = promisify(execFile)(command, [...words, ...more], options);
  running.child.stdin?.end();
  try {
    return (await running).stdout;
  } catch (error) {
    row.run.waiter.throwIfStopped();
    const {
      code,
      killed,
      signal,
      stderr = "",
    } = error as { code?: string | number; killed?: boolean; signal?: string; stderr?: string };
    if (code === "ENOENT") throw new CellError(column, `There is no command "${command}".`);
    if (code === "ERR_CHILD_PROCESS_STDIO_MAXBUFFER") throw new CellError(column, `${command} printed over 16 MB.`);
    if (killed) throw new CellError("#timeout", `${command} did not end in ${timeout} ms.`);
    throw new CellError(
      column,
      `${command} ended with ${code ?? signal}. ${stderr.trim().slice(-QUOTED_OUTPUT)}`.trim(),
    );
  }
}

function dataFile(row: RunningRow): string {
  const files = row.run.setting.machine?.dataFiles ?? new Map<string, string>();
  const alias = row.text("FileAlias");
  const path = files.get(alias);
  if (path) return path;
  const advice = didYouMean(alias, files.keys()) || ` Pass --data-file ${alias}=PATH.`;
  throw new CellError("FileAlias", `There is no data file "${alias}".${advice}`);
}

async function save(row: RunningRow, encoding: "utf8" | "base64"): Promise<undefined> {
  const [path, text] = [dataFile(row), row.text("Content")];
  if (encoding === "base64" && !/^[\w+/\s-]*=?=?\s*$/.test(text)) throw new CellError("Content", "It is not Base64.");
  let content = Buffer.from(text, encoding);
  if (row.isOn("Compress")) content = await promisify(inflate)(content, { maxOutputLength: MAX_CONTENT_BYTES });
  await (row.isOn("Append") ? appendFile : writeFile)(path, content);
}

export const machineHandlers: Record<ActionName<"Machine">, ActionHandler<RunningRow>> = {
  RunScript: (row) => runScript(row, "PathArgs"),
  async RunScriptWithArgs(row) {
    const names = Array.from(row.input.entries(), ([name]) => name).filter((name) => name !== "Command");
    await runScript(
      row,
      "Command",
      names.map((name) => `${name}=${row.text(name)}`),
    );
    return undefined;
  },
  SaveContent: (row) => save(row, "utf8"),
  SaveBase64Content: (row) => save(row, "base64"),
  async LoadBase64Content(row) {
    const path = dataFile(row);
    if ((await stat(path)).size > MAX_CONTENT_BYTES) throw new CellError("FileAlias", "The file is over 16 MB.");
    const content = await readFile(path);
    return (row.isOn("Compress") ? await promisify(deflate)(content) : content).toString("base64");
  },
};
