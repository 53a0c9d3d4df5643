import { readFileSync } from "node:fs";
import { readSheet } from "@tarpon/shared/files";
import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { matrixOf as casesOf, LOOP } from "../../test-support/platform/index.ts";
import {
  button,
  chooseFromMenu,
  confirm,
  downloadedText,
  dropFiles,
  heading,
  inspect,
  MARKUP,
  matrixOf,
  rowOf,
  usePortal,
} from "../testing/portal.ts";

const namesIn = (page) => page.getByRole("table", { name: "Test scripts" }).locator("td:nth-child(2)").allInnerTexts();

describe.runIf(hasChromium())("test scripts", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("a dropped matrix shows its problems by row and column, and keeps its versions", async () => {
    const { page, user } = await visit({ refusals: [409, 422] });
    await page.goto("/scripts/");
    await heading(page, "No test scripts yet");
    await inspect(page, "scripts-empty");
    await user.post("/demo");
    await page.reload();
    const faulty = matrixOf(["one,", "send,buyer,NewOrderSingel"], ["two,", "send,buyer,NewOrderSingle,,cheap"]);
    await dropFiles(page, { "orders.csv": faulty });
    const problems = page.getByRole("list", { name: "Problems" });
    expect(await problems.innerText()).toMatch(/row 3, column #message_type\s+.*Did you mean "NewOrderSingle"/);
    expect(await problems.getByRole("link", { name: "row 6" }).getAttribute("href")).toMatch(/&row=6&column=Price$/);
    await button(page, "Close details").click();
    await problems.waitFor({ state: "detached" });
    await button(page, "Run orders.csv").click();
    await problems.waitFor();
    await inspect(page, "scripts-problems");

    const mended = matrixOf([`007,${MARKUP}`, "Sleep,,,1"]);
    await dropFiles(page, { "orders.csv": mended });
    await page.getByText("Saved 1 test script as a new version.").first().waitFor();
    await page.getByText("Ready to run in demo").waitFor();
    await page.getByText(MARKUP).waitFor();
    expect(await downloadedText(page, () => chooseFromMenu(page, "orders.csv", "Download the file"))).toBe(mended);
    expect(await downloadedText(page, () => button(page, "Download version 1").click())).toBe(faulty);
    const [workbook] = await Promise.all([
      page.waitForEvent("download"),
      chooseFromMenu(page, "orders.csv", "workbook"),
    ]);
    const sheet = readSheet({ name: workbook.suggestedFilename(), bytes: readFileSync(await workbook.path()) }, {});
    expect([sheet.file, ...sheet.rows[0].cells.slice(0, 2)]).toEqual(["orders.xlsx", "007", MARKUP]);
    await button(page, "Save version 1 again as the latest").click();
    await page.getByRole("link", { name: "Version 3" }).waitFor();
    await problems.waitFor();

    await chooseFromMenu(page, "orders.csv", "Rename");
    await page.getByRole("textbox", { name: "Name" }).fill("trade.csv");
    await page.keyboard.press("Enter");
    await page.getByText("There is already a matrix named trade.csv").waitFor();
    await page.getByRole("textbox", { name: "Name" }).fill("kept.csv");
    await page.keyboard.press("Enter");
    await heading(page, "kept.csv");
    await chooseFromMenu(page, "kept.csv", "Delete");
    await confirm(page, "Delete");
    await expect.poll(() => namesIn(page)).toEqual(["cancel.csv", "trade.csv"]);
  });

  test("chosen cases run with the options, and several scripts are found, run and deleted together", async () => {
    const { page, user } = await visit();
    await user.environment("lab", [LOOP]);
    const greet = "SetStatic | ref: greeting | #static_type: String | #static_value: hello";
    const cases = {
      first: "Sleep | #timeout: 1",
      second: `${greet}\nsend | Headline: %{greeting}\nreceive | Headline: goodbye`,
      third: "Sleep | #timeout: 1",
    };
    for (const name of ["smoke a.csv", "smoke b.csv", "smoke c.csv", "other.csv"]) {
      await user.post("/matrices", await user.upload(name, casesOf(cases)));
    }
    await page.goto("/scripts/");
    await chooseFromMenu(page, "other.csv", "Run with options");
    const dialog = page.getByRole("dialog");
    const range = dialog.getByLabel("Cases", { exact: true });
    await dialog.getByRole("checkbox", { name: "first" }).uncheck();
    expect(await range.inputValue()).toBe("2-3");
    await range.fill("9");
    await dialog.getByText("is not in range").waitFor();
    await range.fill("2");
    expect(await dialog.getByRole("checkbox", { name: "third" }).isChecked()).toBe(false);
    await button(dialog, "greeting").click();
    await page.keyboard.type("goodbye");
    await dialog.getByText("Tags, comparison").click();
    await dialog.getByLabel("Tags").fill("nightly, 4.2");
    await dialog.getByLabel("Fail unexpected").selectOption("Y");
    await inspect(page, "run-options");
    await button(dialog, "Run").click();
    await heading(page, "1 case passed");
    expect((await user.list("/runs"))[0]).toMatchObject({
      tags: ["nightly", "4.2"],
      options: { range: "2", statics: { greeting: "goodbye" }, failUnexpected: "Y", bail: false },
    });

    await page.goto("/scripts/");
    await rowOf(page, "other.csv")
      .getByRole("link", { name: /Passed.*some cases/ })
      .waitFor();
    await page.getByRole("searchbox").fill("SMOKE");
    await page.getByRole("columnheader").getByRole("button", { name: "Matrix" }).click();
    await expect.poll(() => namesIn(page)).toEqual(["smoke c.csv", "smoke b.csv", "smoke a.csv"]);
    await page.getByLabel("Select smoke c.csv").check();
    await page.getByLabel("Select smoke a.csv").click({ modifiers: ["Shift"] });
    await page.getByText("3 selected").waitFor();
    await button(page, "Run…").click();
    await button(dialog, "Run").click();
    await expect.poll(() => rowOf(page, "Failed cases").count(), { timeout: 60_000 }).toBe(3);

    await page.goBack();
    await page.getByLabel("Select all").check();
    await inspect(page, "scripts");
    await button(page, "Delete…").click();
    await confirm(page, "Delete");
    await heading(page, "No test script matches");
    expect((await user.list("/matrices")).map(({ name }) => name)).toEqual(["other.csv"]);
  });
});
