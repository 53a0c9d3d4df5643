import { readFileSync } from "node:fs";
import { read, utils } from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { workbookOf } from "../../shared/src/files/testing/samples.ts";
import { hasChromium } from "../../test-support/needs.ts";
import { tokenIn } from "../../test-support/platform/accounts.ts";
import { cell, expectCell, expectCursor, expectVerdict, grid, pasteText, typeRow } from "../testing/editor.ts";
import { button, confirm, heading, inspect, MARKUP, PASSWORD, usePortal } from "../testing/portal.ts";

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
    await press(page, "Tab", "Control+f");
    await page.getByLabel("Find", { exact: true }).fill("100");
    await page.getByLabel("Replace with").fill("200");
    await button(page, "Replace all").click();
    await text.getByText("007,,,200").waitFor();
    await button(page, "Grid").click();
    await expectCursor(page, "C6 #service_name");
    await expectCell(page, "C6", "buyer");

    await page.getByRole("link", { name: "Runs" }).click();
    await button(page.getByRole("alertdialog", { name: "Leave without saving?" }), "Cancel").click();
    await page.getByRole("alertdialog").waitFor({ state: "detached" });
    await press(page, "Control+s");
    await page.getByText("Saved version 2.").waitFor();
    expect((await storedText(page, id)).split("\r\n")).toEqual([
      "\ufeffTitle",
      "",
      "#action,#reference,#service_name,#message_type,ClOrdID,Text,~note,OrderQty",
      "test case start",
      'send,one,seller,NewOrderSingle,"=""007""",,,200',
      'send,threes,buyer,NewOrderSingle,"""A"" + ${one.ClOrdID}","two\nlines, ""quoted""!"',
      "test case end",
      "",
    ]);

    await grid(page).focus();
    await press(page, "Escape", "Tab");
    expect(await grid(page).evaluate((element) => element === document.activeElement)).toBe(false);
  });

  test("a workbook's damage is not saved unseen, a conflict loses nothing, and it goes out and comes back", async () => {
    const { page, user } = await withDemo();
    const rows = (id) => [
      ["#action", "#service_name", "#message_type", "ClOrdID", "Price"],
      ["test case start"],
      ["send", "buyer", "NewOrderSingle", id, { t: "n", v: 10.5, f: "21/2" }],
      ["test case end"],
    ];
    const { id } = await saveMatrix(user, "book.xlsx", workbookOf("xlsx", rows(2 ** 60)).bytes);
    await page.goto(`/scripts/edit/?id=${id}&row=3&column=ClOrdID`);
    await expectVerdict(page, "Cannot run in demo: 1 error");
    await press(page, "F2", "Enter", "Control+Shift+Equal", "Control+s");
    await page.getByRole("dialog", { name: "1 cell came damaged" }).getByText("row 3, column ClOrdID").waitFor();
    await inspect(page, "editor-damage");
    await button(page, "Go back and mend").click();
    await cell(page, "D3").click();
    await page.keyboard.type("1152921504606846976");

    await saveMatrix(user, "book.xlsx", workbookOf("xlsx", rows("theirs")).bytes);
    await press(page, "Control+s");
    await page.getByText("Formulas, formatting, notes and any other sheets are not").waitFor();
    await button(page, "Save as XLSX").click();
    await page.getByRole("dialog", { name: "book.xlsx has changed since you opened it" }).waitFor();
    await button(page, "Save as version 3").click();
    await page.getByText("Saved version 3.").waitFor();
    await expectVerdict(page, "Ready to run in demo");

    // What the editor wrote has nothing more to lose, so the next save asks nothing.
    await page.reload();
    await cell(page, "E3").click();
    await page.keyboard.type("10.50");
    await press(page, "Control+s");
    await page.getByText("Saved version 4.").waitFor();
    await press(page, "ArrowLeft");
    await expectCursor(page, "D3 ClOrdID");
    const [download] = await Promise.all([page.waitForEvent("download"), choose(page, "More actions", "a workbook")]);
    const { Sheets, SheetNames } = read(readFileSync(await download.path()));
    const cells = utils.sheet_to_json(Sheets[SheetNames[0]], { header: 1 });
    expect(cells.slice(2)).toEqual([
      ["send", "buyer", "NewOrderSingle", "1152921504606846976", "10.50"],
      [],
      ["test case end"],
    ]);

    const buffer = Buffer.from(workbookOf("xls", cells.with(3, ["Sleep"])).bytes);
    await page
      .locator("input[type=file]")
      .setInputFiles({ name: "book (1).xls", mimeType: "application/vnd.ms-excel", buffer });
    await confirm(page, "Upload");
    await expectCell(page, "A4", "Sleep");
    await heading(page, "book.xlsx");

    await choose(page, "More actions", "Versions");
    await page.getByRole("link", { name: "Version 2" }).click();
    await expectCell(page, "D3", "theirs");
    await button(page, "Restore").click();
    await page.getByText("Saved version 6.").waitFor();
    const versions = await user.list(`/matrices/${id}/versions`);
    expect(versions[0].sha256).toBe(versions[4].sha256);
  });

  test("a link finds its cell in a later version, checked as the server checks, and a viewer only looks", async () => {
    const { page, user } = await visit();
    await user.post(
      "/dictionaries",
      await user.upload(
        "Shop.yaml",
        "name: Shop\nmessages:\n  Order: { fields: { F250: { type: java.lang.Integer } } }",
      ),
    );
    const set = await user.post("/variable-sets", { name: "uat", variables: { dictionary: "Shop" } });
    const environment = await user.post("/environments", { name: "uat" });
    await user.patch(`/environments/${environment.id}`, { variableSetId: set.id });
    const loop = {
      type: "Loopback-Service",
      settings: { dictionaryName: "FIX_4_4" },
      variables: { dictionaryName: "dictionary" },
    };
    await user.put(`/environments/${environment.id}/services/loop`, loop);

    const header = [
      "#id",
      "#action",
      "#service_name",
      "#message_type",
      ...Array.from({ length: 300 }, (_, n) => `F${n}`),
    ];
    const caseOf = (n, value = n) =>
      `T${n},test case start\n,send,loop,Order${",".repeat(251)}${value}\n,test case end`;
    const cases = Array.from({ length: 200 }, (_, n) => caseOf(n));
    const { id } = await saveMatrix(user, "wide.csv", [header, ...cases].join("\n"));
    await saveMatrix(user, "wide.csv", [header, caseOf(999, "many"), ...cases].join("\n"));
    await page.goto(`/scripts/edit/?id=${id}&version=1&row=453&column=F250`);
    await page.getByText("The row itself is as it was, and is now row 456").waitFor();
    await expectCursor(page, "IU456 F250");
    const isSeen = (name) =>
      cell(page, name).evaluate((element) => {
        const { x, y, width, height } = element.getBoundingClientRect();
        return document.elementFromPoint(x + width / 2, y + height / 2) === element;
      });
    expect([await cell(page, "IU456").textContent(), await isSeen("IU456"), await isSeen("IU1")]).toEqual([
      "150",
      true,
      true,
    ]);
    expect(await page.getByRole("gridcell").count()).toBeLessThan(800);
    const { problems } = await user.post("/checks", { matrix: { id }, environment: { id: environment.id } });
    await expectVerdict(page, "Cannot run in uat: 1 error");
    expect(await page.getByRole("listbox", { name: "Problems" }).textContent()).toBe(
      `row 3, F250 ${problems[0].message}`,
    );
    await inspect(page, "editor-followed");

    await page.getByLabel("Columns shown").selectOption("Hide empty columns");
    await cell(page, "B456").click();
    await choose(page, "Columns", "Freeze up to");
    await page.getByLabel("Columns shown").selectOption("Show all columns");
    await grid(page).press("End");
    await expectCursor(page, "IU456 F250");
    await expect.poll(async () => [await isSeen("IU456"), await isSeen("B456")]).toEqual([true, true]);

    await page.getByRole("link", { name: "Open version 1" }).click();
    await expectCursor(page, "IU453 F250");
    await press(page, "Control+Enter");
    await page.waitForURL(/runs\/report/);
    const run = await user.finished({ id: new URL(page.url()).searchParams.get("id") });
    expect([run.passed, run.matrix.version, run.options.range]).toEqual([1, 1, "151"]);

    const viewer = await visit({ signedIn: false });
    const { link } = await user.post("/invitations", { email: viewer.email, role: "viewer" });
    const data = { name: "Vi", email: viewer.email, password: PASSWORD, invitation: tokenIn(link) };
    await viewer.page.request.post("/api/v1/auth/sign-up", { data, failOnStatusCode: true });
    await viewer.page.goto(`/scripts/edit/?id=${id}`);
    await expectVerdict(viewer.page, "Cannot run in uat: 1 error");
    await press(viewer.page, "Delete", "x", "Enter");
    await expectCursor(viewer.page, "A3 #id");
    await expectCell(viewer.page, "A2", "T999");
    expect(await viewer.page.getByRole("button", { name: /^(Save|Run|Rows)$/ }).count()).toBe(0);
  });
});
