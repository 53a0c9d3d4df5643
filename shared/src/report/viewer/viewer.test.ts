import { describe, expect, it } from "vitest";
import { accessibilityFaults } from "../../../../test-support/browser.ts";
import { hasChromium } from "../../../../test-support/needs.ts";
import { renderHtml } from "../index.ts";
import { eventually, optionsOf, rowsOf, useBrowser } from "../testing/browser.ts";
import { recordInMemory, textOf } from "../testing/recorder.ts";
import { playSample, SAMPLE_HEADER } from "../testing/sample-runs.ts";

async function samplePage() {
  const { run, store } = recordInMemory(SAMPLE_HEADER);
  playSample(run);
  return textOf(renderHtml(await run.finish(), store));
}

describe.runIf(hasChromium())("the viewer", async () => {
  const { open } = useBrowser();
  const html = await samplePage();
  const comparison = (page) => eventually(() => rowsOf(page, "Expected and actual"));
  const caseNames = (page) => eventually(() => optionsOf(page, "Cases").locator("b").allTextContents());
  const heading = (page) => eventually(() => page.locator("h2:visible").textContent());
  const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

  it("leads from the overview to a failure's fields, groups included", async () => {
    const page = await open(html);
    expect(await page.title()).toBe("Failed cases: orders.csv · Tarpon");
    expect(await page.getByRole("region", { name: "Overview" }).innerText()).toMatch(
      /1 problem.*1 case.*No ExecutionReport matched.*Row 32.*Account is not echoed \(Reports\)\s+Reproduced in bug/s,
    );
    await page.getByRole("link", { name: "price" }).click();
    await comparison(page).toEqual([
      "ClOrdID|B3|B3",
      "Side|1 BUY|1 BUY",
      "LastPx|10.25|10.26",
      "NoPartyIDs|1 entry|1 entry",
      "[0]||",
      "PartyID|FIRM|FIRM",
      "PartyRole|3 CLIENT_ID|1 EXECUTING_FIRM",
    ]);
    await press(page, "Differences");
    await comparison(page).toHaveLength(4);
    await press(page, "All fields");
    await comparison(page).toContain("Text||Filled at €10.26");
    await press(page, "#11");
    await comparison(page).toEqual(["ClOrdID|B3|OTHER", "Side|1 BUY|2 SELL", "LastPx|10.25|absent"]);
    await eventually(() => rowsOf(page, "Message fields")).toEqual(["ClOrdID|OTHER", "Side|2 SELL"]);
  });

  it("keeps each view in its URL, through a reload and Back", async () => {
    const page = await open(html, "#case=3&similar=2");
    await page.getByRole("link", { name: "Show among the messages" }).click();
    expect(new URL(page.url()).hash).toBe("#case=3&tab=messages&item=3");
    await page.reload();
    await eventually(() => rowsOf(page, "Message fields")).toContain("ClOrdID|OTHER");
    await page.goBack();
    await comparison(page).toContain("ClOrdID|B3|OTHER");
  });

  it("survives a mistyped URL", async () => {
    const page = await open(html, "#case=3&item=-1.5&similar=x&tab=__proto__&only=constructor&status=zz&q=%22");
    await eventually(() => rowsOf(page, "Parameters")).toContain("ClOrdID|B3");
    await page.goto(page.url().replace(/#.*/, "#case=99"));
    await page.getByText("This report has no such case.").waitFor();
  });

  it("sorts, filters and searches the cases", async () => {
    const page = await open(html);
    await page.getByLabel("Failures first").check();
    await caseNames(page).toEqual(["price", "bug", "accepted"]);
    await page.getByLabel("Search cases").pressSequentially("NOT echoed");
    await caseNames(page).toEqual(["bug"]);
    await press(page, "1 passed");
    await page.getByRole("link", { name: "List all" }).click();
    await caseNames(page).toHaveLength(3);
    await press(page, "1 failed");
    await caseNames(page).toEqual(["price"]);
  });

  it("finds messages by field, by enum name, by raw text and by service", async () => {
    const page = await open(html, "#tab=messages");
    const found = () => eventually(() => page.locator(".records output").textContent());
    const searches = { "side=sell": 2, "PartyRole=1 B3": 1, "|HeartBtInt=30|": 2, '"filled at"': 1, nowhere: 0 };
    for (const [query, count] of Object.entries(searches)) {
      await page.getByLabel("Search messages").fill(query);
      await found().toBe(`${count} of 11 messages`);
    }
    await page.getByRole("link", { name: "List all" }).click();
    await page.getByLabel("Service", { exact: true }).selectOption("seller");
    await found().toBe("2 of 11 messages");
  });

  it("shows raw bytes as text and as hex", async () => {
    const page = await open(html, "#case=3");
    const raw = () => eventually(() => page.locator("pre").textContent());
    await raw().toBe("8=FIX.4.4|ClOrdID=B3|Side=1|LastPx=10.26|Text=Filled at €10.26|");
    await press(page, "Hex");
    await raw().toContain("000000  38 3d 46 49 58 2e 34 2e 34 01 43 6c 4f 72 64 49  8=FIX.4.4.ClOrdI\n");
    await raw().toContain("e2 82 ac");
  });

  it("draws each message between its parties, with a reply's latency", async () => {
    const page = await open(html, "#case=3&tab=sequence");
    const rows = optionsOf(page, "Sequence");
    await eventually(() => rows.locator("b").allTextContents()).toEqual(["", "200 µs", "300 µs"]);
    const middle = async (lane) => {
      const { x, width } = await page.locator(".sequence-heading").getByText(lane).boundingBox();
      return x + width / 2;
    };
    const arrow = await rows.nth(1).locator(".arrow.leftward").boundingBox();
    expect(arrow.x).toBeCloseTo(await middle("buyer"), 0);
    expect(arrow.x + arrow.width).toBeCloseTo(await middle("venue"), 0);
  });

  it("gives a peer that is one of the run's services that service's lane, and draws each message once", async () => {
    const { run, store } = recordInMemory();
    run.startCase("both");
    const order = { ClOrdID: "B1" };
    run.message("sent", "NewOrderSingle", order, { to: "EXCHANGE" });
    run.message("received", "NewOrderSingle", order, { service: "simulator", from: "CLIENT1" });
    run.message("sent", "ExecutionReport", { ExecType: "0" }, { service: "simulator", to: "CLIENT1" });
    run.message("received", "ExecutionReport", { ExecType: "0" }, { from: "EXCHANGE" });
    run.message("received", "Garbled", {}, { service: "simulator", from: "CLIENT1", rejected: "Bad CheckSum" });
    run.message("sent", "News", { Text: "Out" }, { service: "remote", to: "EXCHANGE" });
    run.finishCase();
    const page = await open(await textOf(renderHtml(await run.finish(), store)), "#case=1&tab=sequence");
    const arrows = () => eventually(() => page.locator(".arrow").allTextContents());
    await arrows().toEqual(["NewOrderSingle", "ExecutionReport", "Garbled (rejected)", "News"]);
    expect(await page.locator(".sequence-heading b").allTextContents()).toEqual([
      "buyer",
      "simulator",
      "remote",
      "EXCHANGE",
    ]);
    await page.getByLabel("Both ends").check();
    await arrows().toHaveLength(6);
  });

  it("works by keyboard alone", async () => {
    const page = await open(html);
    const { keyboard } = page;
    await keyboard.press("n");
    await heading(page).toBe("price");
    await keyboard.press("f");
    await comparison(page).toHaveLength(4);
    await keyboard.press("k");
    await heading(page).toBe("bug");
    await keyboard.press("/");
    await keyboard.type("both jk");
    await caseNames(page).toEqual([]);
    for (const key of ["Backspace", "Backspace"]) await keyboard.press(key);
    await caseNames(page).toEqual(["accepted"]);
    for (const key of ["Enter", "ArrowDown"]) await keyboard.press(key);
    await heading(page).toBe("accepted");
    for (const key of ["2", "s", "Enter", "End", "ArrowUp"]) await keyboard.press(key);
    await eventually(() => rowsOf(page, "Message fields")).toContain("Side|2 SELL");
    await keyboard.press("?");
    await page.getByRole("dialog", { name: "Keys" }).waitFor();
  });

  it("follows the system's theme until it is switched", async () => {
    const page = await open(html, "", { colorScheme: "dark" });
    const ground = () =>
      page.locator(".tarpon-report").evaluate((element) => getComputedStyle(element).backgroundColor);
    expect(await ground()).toBe("rgb(20, 23, 28)");
    await press(page, "Light or dark");
    expect(await ground()).toBe("rgb(255, 255, 255)");
  });

  it.each(["light", "dark"])("has no serious accessibility fault in %s", { timeout: 90_000 }, async (colorScheme) => {
    const page = await open(html, "", { colorScheme });
    const views = {
      "": ".cards",
      "case=3&fields=all": "pre",
      "case=2": "pre",
      "tab=sequence": "pre",
      "tab=events": ".callout",
    };
    for (const [hash, ready] of Object.entries(views)) {
      await page.goto(page.url().replace(/(#.*)?$/, `#${hash}`));
      await page.locator(ready).first().waitFor();
      expect(await accessibilityFaults(page, { coloursOnly: colorScheme === "dark" }), hash).toEqual([]);
    }
  });
});
