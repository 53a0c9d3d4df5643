import { stemOf } from "@tarpon/shared/files";
import { formatProblem, type Problem } from "@tarpon/shared/problems";
import type { LibraryFlags } from "../commands/library.ts";
import { printResult, resultWithoutCases } from "../output.ts";
import { readLibraryInputs } from "./inputs.ts";
import { OutFolder } from "./out-folder.ts";

function refuse(problems: Problem[], out: OutFolder, flags: LibraryFlags): void {
  const errors = problems.filter(({ severity }) => severity === "error").map(formatProblem);
  out.writeFault(["The library did not start, because its files have errors.", ...errors].join("\n"));
  const result = { ...resultWithoutCases("INIT_FAILED", problems), verdict: "FAILED", lists: [] };
  printResult(result, flags);
}

export async function runLibrary(path: string, flags: LibraryFlags): Promise<void> {
  const out = new OutFolder(flags.out, stemOf(path));
  const { inputs, problems } = await readLibraryInputs(path, flags);
  if (!inputs) return refuse(problems, out, flags);
  const job = { inputs, problems, out, flags };
  if (flags.server === undefined) return (await import("./local/run.ts")).runLocally(job);
  const refusal = await (await import("./remote/run.ts")).runRemotely(flags.server, job);
  if (refusal) refuse([...problems, ...refusal], out, flags);
}
