import { describe, expect, it } from "vitest";
import { accessibilityFaults } from "../../../../test-support/browser.ts";
import { hasChromium } from "../../../../test-support/needs.ts";
import { renderHtml } from "../index.ts";
import { eventually, optionsOf, rowsOf, useBrowser } from "../testing/browser.ts";
import { recordInMemory, textOf } from "../testing/recorder.ts";
import { failReceive, playSample, receiveReport, SAMPLE_HEADER, sendOrder } from "../testing/sample-runs.ts";

async function pageOf(play, ending = {}, header = SAMPLE_HEADER) {
  const { run, store } = recordInMemory(header);
  play(run);
  return textOf(renderHtml(await run.finish(ending), store));
}

describe.runIf(hasChromium())("the viewer", () => {
  const { open, complaints } = useBrowser();
  const verdict = (page) => page.locator(".run-bar .badge").textContent();
  const elements = (page) => page.locator(".tarpon-report *").count();

  it("keeps markup as text wherever it is", async () => {
    const markup = `</script><!--<img src=x onerror="alert(1)">`;
    const play = (run) => {
      run.startCase(markup, { description: markup, tags: [markup] });
      const { id } = run.message("received", markup, { [markup]: markup, constructor: "name" }, { from: markup });
      run.serviceEvent(markup);
      const fields = [{ name: markup, status: "FAILED", expected: markup, actual: markup, hint: markup }];
      const bugs = [{ subject: markup, categories: [], reproduced: true }];
      run.action(markup, {
        status: "FAILED",
        reason: markup,
        bugs,
        verifications: [{ messageId: id, status: "FAILED", fields }],
      });
      run.finishCase();
    };
    const problems = [{ severity: "warning", message: markup }];
    const page = await open(await pageOf(play, { problems }, { ...SAMPLE_HEADER, matrix: markup }));
    for (const hash of ["", "case=1", "case=1&tab=events", "case=1&tab=sequence", "case=1&tab=messages"]) {
      await page.goto(page.url().replace(/(#.*)?$/, `#${hash}`));
      await eventually(() => page.locator(".detail, .overview").innerText()).toContain(markup);
      expect(await page.locator("img").count()).toBe(0);
    }
    await eventually(() => rowsOf(page, "Message fields")).toEqual([`${markup}|${markup}`, "constructor|name"]);
  });

  it("runs no script but its own", async () => {
    const html = await pageOf(playSample);
    const page = await open(html.replace("</body>", "<script>globalThis.intruded = true</script></body>"));
    expect(await page.evaluate(() => globalThis.intruded)).toBeUndefined();
    expect(complaints.splice(0)).toEqual([expect.stringContaining("Content Security Policy")]);
  });

  it("says why a run could not start", async () => {
    const problems = [{ severity: "error", file: "orders.csv", row: 4, column: "Prise", message: "No such field" }];
    const page = await open(await pageOf(() => {}, { status: "INIT_FAILED", problems }));
    expect(await verdict(page)).toBe("Could not run");
    expect(await page.getByRole("listitem").first().innerText()).toMatch(
      /orders.csv, row 4, column Prise\s+No such field/,
    );
    expect(await accessibilityFaults(page)).toEqual([]);
  });

  it("does not call a run without cases passed", async () => {
    const page = await open(await pageOf(() => {}), "#tab=messages");
    expect(await verdict(page)).toBe("No cases");
    await page.getByText("No messages were recorded.").waitFor();
  });

  it("opens a page that was cut off, as interrupted, although its cases passed", async () => {
    const html = await pageOf(playSample);
    const page = await open(html.slice(0, html.indexOf('id="part-3.gz"') + 80));
    expect(await verdict(page)).toBe("Interrupted");
    expect(await page.locator(".outcome").innerText()).toContain("1 of 3 cases");
    await optionsOf(page, "Cases").click();
    await eventually(() => optionsOf(page, "Actions").count()).toBe(4);
  });

  it("declares a part that is missing", async () => {
    const page = await open((await pageOf(playSample)).replace(/<script[^<]*id="part-4.gz".*\n/, ""));
    await page
      .getByText("Part 4 is missing or damaged: 2 actions, 3 messages and 0 service events of price.")
      .waitFor();
    await page.getByRole("link", { name: "price" }).click();
    await eventually(() => optionsOf(page, "Actions").allTextContents()).toEqual(
      Array(2).fill("Missing from this report"),
    );
    await page.getByText("No ExecutionReport matched within 500 ms").waitFor();
  });

  it("says so when nothing was written", async () => {
    const html = await pageOf(playSample);
    const page = await open(html.slice(0, html.indexOf('<script type="application/gzip"')));
    expect(await page.getByRole("alert").innerText()).toContain("its run ended before anything was written");
  });

  it("finds a message that came before its action's case", async () => {
    const html = await pageOf((run) => {
      const { id } = run.message("received", "Logon", { HeartBtInt: "30" });
      run.startCase("early");
      run.action("retrieve", { messageId: id });
      run.finishCase();
    });
    const page = await open(html, "#case=1");
    await eventually(() => rowsOf(page, "Message fields")).toEqual(["HeartBtInt|30"]);
  });

  it("holds only the cases in view, out of a thousand", async () => {
    const html = await pageOf((run) => {
      for (let number = 1; number <= 1000; number++) {
        run.startCase(`T${number}`);
        failReceive(run, `B${number}`);
        run.finishCase();
      }
    });
    const page = await open(html);
    expect(await elements(page)).toBeLessThan(1000);
    await page.getByRole("listbox", { name: "Cases" }).press("End");
    await eventually(() => rowsOf(page, "Expected and actual")).toContain("ClOrdID|B1000|B1000");
    expect(await optionsOf(page, "Cases").count()).toBeLessThan(30);
  });

  it("opens a very long case at its failure, and reaches and searches all of it", { timeout: 120_000 }, async () => {
    const html = await pageOf((run) => {
      run.startCase("long");
      for (let trip = 1; trip <= 5000; trip++) {
        sendOrder(run, `B${trip}`);
        receiveReport(run, `B${trip}`);
        if (trip === 4000) failReceive(run, "WRONG");
      }
      // More rows than one element can be tall.
      for (let number = 1; number <= 300_000; number++) run.serviceEvent(`event ${number}`, { at: 0 });
      run.finishCase();
    });
    const page = await open(html, "#case=1");
    const isSelectedInView = () =>
      page.locator(".records [aria-selected=true]").evaluate((row) => {
        const [inner, outer] = [row, row.closest("[role=listbox]")].map((element) => element.getBoundingClientRect());
        return inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;
      });
    await eventually(() => rowsOf(page, "Expected and actual")).toContain("ClOrdID|WRONG|WRONG");
    await eventually(isSelectedInView).toBe(true);
    await page.getByLabel("Search actions").fill("ClOrdID=B4999");
    await page.getByText("2 of 10,001 actions").waitFor();

    await page.getByRole("link", { name: "Service events" }).click();
    const list = page.getByRole("listbox", { name: "Service events" });
    for (const [key, number] of [
      ["End", 300_000],
      ["ArrowUp", 299_999],
      ["Home", 1],
    ]) {
      await list.press(key);
      await eventually(() => page.locator(".detail .callout").innerText()).toMatch(new RegExp(`^event ${number}\\b`));
      await eventually(isSelectedInView).toBe(true);
    }
    expect(await elements(page)).toBeLessThan(1000);
  });

  it("draws an enormous message a piece at a time, starting with what differs", async () => {
    const names = Array.from({ length: 20_000 }, (_, index) => `F${index}`);
    const html = await pageOf((run) => {
      run.startCase("wide");
      const { id } = run.message("received", "Snapshot", Object.fromEntries(names.map((name) => [name, "1"])));
      const fields = names.map((name) => ({ name, status: "PASSED", expected: "1", actual: "1" }));
      fields.push({ name: "Last", status: "FAILED", expected: "1", actual: "2" });
      run.action("receive", { status: "FAILED", verifications: [{ messageId: id, status: "FAILED", fields }] });
      run.finishCase();
    });
    const page = await open(html, "#case=1");
    await eventually(() => rowsOf(page, "Expected and actual")).toEqual(["Last|1|2"]);
    await eventually(() => rowsOf(page, "Message fields")).toHaveLength(300);
    await page.getByRole("button", { name: "Show more (19,700 fields left)" }).click();
    await eventually(() => rowsOf(page, "Message fields")).toHaveLength(1200);
  });
});
