import { readDictionary } from "@tarpon/shared/dictionary";
import { textFile } from "@tarpon/shared/files";
import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import {
  button,
  chooseFromMenu,
  confirm,
  downloadedText,
  dropFiles,
  goTo,
  heading,
  inspect,
  MARKUP,
  rowOf,
  usePortal,
} from "../testing/portal.ts";

const SHOP = `name: Shop
fields:
  Side: { type: java.lang.Character, description: "${MARKUP}", values: { BUY: "1", SELL: "2" } }
  Price: { type: java.math.BigDecimal }
messages:
  Base: { fields: { Id: { type: java.lang.String, required: true } } }
  Order: { reference: Base, fields: { Side: { reference: Side }, Price: { reference: Price } } }
`;

const store = async (user, fileName, text) => user.succeed("POST", "/dictionaries", await user.upload(fileName, text));

async function stored(page, id, fileName = "saved") {
  const response = await page.request.get(`/api/v1/dictionaries/${id}/file`);
  return readDictionary({ name: fileName, bytes: await response.body() });
}

const outline = (page) => page.getByRole("listbox", { name: "Messages and fields" });
const option = (scope, name) =>
  scope.getByRole("option").filter({ has: scope.page().getByText(name, { exact: true }) });
const box = (page, name) => page.getByRole("textbox", { name, exact: true });
const fieldNames = (page) =>
  page.locator("[role=treegrid] [role=gridcell]:first-child > span.truncate[title]").allInnerTexts();
const checkResult = (page) => page.getByLabel("Result of the check").and(page.locator("[aria-busy=false]")).innerText();
const saved = (page, version) => page.getByRole("link", { name: `Version ${version}` }).waitFor();

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

