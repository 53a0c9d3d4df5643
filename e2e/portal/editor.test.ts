import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { cell, expectCell, expectCursor, expectVerdict, grid, pasteText, typeRow } from "../testing/editor.ts";
import { button, heading, inspect, MARKUP, usePortal } from "../testing/portal.ts";

const saveMatrix = async (user, fileName, content) => user.post("/matrices", await user.upload(fileName, content));

const storedText = async (page, id) => (await page.request.get(`/api/v1/matrices/${id}/file`)).text();
const option = (page, name) => page.getByRole("option", { name, selected: true }).waitFor();

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

async function choose(page, menu, item) {
  await button(page, menu).click();
  await page.getByRole("menuitem", { name: item }).click();
  await page.getByRole("menu").waitFor({ state: "detached" });
}

describe.runIf(hasChromium())("editing a matrix", { timeout: 180_000 }, () => {
  const visit = usePortal();

  async function withDemo(options) {
    const visitor = await visit(options);
    await visitor.user.post("/demo");
    return visitor;
  }

  test("a new matrix is typed with suggestions, mended, named and run", async () => {
    const { page } = await withDemo();
    const { keyboard } = page;
    await page.goto("/scripts/edit/");
    await expectCursor(page, "C3 #action");

    await keyboard.type("sen");
    await option(page, /^send$/);
    await press(page, "Tab");
    await keyboard.type("bid");
    await press(page, "Tab");
    await keyboard.type("buy");
    await option(page, /^buyer/);
    await press(page, "Tab");
    await keyboard.type("NewOrderS");
    await option(page, /^NewOrderSingle/);
    await press(page, "Tab", "Tab");
    await keyboard.type("#{clord");
    await option(page, /^ClOrdID/);
    await inspect(page, "editor-suggestions");
    await press(page, "Enter", "Tab");
    await keyboard.type("ACME");
    await press(page, "Tab");
    await keyboard.type("bu");
    await option(page, /^BUY/);
    await press(page, "Tab");
    await typeRow(page, "LIMIT", "100", "cheap", "#{getDateTime()}");
    await expectCursor(page, "C4 #action");
    await expectCell(page, "H3", "#{ClOrdID()}");

    for (const text of ["receive", "", "buyer", "ExecutionReport", "5000"]) {
      await keyboard.type(text);
      await press(page, "Tab");
    }
    await keyboard.type("${");
    await option(page, /^bid/);
    await press(page, "Enter");
    await keyboard.type("Cl");
    await option(page, /^ClOrdID/);
    await press(page, "Enter", "Enter");
    await expectCell(page, "H4", "${bid.ClOrdID}");

    await cell(page, "C4").click();
    await press(page, "Control+k");
    await page.getByRole("dialog", { name: "Add columns for ExecutionReport" }).waitFor();
    await keyboard.type("151");
    await inspect(page, "editor-columns");
    await press(page, "Enter");
    await page.getByRole("dialog").waitFor({ state: "detached" });
    await expectCursor(page, "Q4 LeavesQty");
    await typeRow(page, "lots");

    await page.getByRole("option", { name: /row 3, Price.*cheap/ }).click();
    await expectCursor(page, "M3 Price");
    expect(await cell(page, "M3").getAttribute("title")).toContain("cheap");
    await inspect(page, "editor-problems");
    await typeRow(page, "10.25");
    await press(page, "F8");
    await expectCursor(page, "Q4 LeavesQty");
    await typeRow(page, "100");
    await expectVerdict(page, "Ready to run in demo");

    await button(page, "Run").click();
    await page.getByLabel("Name", { exact: true }).fill("bid");
    await press(page, "Enter");
    await page.waitForURL(/runs\/report/);
    await page.getByText("1 passed").first().waitFor({ timeout: 60_000 });
    await page.goBack();
    await heading(page, "bid.csv");
    await expectCell(page, "F3", "NewOrderSingle");
  });

  test("a spreadsheet's habits work, in step with the text", async () => {
    const { page, user } = await withDemo();
    const header = "#action,#reference,#service_name,#message_type,ClOrdID,Text,Symbol,OrderQty";
    const { id } = await saveMatrix(user, "habits.csv", `Title\n\n${header}\ntest case start\n`);
    await page.goto(`/scripts/edit/?id=${id}`);
    await cell(page, "A5").click();
    const excel = `send\tone\tbuyer\tNewOrderSingle\t1.23457E+19\t"two\nlines, ""quoted"""\r\nsend\ttwo\t\t\t"A" + \${one.ClOrdID}\t${MARKUP}\r\ntest case end\r\n`;
    await pasteText(page, excel);
    await expectCell(page, "F5", 'two↵lines, "quoted"');
    await expectCell(page, "E6", '"A" + ${one.ClOrdID}');
    await expectCell(page, "F6", MARKUP);
    await page.getByRole("option", { name: /row 5, ClOrdID.*shortened/ }).waitFor();

    await cell(page, "C5").dragTo(cell(page, "D6"));
    await press(page, "Control+d");
    await expectCell(page, "D6", "NewOrderSingle");
    await press(page, "Control+z");
    await expectCell(page, "D6", "");
    await press(page, "Control+y", "Control+ArrowRight");
    await expectCursor(page, "F5 Text");
    await press(page, "ArrowLeft");
    await typeRow(page, "007");
    await press(page, "ArrowUp", "Shift+ArrowRight", "Control+c");
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe('007\t"two\nlines, ""quoted"""\n');
    await press(page, "ArrowRight", "Control+x", "ArrowDown", "Control+v", "F2");
    await typeRow(page, "!");
    await expectCell(page, "F5", "");
    await expectCell(page, "F6", 'two↵lines, "quoted"!');

    await cell(page, "B6").click();
    await press(page, "Alt+Shift+ArrowDown");
    await typeRow(page, "three");
    await press(page, "ArrowUp", "Alt+ArrowUp");
    await expectCell(page, "B6", "three");
    await cell(page, "B7").click({ button: "right" });
    await inspect(page, "editor-menu");
    await page.getByRole("menuitem", { name: "Delete rows" }).click();
    await expectCell(page, "A7", "test case end");

    await cell(page, "G5").click();
    await choose(page, "Columns", "Insert a column on the left");
    await typeRow(page, "~note");
    await expectCell(page, "H3", "Symbol");
    await cell(page, "H5").click();
    await choose(page, "Columns", "Delete columns");
    await page.getByLabel("Contents of the cell").fill("100");
    await press(page, "Enter");
    await expectCell(page, "H5", "100");
    await page.getByLabel("Columns shown").selectOption("Hide empty columns");
    await cell(page, "G3").waitFor({ state: "detached" });

    await press(page, "Control+f");
    await page.getByLabel("Find", { exact: true }).fill("BUYER");
    await page.getByText("2 cells").waitFor();
    await page.getByLabel("Replace with").fill("seller");
    await button(page, "Replace all").click();
    await expectCell(page, "C6", "seller");

    await cell(page, "B6").click();
    await button(page, "Text").click();
    const text = page.getByRole("textbox", { name: "Matrix as text" });
    await text.getByText("three,seller").waitFor();
    await page.keyboard.type("s");
    await press(page, "ArrowRight", "Control+Shift+ArrowRight");
    await page.keyboard.type("buyor");
    await page.locator(".cm-lintRange-error", { hasText: "buyor" }).waitFor();
    await press(page, "Backspace", "Backspace", "Control+Space");
    await page.getByRole("option", { name: /^buyer/ }).waitFor();
    await inspect(page, "editor-text");
    await press(page, "Tab");
    await button(page, "Grid").click();
    await expectCursor(page, "C6 #service_name");
    await expectCell(page, "C6", "buyer");

    await page.getByRole("link", { name: "Runs" }).click();
    await button(page.getByRole("alertdialog", { name: "Leave without saving?" }), "Cancel").click();
    await page.getByRole("alertdialog").waitFor({ state: "detached" });
    await press(page, "Control+s");
    await page.getByText("Saved version 2 of habits.csv").waitFor();
    expect((await storedText(page, id)).split("\r\n")).toEqual([
      "\ufeffTitle",
      "",
      "#action,#reference,#service_name,#message_type,ClOrdID,Text,~note,OrderQty",
      "test case start",
      'send,one,seller,NewOrderSingle,"=""007""",,,100',
      'send,threes,buyer,NewOrderSingle,"""A"" + ${one.ClOrdID}","two\nlines, ""quoted""!"',
      "test case end",
      "",
    ]);

    await grid(page).focus();
    await press(page, "Escape", "Tab");
    expect(await grid(page).evaluate((element) => element === document.activeElement)).toBe(false);
  });
});
