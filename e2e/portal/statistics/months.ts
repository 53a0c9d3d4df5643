import { expect, test } from "vitest";
import { madeUpRuns } from "../../../functions/src/statistics/testing/made-up-runs.ts";
import { seedRuns } from "../../../functions/src/statistics/testing/seeding.ts";
import { button, chooseFromMenu, confirm, inspect, rowOf } from "../../testing/portal.ts";
import { cellsOf, exported, link, openView, rowCount, soon, table, tick } from "./steps.ts";

const numbersOf = (runs) => runs.map(({ number }) => `#${number}`).reverse();
const ranAt = ({ startedAt, createdAt }) => startedAt ?? createdAt;
/** The browser shares this process's time zone. */
const dayOf = (run) => new Date(ranAt(run)).toDateString();
const isIncomplete = ({ status }) => status !== "EXECUTED";

export function testMonths(visit, platform) {
  test("months of runs show in every view, and an incomplete run never looks good", async () => {
    const { page, user } = await visit();
    const { workspace } = (await user.get("/auth/session")).me;
    const runs = [...madeUpRuns({ matrices: 4, days: 60, cases: 6, trouble: 6 })];
    // The last run of all is cut short after its first case, which passes.
    const last = runs.at(-1);
    const passed = { ...last.cases[0], status: "PASSED", failure: undefined, failedRows: [], uncounted: false };
    Object.assign(last, { status: "INTERRUPTED", stopRequested: false, plannedCases: 9, cases: [passed] });
    await seedRuns(platform.stack.platform.database, workspace.id, runs);

    await page.goto("/statistics/?period=90d");
    const incomplete = runs.filter(isIncomplete);
    await soon(() => cellsOf(page, "Incomplete runs", "Run")).toEqual(numbersOf(incomplete).slice(0, 3));
    const weather = table(page, "Weather").getByRole("row").filter({ hasText: last.matrix });
    expect(await weather.innerText()).toMatch(/^Mixed.*Broken.*8 not run, 1 passed/s);
    await inspect(page, "statistics-overview");

    await page.getByLabel("Period").selectOption("Last 7 days");
    await soon(() => page.locator(".recharts-xAxis-tick-labels text").count()).toBe(7);
    const chart = page.getByRole("img", { name: /^Cases by day/ });
    const { width, height } = await chart.boundingBox();
    await chart.click({ position: { x: width / 2, y: height / 2 } });
    const midweek = new Date();
    midweek.setDate(midweek.getDate() - 3);
    const ofThatDay = runs.filter((run) => dayOf(run) === midweek.toDateString());
    await soon(() => cellsOf(page, "Runs", "Run")).toEqual(numbersOf(ofThatDay));
    await openView(page, "Overview");
    await button(page, "Table").click();
    await soon(() => cellsOf(page, "Cases by day", "Runs")).toEqual([String(ofThatDay.length)]);

    await page.getByLabel("Period").selectOption("Last 90 days");
    await openView(page, "Run history");
    await soon(() => rowCount(page, "Runs")).toBe(100);
    await inspect(page, "statistics-history");
    await soon(async () => {
      await page.getByRole("region", { name: "Runs" }).evaluate((list) => list.scrollTo(0, list.scrollHeight));
      return rowCount(page, "Runs");
    }).toBe(runs.length);
    await tick(page, "Tags: Any tags", "smoke");
    await button(page, "Incomplete").click();
    const smoke = incomplete.filter(({ tags }) => tags.includes("smoke"));
    await soon(() => cellsOf(page, "Runs", "Run")).toEqual(numbersOf(smoke));
    await page.reload();
    await soon(() => cellsOf(page, "Runs", "Run")).toEqual(numbersOf(smoke));
    expect(await table(page, "Runs").locator("[data-tone=good]").count()).toBe(0);
    await link(rowOf(page, `#${last.number}`), last.matrix).click();
    await page.getByRole("alert").getByText("This run is incomplete: 8 cases did not run.").waitFor();
    await link(page.locator("main"), "Compare").last().click();
    await page.getByRole("alert").getByText("After: 1 run did not complete").waitFor();

    await button(page, "Tag sets").click();
    await tick(page, "Before: Choose tags", "release 4.0");
    await tick(page, "After: Choose tags", "release 4.4");
    const sides = { left: { tags: ["release 4.0"] }, right: { tags: ["release 4.4"] }, differencesOnly: true };
    await soon(() => rowCount(page, "Comparison")).toBe((await user.post("/statistics/comparison", sides)).total);
    await inspect(page, "statistics-compare");

    await openView(page, "Newly failing");
    await page.getByLabel("Period").selectOption("All time");
    await link(page, `${incomplete.length} runs`).waitFor();
    await soon(() => rowCount(page, "Newly failing cases")).toBe(
      (await user.post("/statistics/newly-failing", {})).total,
    );

    await openView(page, "Flaky");
    const flaky = await user.post("/statistics/flaky", {});
    await soon(() => cellsOf(page, "Flaky cases", "Changes")).toEqual(
      flaky.items.map(({ changes }) => String(changes)),
    );
    expect((await exported(page)).trim().split("\n")).toHaveLength(flaky.total + 1);
    await inspect(page, "statistics-flaky");
    const { id, repeat = 0, run } = flaky.items[0].lastFailure;
    await table(page, "Flaky cases").getByRole("link").first().click();
    const isThatCase = (each) => each.type === "TestCase" && each.id === id && (each.repeat ?? 0) === repeat;
    const results = runs.filter(({ matrix, cases }) => matrix === run.matrix && cases.some(isThatCase));
    await soon(() => rowCount(page, "Results")).toBe(results.length);
    await inspect(page, "statistics-case");

    await openView(page, "Durations");
    await soon(() => rowCount(page, "Durations of the cases")).toBeGreaterThan(1);
    await inspect(page, "statistics-matrix-durations");
    await button(page, `Only ${run.matrix}`).click();
    await soon(() => rowCount(page, "Durations")).toBe(4);

    await page.getByLabel("Period").selectOption("Last 90 days");
    await openView(page, "Known bugs");
    const bugs = runs.flatMap(({ cases }) => cases.flatMap((each) => each.bugs));
    await soon(() => rowCount(page, "Known bugs")).toBe(new Set(bugs.map(({ subject }) => subject)).size);
    await inspect(page, "statistics-bugs");
    const { subject } = bugs.find(({ reproduced }) => reproduced);
    await link(page, subject).click();
    await table(page, "Cases of the bug").waitFor();
    await button(page, "Reproduced").click();
    await soon(async () => [...new Set(await cellsOf(page, "Cases of the bug", "The bug"))]).toEqual(["Reproduced"]);

    await openView(page, "By tag");
    await button(page, "Add a level").click();
    await button(page.getByRole("dialog"), "Group Suite").click();
    const tagged = runs.filter(({ tags }) => tags.includes("release 4.0") && tags.includes("smoke"));
    await soon(async () => (await cellsOf(page, "Results by tag", "Tag", "Runs"))[2]).toBe(`smoke | ${tagged.length}`);
    await inspect(page, "statistics-by-tag");
    await link(page, "smoke").first().click();
    await soon(() => rowCount(page, "Runs")).toBe(tagged.length);

    await openView(page, "Tags and groups");
    await chooseFromMenu(page, "release 4.0", "Remove its runs");
    await confirm(page, "Remove the runs");
    await soon(() => cellsOf(page, "Tags", "Tag", "Runs")).toContain("release 4.0 | 0");
  });
}
