import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { eventually, LOOP } from "../../../test-support/platform/index.ts";
import { finishedBigButton, saveLibrary } from "../../../test-support/platform/libraries.ts";
import { button, downloadedText, heading, inspect, rowOf } from "../../testing/portal.ts";
import { builtTarpon, finish, useScratch } from "../../testing/processes.ts";

const shop = (more) => `
name: Shop
messages:
  Ask: { fields: { RequestId: { type: java.lang.String }, "${more}": { type: java.lang.String } } }
  Idle: { fields: { Text: { type: java.lang.String } } }
`;
const SHOP = { ...LOOP, settings: { dictionaryName: "Shop" } };
const ASK = { T1: "send | type: Ask | RequestId: r\nreceive | type: Ask | #timeout: 9000 | RequestId: r" };

export function testCoverage(visit, platform) {
  const scratch = useScratch();

  const ended = (user, { id }) => eventually(async () => expect((await user.get(`/jobs/${id}`)).state).toBe("DONE"));

  async function coverageOf(user, selection) {
    const first = await user.post("/coverage", selection);
    if (!first.jobId) return first;
    await ended(user, { id: first.jobId });
    return user.post("/coverage", selection);
  }

  test("coverage is reached from a run, a tag and a Big Button", async () => {
    const { page, user } = await visit();
    await page.goto("/statistics/coverage/");
    await heading(page, "No run matches");

    const { environment, matrices } = await user.post("/demo");
    const request = { matrix: { id: matrices.find(({ name }) => name === "trade.csv").id }, tags: ["nightly"] };
    // Its other cases wait out their timeouts.
    const options = { range: "1-2" };
    const run = await user.finished(
      await user.post("/runs", { ...request, environment: { id: environment.id }, options }),
    );
    await page.goto(`/runs/report/?id=${run.id}`);
    await page.getByRole("link", { name: "Coverage" }).click();
    const cells = (text) => rowOf(page, text).first().getByRole("cell").allInnerTexts();
    // Five orders; their five acknowledgements, and three trades with two sides each; six receive rows.
    await expect.poll(() => cells("ExecutionReport"), { timeout: 60_000 }).toContain("Checked");
    expect((await cells("ExecutionReport")).slice(2, 5)).toEqual(["", "11", "6"]);
    expect((await cells("NewOrderSingle")).slice(1, 5)).toEqual(["Sent", "5", "", ""]);
    await inspect(page, "coverage-run");

    await page.getByLabel("Show").selectOption({ label: "Seen but never checked" });
    await button(page, "ExecutionReport").click();
    await rowOf(page, "OrderID").waitFor();
    expect(await rowOf(page, "ClOrdID").count()).toBe(0);
    await page.getByLabel("Show").selectOption({ label: "Never sent or seen" });
    await page.getByRole("searchbox").fill("ExecutionReport OrdStatus");
    await rowOf(page, "REJECTED").waitFor();
    expect(await rowOf(page, "PARTIALLY_FILLED").count()).toBe(0);
    await button(page, "Export").click();
    const csv = await downloadedText(page, () => page.getByRole("menuitem", { name: "Coverage, as filtered" }).click());
    expect(csv).toContain('"FIX_4_4","value","ExecutionReport","OrdStatus","39","8","REJECTED","Never"');
    expect(csv).not.toContain("PARTIALLY_FILLED");

    const fake = { services: [{ ...LOOP, type: "FAKE-CLIENT-SERVICE" }] };
    await user.run({ T1: "receive | Headline: h" }, { environment: fake, tags: ["nightly"] });
    await page.goto("/statistics/tags/");
    await rowOf(page, "nightly").getByRole("link", { name: "Coverage" }).click();
    await page.getByText("1 run is included in part: a fake service's messages count for nothing.").waitFor();
    await page.getByRole("link", { name: "Latency" }).click();
    await rowOf(page, "NewOrderSingle").waitFor();
    expect((await cells("NewOrderSingle")).slice(1, 4)).toEqual([
      "ExecutionReport (NEW)",
      "5",
      expect.stringMatching(/s$/),
    ]);
    await inspect(page, "coverage-latency");

    const rows =
      "Service List loops | start_mode: LIST\nService loop\nExecutor List\nExecutor one\nScript List all | services: loops\nScript news";
    const scripts = { news: { T1: "send | Headline: h\nreceive | #timeout: 9000 | Headline: h" } };
    const { id: libraryId } = await saveLibrary(user, rows, { services: [LOOP], scripts });
    const pressed = await finishedBigButton(user, await user.post("/big-buttons", { libraryId }));
    expect(pressed.outcome).toBe("PASSED");
    await page.goto(`/big-button/run/?id=${pressed.id}`);
    await page.getByRole("link", { name: "Coverage" }).click();
    await expect.poll(() => cells("News"), { timeout: 60_000 }).toContain("Checked");
    expect(await page.getByRole("region", { name: "Messages" }).innerText()).toMatch(/\b1 of \d+ checked/);
  });

  test("coverage outlives reports and dictionaries, waits out the store, and is the same on the command line", async () => {
    const user = await platform.signUp();
    const runWith = async (field, tags = ["t"]) => {
      const dictionaries = [await user.upload("shop.yaml", shop(field))];
      return user.run(ASK, { environment: { services: [SHOP] }, dictionaries, tags });
    };
    const [old, deleted, newest] = [await runWith("Old"), await runWith("Old"), await runWith("=New")];

    const mend = platform.interfere("s3", (_request, response) => response.writeHead(403).end());
    const waiting = await user.post("/coverage", { runId: newest.id });
    mend();
    expect(waiting).toMatchObject({ runs: 0, caveats: [{ kind: "pending", count: 1 }] });
    await ended(user, { id: waiting.jobId });
    expect(platform.errors.splice(0).length).toBeGreaterThan(0);
    const folder = scratch();
    writeFileSync(join(folder, "report.html"), await user.get(`/runs/${newest.id}/reports/html`));

    const damaged = await runWith("Old", []);
    for (const {
      key,
    } of await platform.query`select key from objects where run_id = ${damaged.id} and name ~ '^part'`) {
      await platform.stack.platform.storage.objects.put(key, gzipSync("{}\nnot JSON\nnot JSON"));
    }
    await user.delete(`/runs/${deleted.id}`);
    await ended(user, await user.post("/cleanups", { targets: ["reports"] }));
    expect(platform.errors.splice(0)).toHaveLength(1);
    expect((await coverageOf(user, { runId: damaged.id })).caveats).toMatchObject([{ kind: "unreadable" }]);
    const all = await coverageOf(user, { tags: ["t"] });
    expect(all).toMatchObject({ runs: 3, caveats: [], latency: [{ request: "Ask", replies: [{ count: 3 }] }] });
    expect(all.dictionaries).toMatchObject([
      { runsOnOtherVersions: 2, totals: { fields: { total: 3, checked: 1 } }, messages: [{ sent: 3, checked: 3 }] },
    ]);
    const job = await user.post("/coverage/exports", { runs: { tags: ["t"] }, show: "never" });
    await ended(user, job);
    expect(await user.get(`/jobs/${job.id}/file`)).toContain(`"Ask","'=New"`);

    await platform.query`delete from run_coverage where run_id = ${old.id}`;
    const { caveats } = await coverageOf(user, { tags: ["t"] });
    expect(caveats).toEqual([{ kind: "removed", count: 1, runs: [{ id: old.id, name: "#1 matrix.csv" }] }]);
    expect((await user.request("POST", "/coverage", { runId: old.id, tags: ["t"] })).status).toBe(400);

    writeFileSync(join(folder, "shop.yaml"), shop("=New"));
    const env = { TARPON_API_KEY: (await user.withKey("viewer")).token };
    const tarpon = (...args) => finish(builtTarpon, ["coverage", ...args], { cwd: folder, env });
    const [local, remote] = await Promise.all([
      tarpon(".", "--dictionary", "shop.yaml", "--latency-csv", "latency.csv"),
      tarpon("--server", user.origin, "--run", newest.id),
    ]);
    expect(remote.stdout).toMatch(/Fields +3 +1 +1 +1 +33% +0 +2\n/);
    expect(local.stdout).toBe(`${remote.stdout}Wrote latency.csv\n`);
    expect(readFileSync(join(folder, "latency.csv"), "utf8")).toContain('"Shop","Ask","Ask","1"');
  });
}
