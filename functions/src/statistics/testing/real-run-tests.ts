import { MAX_NOTED_ACTIONS } from "@tarpon/shared/report";
import { expect, test } from "vitest";
import { csvOf, rowsOf } from "../../../../test-support/matrices.ts";
import { eventually, LOOP } from "../../../../test-support/platform/index.ts";
import { workOnJobs } from "../../jobs/index.ts";
import { exported, rowsOfCsv } from "./asking.ts";

const MATRIX = csvOf(
  rowsOf(`Test case start | #description: Has no id
send | type: News | Headline: late | #tag: story
receive | type: News | Headline: #{Expected("early").Bug("Is late", "late", "Gateway")} | #timeout: 100
Test case end
Test case start | #id: X
send | type: News | Headline: a
Test case end
Test case start | #id: X
repeat | #messages_count: ${MAX_NOTED_ACTIONS + 2}
receive | type: News | Headline: never | #timeout: 0 | #continue_on_failed: y | #tag: missing
next
Test case end`),
);

export function realRunTests(platform) {
  test("real runs come into every view as they end, and stay after their reports have gone", async () => {
    const user = await platform.signUp();
    const view = (name, query = {}) => user.post(`/statistics/${name}`, query);
    const request = {
      matrix: await user.upload("news.csv", MATRIX),
      environment: { services: [LOOP] },
      tags: ["nightly"],
    };
    const first = await user.finished(await user.post("/runs", request));
    const rerun = await user.finished(await user.post(`/runs/${first.id}/rerun`, { cases: "failed" }));

    const waiting = await user.start({ W: "receive | #timeout: 600000" });
    await user.until(waiting, ({ currentCase }) => currentCase);
    const early = await user.request("GET", `/statistics/runs/${waiting.id}/cases`);
    expect(early.body.error.message).toBe("Run 3 has not finished, so it is not in the statistics yet.");
    await user.post(`/runs/${waiting.id}/stop`);
    expect(await user.finished(waiting)).toMatchObject({ status: "INTERRUPTED", failed: 1 });

    const job = await user.post("/cleanups", { targets: ["reports"] });
    await workOnJobs(platform.stack.platform);
    await eventually(async () => expect((await user.get(`/jobs/${job.id}`)).state).toBe("DONE"));

    const { totals } = await view("overview", { timeZone: "Australia/Lord_Howe" });
    expect(totals).toMatchObject({ passed: 1, conditionallyPassed: 1, failed: 3, failedRuns: 2, brokenRuns: 1 });
    expect((await view("runs")).items).toMatchObject([
      { outcome: "stopped", hasReport: false },
      { id: rerun.id, outcome: "failed" },
      {
        id: first.id,
        matrix: "news.csv",
        tags: ["nightly"],
        startedBy: user.email,
        services: ["loop"],
        ranAt: first.startedAt,
      },
    ]);
    expect(await user.list("/tags")).toMatchObject([{ name: "nightly", runs: 2 }]);
    expect((await view("bugs")).items).toMatchObject([{ subject: "Is late", categories: ["Gateway"], reproduced: 1 }]);
    expect((await view("durations")).items).toMatchObject([{ matrix: "news.csv", runs: 1, earlierSeconds: null }]);
    // The rerun had only the second X, and the stopped case did not fail by itself.
    expect((await view("newly-failing")).items).toMatchObject([{ failures: 2, firstFailure: { id: "X", repeat: 1 } }]);

    const [, noId, , failed] = rowsOfCsv(await exported(platform, user, { view: "history", runId: first.id }));
    expect(noId).toMatchObject({
      Name: "1",
      "Reproduced Known Bugs": "Is late (Gateway)",
      "Tagged Actions": "Row 3, [story] send loop News: PASSED",
    });
    const lines = [
      ...Array(MAX_NOTED_ACTIONS).fill(expect.stringMatching(/^Row 11, \[missing] receive loop News: .*News/)),
      "And 2 more",
    ];
    expect(failed).toMatchObject({ Name: "X (2)", "Failure Reason": first.cases[2].failure.reason });
    expect([failed["Failed Actions"].split("\n"), failed["Tagged Actions"].split("\n")]).toEqual([lines, lines]);
  });
}