describe.runIf(hasChromium())("dictionaries", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("the list imports, refuses, exports, restores and deletes", async () => {
    const { page, user } = await visit({ refusals: [409, 422] });
    await page.goto("/dictionaries/");
    await heading(page, "No dictionaries of your own");
    await dropFiles(page, {
      "shop.yaml": SHOP,
      "Shop.yml": SHOP,
      "broken.yaml": SHOP.replace("Character", "Charcter"),
    });
    const problems = await page.getByRole("dialog", { name: "Saved 1 dictionary file" }).innerText();
    expect(problems).toContain("broken.yaml, line 3");
    expect(problems).toContain('The dictionary shop already answers to "Shop"');
    await button(page, "Close").click();

    const exported = await downloadedText(page, () => chooseFromMenu(page, "shop", "Export as XML"));
    expect([...readDictionary(textFile("shop.xml", exported)).messages.keys()]).toEqual(["Base", "Order"]);

    const { id } = await store(user, "shop.yaml", SHOP.replace("Order:", "Quote:"));
    await page.goto(`/dictionaries/?id=${id}`);
    await button(page, "Restore version 1").click();
    await confirm(page, "Restore");
    await saved(page, 3);
    await inspect(page, "dictionaries");
    expect((await stored(page, id)).messages.has("Order")).toBe(true);

    await page.getByRole("link", { name: "Version 2" }).click();
    await option(outline(page), "Quote").click();
    await page.getByText("This is an earlier version").waitFor();
    expect(await box(page, "Name").isEditable()).toBe(false);

    await goTo(page, "Dictionaries");
    await chooseFromMenu(page, "shop", "Delete…");
    await confirm(page, "Delete");
    await heading(page, "No dictionaries of your own");
    await page.goto("/dictionaries/edit/?builtIn=FIX_9");
    await heading(page, "Could not load the dictionary");
  });

  test("a dictionary is edited by keyboard, shows its faults, and outlasts a conflict", async () => {
    const { page, user } = await visit({ refusals: [409] });
    const { id } = await store(user, "shop.yaml", SHOP);
    await page.goto(`/dictionaries/edit/?id=${id}&at=messages/Order`);
    await rowOf(page, "from Base").waitFor();
    await outline(page).focus();
    await press(page, "ArrowRight", "End", "Space", "Alt+ArrowUp", "Control+d");
    await expect.poll(() => fieldNames(page)).toEqual(["Id", "Price", "PriceCopy", "Side"]);
    await press(page, "Delete");
    await inspect(page, "dictionary-message");
    expect(await box(page, "Description").getAttribute("placeholder")).toBe(MARKUP);

    await press(page, "Enter");
    await heading(page, "Top-level field");
    await box(page, "Name").fill("Way");
    await button(page, "Order.Way").waitFor();
    await button(page, "Add value").click();
    await page.locator("input:focus").waitFor();
    await page.keyboard.type("CROSS");
    await box(page, "Text of CROSS").fill("88");
    await expect.poll(() => checkResult(page)).toBe("1 error");
    expect(await box(page, "Text of CROSS").getAttribute("aria-invalid")).toBe("true");
    await page.getByLabel("Result of the check").click();
    await page.getByRole("listbox", { name: "Problems" }).getByText('The value "CROSS" of "Way"').waitFor();
    await inspect(page, "dictionary-fault");
    await press(page, "Control+s");
    await page.getByRole("dialog", { name: "Not saved" }).getByText("CROSS").waitFor();
    await button(page, "Close").click();
    await button(page, "Undo").click();
    await box(page, "Text of CROSS").fill("8");
    await press(page, "Control+z", "Control+y");
    await expect.poll(() => checkResult(page)).toBe("No problems");
    await page.getByLabel("Validator").selectOption("FIX");
    await page.getByRole("listbox", { name: "Problems" }).getByText("needs the message Logon").waitFor();

    await page.goBack();
    await expect.poll(() => fieldNames(page)).toEqual(["Id", "Price", "Way"]);
    await goTo(page, "Runs");
    await button(page.getByRole("alertdialog", { name: "Leave without saving?" }), "Cancel").click();

    await store(user, "shop.yaml", `${SHOP}  Theirs: {}\n`);
    await button(page, "Save").click();
    await page.getByRole("dialog", { name: "shop has changed since you opened it" }).waitFor();
    await button(page, "Make mine the latest").click();
    await saved(page, 3);
    const { fields } = (await stored(page, id)).messages.get("Order");
    expect(Array.from(fields.values(), ({ name, required }) => [name, required])).toEqual([
      ["Id", true],
      ["Price", true],
      ["Way", false],
    ]);
    expect([...fields.get("Way").values.keys()]).toEqual(["BUY", "SELL", "CROSS"]);
  });

  test("a built-in dictionary gains a tag, and is saved as one that matrices can use", async () => {
    const { page, user } = await visit();
    await page.goto("/dictionaries/");
    await page.getByRole("link", { name: "FIX_5_0_SP2" }).click();
    await button(page, /^Fields/).click();
    expect(await outline(page).getByRole("option").count()).toBeLessThan(60);
    await button(page, "New field").click();
    await page.getByRole("dialog").getByLabel("Name").fill("DeskCode");
    await box(page, "Tag").fill("54");
    await press(page, "Enter");
    await page.getByText("This is the tag of Side.").waitFor();
    await box(page, "Tag").fill("9001");
    await press(page, "Enter");
    await heading(page, "Top-level field");

    await page.getByRole("searchbox").fill("35=D");
    await press(page, "Enter");
    await button(page, "Add field").click();
    await page.getByRole("dialog").getByRole("searchbox").fill("9001");
    await press(page, "Enter");
    await rowOf(page, "DeskCode").waitFor();

    await button(page, "Save as…").click();
    await page.getByRole("dialog").getByLabel("Name").fill("Venue");
    await press(page, "Enter");
    await saved(page, 1);
    await rowOf(page, "DeskCode").waitFor();
    await button(page, "Dictionary properties").click();
    expect(await box(page, "Root name").inputValue()).toBe("Venue_FIX_5_0_SP2");

    const settings = { dictionaryName: "Venue" };
    const environment = await user.environment("Test", [{ name: "loop", type: "Loopback-Service", settings }]);
    const rows = ["test case start,,,", "send,loop,NewOrderSingle,D7", "test case end,,,"];
    const matrix = await user.upload("m.csv", ["#action,#service_name,#message_type,DeskCode", ...rows].join("\n"));
    const check = await user.succeed("POST", "/checks", { matrix, environment });
    expect(check.problems).toEqual([]);
  });

  test("a new dictionary gains an heir, which overrides a field and outlives its parent", async () => {
    const { page } = await visit();
    await page.goto("/dictionaries/");
    const create = async (label, name) => {
      await button(page, label).click();
      await page.getByRole("dialog").getByLabel("Name").fill(name);
      await button(page, "Create").click();
      await heading(page, name);
    };
    await create("New dictionary", "Tickets");
    await create("New message", "Base");
    for (const name of ["Id", "Seat"]) {
      await button(page, "Add field").click();
      await page.getByRole("dialog").getByRole("searchbox").fill(name);
      await button(page, "New field of its own").click();
    }
    await rowOf(page, "Seat").dragTo(rowOf(page, /^Id/));
    await create("New message", "Heir");
    await button(page, "Choose the parent").click();
    await button(page, "Choose").click();
    await expect.poll(() => fieldNames(page)).toEqual(["Seat", "Id"]);
    await rowOf(page, "Seat").click();
    await button(page, "Override here").click();
    await page.getByRole("combobox", { name: "Type" }).selectOption("Integer");

    await option(outline(page), "Base").click();
    await press(page, "Delete");
    await page.getByText("Heir will no longer inherit from it.").waitFor();
    await confirm(page, "Delete");
    await button(page, "Save").click();
    await saved(page, 2);
    const { messages } = await stored(page, new URL(page.url()).searchParams.get("id"));
    expect([...messages.keys()]).toEqual(["Heir"]);
    expect([...messages.get("Heir").fields.values()]).toMatchObject([{ name: "Seat", type: "Integer" }]);
  });

  test("a viewer reads a dictionary, and is offered no change", async () => {
    const [{ user }, { page, ...viewer }] = [await visit(), await visit()];
    const { id } = await store(user, "shop.yaml", SHOP);
    const { link } = await user.post("/invitations", { email: viewer.email, role: "viewer" });
    await viewer.user.post("/auth/accept-invitation", { token: link.split("#")[1] });
    await page.goto(`/dictionaries/edit/?id=${id}&at=messages/Order/Side`);
    await page.getByRole("treegrid").focus();
    await press(page, "Delete", "n");
    expect(await fieldNames(page)).toEqual(["Id", "Side", "Price"]);
    expect(await page.getByRole("button", { name: /^(Save|New|Add|Delete|Choose|Override|Undo)/ }).count()).toBe(0);
    expect(await page.locator("input:read-write:not([type=search]), [type=checkbox]:enabled").count()).toBe(0);
  });

  test("a QuickFIX FIX 5 file keeps the workspace's FIXT when it is saved", async () => {
    const { page, user } = await visit();
    const field = (name, number) => `<fields><field name="${name}" number="${number}" type="STRING"/></fields>`;
    const envelope = '<header><field name="Gate"/></header><trailer><field name="Gate"/></trailer>';
    await store(user, "fixt.xml", `<fix type="FIXT" major="1" minor="1">${envelope}${field("Gate", 9000)}</fix>`);
    const { id } = await store(user, "venue.xml", `<fix major="5" minor="0">${field("Desk", 9001)}</fix>`);
    await page.goto(`/dictionaries/edit/?id=${id}`);
    await box(page, "Description").fill("The venue");
    await press(page, "Control+s");
    await saved(page, 2);
    expect([...(await stored(page, id)).messages.get("header").fields.keys()]).toEqual(["Gate"]);
  });
});
