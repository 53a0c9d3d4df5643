import { describe, expect, onTestFinished, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { CountingVenue, eventually, trade } from "../../test-support/platform/index.ts";
import { button, downloadedText, heading, inspect, MARKUP, rowOf, usePortal } from "../testing/portal.ts";
import { startRunner } from "../testing/runner.ts";

const report = (id, more = "") => `6=0|11=${id}|14=0|17=E|37=O|39=0|54=1|55=ACME|150=0|151=1|${more}`;

const queryBox = (page) => page.getByRole("textbox", { name: "Query" });
const says = (page, text) => page.getByRole("status", { name: "Search" }).filter({ hasText: text }).waitFor();
const rule = (page, number) => page.getByRole("group", { name: `Rule ${number}`, exact: true });

async function search(page, query) {
  await queryBox(page).fill(query);
  await page.keyboard.press("Enter");
}

describe.runIf(hasChromium())("messages", { timeout: 180_000 }, () => {
  const visit = usePortal();

  /** A user whose service is logged on to a venue, and has traded once in a run. */
  async function trader(options) {
    const visitor = await visit(options);
    const { user, url } = visitor;
    const venue = await CountingVenue.start();
    onTestFinished(() => venue.close());
    const runner = await user.post("/runners", { name: "office" });
    void startRunner(runner.token, ["runner", "--server", url]);
    const environment = await user.environment("uat", [venue.client("firm", "FIRM")]);
    await user.patch(`/environments/${environment.id}`, { runnerId: runner.id });
    const run = await user.run({ order: trade("firm", "A1") }, { environment });
    expect(run.verdicts).toEqual({ order: "PASSED" });
    async function hear(...reports) {
      for (const fields of reports) venue.send("FIRM", "8", fields);
      await eventually(async () => {
        const [latest] = (await user.post("/messages/search", { limit: 1 })).items;
        expect(latest.raw).toContain(reports.at(-1).replaceAll("|", "\x01"));
      });
    }
    return { ...visitor, venue, runner, run, hear };
  }

  test("are found by text and by rules, read, filtered, linked to and exported", async () => {
    const { page, run, hear } = await trader();
    await hear(
      report("B1", `58=${MARKUP}|453=2|448=DESK|447=D|452=1|448=ALGO|447=D|452=3|`),
      report("B2", "44=10.50|"),
    );
    await page.goto(`/messages/?run=${run.id}`);
    await rowOf(page, "NewOrderSingle").waitFor();
    expect(await rowOf(page, "ClOrdID=B").count()).toBe(0);
    await page.getByLabel("Run", { exact: true }).selectOption("");
    await rowOf(page, "ClOrdID=B1").waitFor();

    await page.locator("h1").click();
    await page.keyboard.press("/");
    for (const [typed, offered] of [
      ["msg_name", "msg_name"],
      ["= 'Exec", "'ExecutionReport'"],
      [" AND Sid", "Side"],
      ["= BU", "'1' BUY"],
    ]) {
      await page.keyboard.type(typed);
      await page.getByRole("listbox").getByRole("option").first().filter({ hasText: offered }).waitFor();
      await page.keyboard.press("Tab");
    }
    expect(await queryBox(page).innerText()).toBe("msg_name = 'ExecutionReport' AND Side = '1'");
    await page.keyboard.press("Enter");
    await says(page, "3 messages");

    await button(page, "Rules").click();
    expect(await rule(page, 2).getByLabel("Field name").inputValue()).toBe("Side");
    await button(page, "Add group").click();
    await rule(page, 3.1).getByLabel("Field name").fill("Price");
    await rule(page, 3.1).getByLabel("Value").fill("10.5");
    await button(page.getByRole("group", { name: "Group 3" }), "Add rule").click();
    await rule(page, 3.2).getByLabel("Field name").fill("PartyID");
    await rule(page, 3.2).getByLabel("Operator").selectOption("IS NOT NULL");
    await button(page, "Remove rule 2").click();
    const built = "msg_name = 'ExecutionReport' AND (Price = 10.5 OR PartyID IS NOT NULL)";
    expect(await queryBox(page).innerText()).toBe(built);
    await button(page, "Search").click();
    await says(page, "2 messages");
    await inspect(page, "messages-rules");
    await search(page, "Price > 1 AND msg_nam = 'X'");
    await page.getByText(/At character 15 .*Did you mean "?msg_name/).waitFor();
    expect(await page.locator(".cm-lintRange-error").innerText()).toBe("msg_nam");
    await search(page, "NOT ClOrdID IN ('A1', 'B9') AND is_admin = false");
    expect(await rule(page, 1).getByLabel("Value 2", { exact: true }).inputValue()).toBe("B9");
    await button(page, "Rules").click();

    const detail = page.getByRole("region", { name: "Message", exact: true });
    await rowOf(page, "ClOrdID=B2").click();
    await page.keyboard.press("ArrowDown");
    await detail.getByText(MARKUP).waitFor();
    await rowOf(detail, "Side").getByText("BUY").waitFor();
    await button(detail, "Show PartyID as a column").first().click();
    await page.getByRole("cell", { name: "DESK, ALGO" }).waitFor();
    await inspect(page, "messages-fields");
    await button(detail, "Filter by this PartyID").last().click();
    await says(page, /^1 message\s*$/);
    await button(detail, "Raw").click();
    await detail.getByText("|448=ALGO|").waitFor();
    await button(detail, "Hex").click();
    await search(page, "ClOrdID = 'none'");
    await page.reload();
    await heading(page, "No stored message matches");
    expect(await detail.innerText()).toContain("38 3d 46 49 58 2e 34 2e");

    await search(page, "ClOrdID LIKE 'B%'");
    await page.getByRole("columnheader", { name: "PartyID" }).waitFor();
    await button(page, "Export").click();
    await page.getByLabel("Format").selectOption("json");
    const exported = await downloadedText(page, () => button(page.getByRole("dialog"), "Export").click());
    expect(JSON.parse(exported).messages.map(({ fields }) => fields.ClOrdID)).toEqual(["B2", "B1"]);
    await page.getByRole("link", { name: /^messages\.json/ }).waitFor();
    await inspect(page, "messages-export");
  });

  test("are recorded as a test that passes, when ticked or from a log", async () => {
    const { page, user, run, venue } = await trader({ refusals: [409] });
    const dialog = page.getByRole("dialog");
    const recorded = (text) => dialog.getByRole("status", { name: "Recording" }).filter({ hasText: text }).waitFor();
    await page.goto("/messages/");
    await rowOf(page, "ExecutionReport").getByRole("checkbox").check();
    await rowOf(page, "NewOrderSingle")
      .getByRole("checkbox")
      .click({ modifiers: ["Shift"] });
    await button(page, "Record a test").click();
    await recorded(/^1 case in \d+ rows: 1 message to send, 1 to expect$/);
    await button(dialog, "All that the search finds").click();
    await recorded("left out: 2 of the session layer");
    await inspect(page, "record");

    await button(dialog, "FIX logs").click();
    const lines = (await user.list(`/runs/${run.id}/messages`)).map(({ raw }) => raw.replaceAll("\x01", "|"));
    const log = (name, some) => ({ name, mimeType: "text/plain", buffer: Buffer.from(some.join("\n")) });
    const cut = [...lines.slice(0, -1), `8=FIX.4.4|9=70|35=D|58=${MARKUP}`];
    await dialog.locator("input[type=file]").setInputFiles([log("firm.log", cut), log("rest.log", lines.slice(-1))]);
    await recorded(/1 to expect.*1 unreadable/);
    await dialog.getByText(`firm.log, line ${cut.length}`, { exact: true }).waitFor();
    await page.setViewportSize({ width: 1280, height: 560 });
    const { y, height } = await button(dialog, "Save and open").boundingBox();
    expect(y + height).toBeLessThan(560);
    await inspect(page, "record-logs");
    expect(await downloadedText(page, () => button(dialog, "Download").click())).toContain("NewOrderSingle");

    await button(dialog, "2 ticked messages").click();
    await recorded(/to expect$/);
    await user.post("/matrices", await user.upload("recorded.csv", "#action\n"));
    await button(dialog, "Save and open").click();
    await dialog.getByText("There is already a test script named recorded.csv").waitFor();
    await dialog.getByLabel("Name").fill("order");
    await button(dialog, "Save and open").click();
    await heading(page, "order.csv");
    await button(page, "Run").click();
    await page.waitForURL(/runs\/report/);
    await page.getByText("1 passed").first().waitFor({ timeout: 60_000 });
    expect(new Set(venue.ordersOf("FIRM")).size).toBe(2);
  });

  test("are followed live, searched by pages that can be stopped, and have their gaps declared", async () => {
    const { page, user, venue, runner, hear } = await trader();
    await hear(...Array.from({ length: 300 }, (_, index) => report(`N${index}`)));
    await page.goto("/messages/?live=1&query=is_admin+%3D+false");
    await says(page, /^100 messages.*Older ones may match/);
    expect(await page.getByRole("row").count()).toBeLessThan(60);
    venue.send("FIRM", "8", report("BAD", "44=cheap|"));
    await rowOf(page, "Rejected:").click();
    await page
      .getByRole("alert")
      .getByText(/firm rejected it.*Price/)
      .waitFor();
    await inspect(page, "messages-rejected");

    // A reader who has scrolled down stays on the same rows.
    await page.keyboard.press("End");
    const last = rowOf(page.getByRole("region", { name: "Messages" }), "ClOrdID=N200;");
    const { y } = await last.boundingBox();
    await hear(...Array.from({ length: 40 }, (_, index) => report(`L${index}`)));
    await says(page, "141 messages");
    expect((await last.boundingBox()).y).toBe(y);
    await page.keyboard.press("Escape");
    await button(page, "Live").click();
    await button(page, "Find 100 more").click();
    await says(page, "241 messages");
    await search(page, `ClOrdID IN (${Array.from({ length: 2500 }, (_, index) => `'N${index}'`)})`);
    await page.getByLabel("Limit").selectOption("500");
    await page.getByLabel("Order").selectOption("oldest");
    await page.reload();
    await says(page, /^300 messages\s*$/);
    expect(await page.getByRole("row").nth(1).innerText()).toContain("ClOrdID=N0;");
    await page.goto("/messages/?long=of-another-tab");
    await heading(page, "The query was too long for a link");
    await page.goto("/messages/?query=Side+%3D+BUY");
    await page.locator(".cm-lintRange-error", { hasText: "BUY" }).waitFor();

    // As from a large store: the first page runs out of time with nothing, and the second takes long.
    const { nextCursor, searchedTo } = await user.post("/messages/search", { limit: 10 });
    const route = "**/messages/search";
    await page.route(route, (call) => {
      if (!call.request().postDataJSON().cursor)
        call.fulfill({ json: { items: [], gaps: [], nextCursor, searchedTo } });
    });
    await search(page, "ClOrdID = 'A1'");
    await says(page, /None so far.*Searched back to \d{4}-/);
    await button(page, "Stop").click();
    await heading(page, "The search was stopped");
    await page.unroute(route);
    await button(page, "Search on").click();
    await says(page, /^2 messages\s*$/);

    await user.post(`/runners/${runner.id}/revoke`);
    await button(page, "Search").click();
    await page.getByText("may be missing, since the runner was lost").waitFor();
  });
});
