import { failuresSchema } from "@tarpon/shared/contracts";
import { expect, test } from "vitest";
import { executors, FAILING_ROW, GATE, PASS } from "./stage.ts";

const UNTRUE = 'Compare | firstArg: "a\\u0000" | secondArg: "b"';

const linesOf = ({ groups }) =>
  groups.map(({ kind, caseCount, scripts }) => {
    const named = scripts.map(({ name, cases }) => `${name}[${cases.map((each) => each.name)}]`);
    return `${kind === "script" ? kind : caseCount} ${named.join(" ")}`;
  });

export function failureTests(stage) {
  test("into problems across its runs, while it runs, and also where an older release stored them", async () => {
    const { user, platform } = stage;
    const scripts = {
      few: { a: FAILING_ROW, ...PASS, nul: UNTRUE },
      typo: { T1: "Slep | #timeout: 1" },
      many: { b: FAILING_ROW, c: FAILING_ROW },
      slip: { ...PASS, T2: "Slep | #timeout: 1" },
      gate: { T1: GATE },
      last: PASS,
    };
    const rows = [executors("one"), "Script List all", ...Object.keys(scripts).map((name) => `Script ${name}`)];
    const started = await stage.start(rows.join("\n"), { scripts });
    const failures = async () => failuresSchema.parse(await user.get(`/big-buttons/${started.id}/failures`));
    await stage.atGate(started, "gate");
    const soFar = await failures();
    expect(soFar).toMatchObject({ failedCases: 4, faultyScripts: 2, groupCount: 3, ungroupedCases: 0 });
    expect(linesOf(soFar)).toEqual(["3 many[b,c] few[a]", "script typo[] slip[]", "1 few[nul]"]);
    expect(soFar.groups[1].signature).toMatch(/^The script could not start: .*"Slep"/);

    await user.post(`/big-buttons/${started.id}/interrupt`);
    const { byName } = await stage.finished(started);
    const atEnd = await failures();
    expect(atEnd.groups).toContainEqual(
      expect.objectContaining({
        signature: "The script was never reached.",
        scripts: [{ list: "all", name: "last", runId: null, caseCount: 0, cases: [] }],
      }),
    );
    expect(linesOf(await user.get(`/runs/${byName.few.runId}/failures`))).toEqual(["1 few.csv[a]", "1 few.csv[nul]"]);
    expect(linesOf(await user.get(`/runs/${byName.typo.runId}/failures`))).toEqual(["script typo.csv[]"]);

    await platform.query`update run_cases set problem = null where run_id = ${byName.few.runId}`;
    expect(await failures()).toEqual(atEnd);
  });
}
