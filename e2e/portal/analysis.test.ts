import { describe, expect, test } from "vitest";
import { eventually, optionsOf, rowsOf } from "../../shared/src/report/testing/browser.ts";
import { hasChromium } from "../../test-support/needs.ts";
import { LOOP } from "../../test-support/platform/index.ts";
import { saveLibrary } from "../../test-support/platform/libraries.ts";
import { button, inspect, MARKUP, usePortal } from "../testing/portal.ts";

/** Each of the two messages differs in one field. The default weights lean to the later, and marks can turn them. */
const AMBIGUOUS = `send | Headline: ${MARKUP} | Urgency: 1
  send | Headline: Open | Urgency: 0
  receive | Headline: Open | Urgency: 1 | #timeout: 1`;
const MISROUTED = "send | on: other | Headline: Halt\nreceive | Headline: Halt | #timeout: 1";

const LIBRARY = `Executor List
  Executor one
  Service List loops | start_mode: LIST
  Service loop
  Service other
  Script List nightly | services: loops
  Script news
  Script more
  Script typo`;
const SCRIPTS = {
  news: {
    first: AMBIGUOUS,
    misrouted: MISROUTED,
    second: AMBIGUOUS,
    late: "receive | Headline: Close | #timeout: 1",
    fine: "send | Headline: Close",
  },
  more: { third: AMBIGUOUS },
  typo: { T1: "sned | Headline: a" },
};

const oneLine = (text) => text.replace(/\s+/g, " ").trim();
const textsOf = (locator) => eventually(async () => (await locator.allInnerTexts()).map(oneLine));
const like = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe.runIf(hasChromium())("failure analysis", { timeout: 120_000 }, () => {
  const visit = usePortal();

  test("leads from a red Big Button to a cause, a known bug's cell and a mark that teaches the ranking", async () => {
    const { page, user } = await visit({ refusals: [409] });
    const library = await saveLibrary(user, LIBRARY, {
      scripts: SCRIPTS,
      services: [LOOP, { ...LOOP, name: "other" }],
    });
    const { id } = await user.post("/big-buttons", { libraryId: library.id });
    const link = (name) => page.getByRole("link", { name, exact: true });

    await page.goto(`/big-button/run/?id=${id}`);
    const problems = page.getByRole("region", { name: "Problems" });
    await problems.getByText("4 problems in 5 failed cases and 1 script").waitFor({ timeout: 90_000 });
    await textsOf(problems.getByRole("button")).toEqual(
      like(
        /^3 cases .* differs in Urgency.* in 2 scripts$/,
        /^1 script .*"sned"/,
        /^1 case On another/,
        /^1 case Came late/,
      ),
    );
    await problems.getByRole("button").first().click();
    await inspect(page, "big-button-problems");

    await link("second").click();
    const cause = () => textsOf(page.getByRole("region", { name: "Cause" }));
    const ranked = page.getByRole("list", { name: "Ranked messages" }).locator("[aria-expanded]");
    await cause().toEqual(like(/^Likely cause · A field differs .*Urgency is 0/));
    await textsOf(optionsOf(page, "Cases").locator("b")).toEqual(["first", "second"]);
    await eventually(() => rowsOf(page, "Expected and actual")).toEqual([
      "Headline|Open|Open",
      "Urgency|1 FLASH|0 NORMAL",
    ]);

    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await page.getByText("Record as a known bug").click();
    await page.getByLabel("Bug subject").pressSequentially('"jk" <b>');
    await button(page, "Copy the cell of Urgency").click();
    await page.getByText("Copied").waitFor();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
      /^#\{Expected\(.*\.Bug\("\\"jk\\" <b>", /,
    );
    await page.getByText("Row 14, column Urgency").waitFor();
    await inspect(page, "report-known-bug");

    await ranked.last().click();
    await page.route(
      "**/mark",
      (route) => route.fulfill({ status: 409, json: { error: { code: "conflict", message: "Too many." } } }),
      {
        times: 1,
      },
    );
    await button(page, "Mark as the explanation").click();
    await page.getByRole("alert").getByText("The mark was not changed. Too many.").waitFor();
    await button(page, "Mark as the explanation").click();
    await cause().toEqual(like(/^Marked by \S+ .*Headline is "?<img.* The run's own diagnosis: .*Urgency is 0/));
    await textsOf(ranked).toEqual(like(/Marked A field differs/, /loop A field differs/));
    await inspect(page, "report-marked");

    // With a second mark like it, from another run, the ranking turns for a case that has none.
    const [, more] = await user.list(`/runs?bigButtonId=${id}`);
    const otherMark = `/runs/${more.id}/cases/1/actions/2/mark`;
    await user.put(otherMark, { messageId: 2 });
    await optionsOf(page, "Cases").first().click();
    await page.reload();
    await cause().toEqual(like(/^Likely cause, by today's ranking .*Headline is "?<img/));
    await user.delete(otherMark);
    await optionsOf(page, "Cases").last().click();
    await button(page, "Remove the mark").click();
    await cause().toEqual(like(/^Likely cause · .*Urgency is 0/));

    await link("Whole run").click();
    await textsOf(page.getByRole("list", { name: "Problems" }).getByRole("listitem")).toEqual(
      like(/^2 cases A field differs .* first second$/, /^1 case On another service .* misrouted/, /^1 case Came late/),
    );
    await link("late").click();
    await eventually(() => rowsOf(page, "Message fields")).toContain("Headline|Close");
    await link("Whole run").click();
    await link("misrouted").click();
    await textsOf(ranked).toEqual(like(/News on other On another service/));
    await link("Mark another message").click();
    await page.getByText("Choose the message that explains why row 9 failed.").waitFor();
    await button(page, "Mark as the explanation").click();
    await cause().toEqual(like(/^Marked by \S+ Message #\d+ explains this failure/));
    await textsOf(ranked).toEqual(like(/News on other Marked$/, /On another service/));
    expect(await page.locator("main img").count()).toBe(0);
  });
});
