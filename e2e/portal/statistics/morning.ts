import { expect, test } from "vitest";
import { newMember } from "../../../test-support/platform/accounts.ts";
import { Caller, LOOP, matrixOf } from "../../../test-support/platform/index.ts";
import { button, chooseFromMenu, confirm, goTo, heading, inspect, MARKUP, rowOf } from "../../testing/portal.ts";
import { cellsOf, exported, link, openView, soon, table, tick } from "./steps.ts";

const expecting = (headline) => `send | Headline: a\nreceive | Headline: ${headline} | #timeout: 50`;
const KNOWN_BUG = `#{Expected("b").Bug("${MARKUP}", "a", "Gateway")}`;

/** Two real runs of one matrix: the case called `MARKUP` passes, is edited, and fails. */
async function twoNights(user) {
  const environment = await user.environment("lab", [LOOP]);
  const night = async (headline, tags) => {
    const cases = { steady: expecting("a"), [MARKUP]: expecting(headline), known: expecting(KNOWN_BUG) };
    return user.run(cases, { environment, tags, matrix: await user.upload(`${MARKUP}.csv`, matrixOf(cases)) });
  };
  return [await night("a", ["monday"]), await night("b", [MARKUP])];
}

const hasChartLibrary = (page) =>
  page.evaluate(async () => {
    const scripts = [...document.scripts].filter(({ src }) => src);
    const texts = await Promise.all(scripts.map(async ({ src }) => (await fetch(src)).text()));
    return texts.some((text) => text.includes("recharts-surface"));
  });

export function testMorning(visit) {
  test("a lead follows a failure from the overview to its report, reviews it, and sorts the tags", async () => {
    const { page, user } = await visit({ refusals: [409, 503] });
    const [, tuesday] = await twoNights(user);
    expect(tuesday.verdicts).toEqual({ steady: "PASSED", [MARKUP]: "FAILED", known: "CONDITIONALLY_PASSED" });

    await page.goto("/runs/");
    await table(page, "Runs").waitFor();
    expect(await hasChartLibrary(page)).toBe(false);
    await goTo(page, "Statistics");
    await soon(() => cellsOf(page, "Newly failing cases", "Case", "Is it real?")).toEqual([`${MARKUP} | Test edited`]);
    expect(await page.getByRole("link", { name: /^Pass rate/ }).innerText()).toContain("83.3%");
    expect(await hasChartLibrary(page)).toBe(true);
    await page.getByText("Test edited").click();

    const panel = page.getByRole("region", { name: MARKUP });
    await panel.getByLabel("User status").selectOption("Issue in test");
    await panel.getByText("Saved.").waitFor();
    await page.route("**/review", (route) => route.fulfill({ status: 503 }), { times: 1 });
    await panel.getByLabel("Comment").fill(`=1+1 ${MARKUP}`);
    await button(page, "Close details").click();
    await page.getByText(`The review of ${MARKUP} was not saved.`).first().waitFor();
    await page.getByText("Test edited").click();
    await panel.getByText("Not saved.", { exact: true }).waitFor();
    await panel.getByLabel("Fix revision").fill("r42");
    await panel.getByLabel("Fix revision").press("Enter");
    const stored = async () => (await user.get(`/statistics/runs/${tuesday.id}/cases`)).items[1].review;
    await soon(stored).toMatchObject({ userStatus: "Issue in test", comment: `=1+1 ${MARKUP}`, fixRevision: "r42" });
    await rowOf(page, MARKUP).getByText("Issue in test").waitFor();
    await inspect(page, "statistics-review");

    await link(panel, "Report").click();
    await page.waitForURL(`**/runs/report/?id=${tuesday.id}#case=2`);
    await page.getByRole("heading", { name: MARKUP, exact: true }).waitFor();
    await link(page, "Compare").click();
    await soon(() => cellsOf(page, "Comparison", "Difference", "Case")).toEqual([`Broke | ${MARKUP}`]);
    await button(page, "All cases").click();
    await button(page, "Swap the sides").click();
    await soon(() => cellsOf(page, "Comparison", "Difference")).toEqual(["Fixed", "Same", "Same"]);
    await link(table(page, "Comparison"), MARKUP).click();
    await soon(() => cellsOf(page, "Results", "Run", "Verdict")).toEqual(["#2 | Failed Edited", "#1 | Passed"]);
    await link(page, "#2").click();
    await button(page, "Failed only").click();
    await soon(() => cellsOf(page, "Cases", "Case", "Verdict")).toEqual([`${MARKUP} | Failed`]);
    const csv = await exported(page);
    expect(csv).toContain("r42");
    expect(csv).not.toContain("steady");
    await tick(page, "This run's tags", "monday");
    await soon(async () => (await user.get(`/runs/${tuesday.id}`)).tags).toEqual([MARKUP, "monday"]);
    const runCases = page.url();

    await openView(page, "Known bugs");
    await soon(() => cellsOf(page, "Known bugs", "Category", "Bug", "State", "Reproduced")).toEqual([
      `Gateway | ${MARKUP} | Reproduced | 2 of 2`,
    ]);

    await openView(page, "Tags and groups");
    await button(page, "New group").click();
    await page.getByLabel("Name").fill("Night");
    await button(page, "Create").click();
    await chooseFromMenu(page, "monday", "Rename or move");
    await page.getByLabel("Name").fill(MARKUP);
    await page.getByRole("dialog").getByLabel("Group").selectOption("Night");
    await button(page, "Save").click();
    await page.getByText(`There is already a tag named "${MARKUP}".`).waitFor();
    await page.getByLabel("Name").fill("weekday");
    await button(page, "Save").click();
    await soon(() => cellsOf(page, "Tags", "Tag", "Group", "Runs")).toEqual([
      `${MARKUP} | None | 1`,
      "weekday | Night | 2",
    ]);
    await inspect(page, "statistics-tags");
    await chooseFromMenu(page, MARKUP, "Delete");
    await confirm(page, "Delete the tag");
    await soon(() => cellsOf(page, "Tags", "Tag")).toEqual(["weekday"]);

    const viewer = await newMember({ caller: () => new Caller(user.origin) }, user, "viewer");
    await page.request.post("/api/v1/auth/sign-in", { data: { email: viewer.email, password: viewer.password } });
    await page.reload();
    await link(page, "weekday").waitFor();
    expect(await page.getByRole("button", { name: /^(New|More actions)/ }).count()).toBe(0);
    await page.goto(`${runCases}&open=2.2`);
    await panel.getByText("Fixed in r42").waitFor();
    await heading(page, `${MARKUP}.csv`);
    expect(await page.locator("main").locator("select, textarea, input, img").count()).toBe(0);
    expect(await page.getByRole("button", { name: "This run's tags" }).count()).toBe(0);
  });
}
