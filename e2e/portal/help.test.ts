import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { button, heading, inspect, MARKUP, rowOf, usePortal } from "../testing/portal.ts";

async function copied(page, label) {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate(() => navigator.clipboard.writeText(""));
  await button(page, label).click();
  const read = () => page.evaluate(() => navigator.clipboard.readText());
  await expect.poll(read).not.toBe("");
  return (await read()).split(/\r?\n/).map((line) => line.split("\t"));
}

describe.runIf(hasChromium())("help", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("the reference opens without a dictionary, and an example is copied", async () => {
    const { page } = await visit();
    await page.goto("/help/");
    await page.getByRole("option").filter({ hasText: "Waits up to #timeout" }).first().click();
    await heading(page, "receive");
    expect(page.workers()).toEqual([]);
    await inspect(page, "help-action");
    const [header, , second] = await copied(page, "Copy for a spreadsheet");
    expect(second[header.indexOf("ClOrdID")]).toBe("${o.ClOrdID}");

    await page.getByRole("link", { name: "#service_name" }).click();
    await heading(page, "#service_name");
    await page.goBack();
    await heading(page, "receive");
    await page.reload();
    await heading(page, "receive");

    await page.goto("/help/?search=ExpireDate");
    await page.getByRole("cell", { name: "20250201" }).waitFor();
    await page.getByRole("searchbox").fill("fix client");
    await heading(page, "Required settings");
    await page.getByRole("searchbox").fill("no such thing at all");
    await page.getByText("Nothing matches.").waitFor();
  });

  test("Back undoes a link that the router is still rendering", async () => {
    const { page } = await visit();
    await page.goto("/help/?entry=action%2Freceive");
    await heading(page, "receive");
    const devtools = await page.context().newCDPSession(page);
    await devtools.send("Emulation.setCPUThrottlingRate", { rate: 4 });
    for (const millis of [0, 10, 20, 40, 60, 90, 130]) {
      await page.getByRole("link", { name: "#service_name" }).evaluate((link, delay) => {
        link.click();
        setTimeout(() => history.back(), delay);
        return new Promise((resolve) => addEventListener("popstate", () => resolve(), { once: true }));
      }, millis);
      await heading(page, "receive");
    }
    expect(page.url()).toContain("entry=action%2Freceive");
  });

  test("a message is found by its type, shows its tree, and gives its header row", async () => {
    const { page } = await visit();
    await page.goto("/help/?search=35%3DD&in=FIX_4_4");
    await heading(page, "NewOrderSingle");
    await rowOf(page, "Parties").click();
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("ArrowRight");
    await rowOf(page, "PartyIDSource").waitFor();
    await inspect(page, "help-message");
    const [required] = await copied(page, "Copy required fields");
    expect(required.slice(-6)).toEqual(["ClOrdID", "Symbol", "Side", "TransactTime", "OrderQty", "OrdType"]);
    expect((await copied(page, "Copy all fields"))[0]).toEqual(
      expect.arrayContaining(["#action", "NoPartyIDs", "Price"]),
    );

    await rowOf(page, "PartyIDSource").dblclick();
    await page.getByText("tag 447").waitFor();
    await inspect(page, "help-field");
    await page.getByRole("link", { name: "Open in the editor" }).click();
    expect(await page.getByRole("textbox", { name: "Name", exact: true }).inputValue()).toBe("PartyIDSource");
  });

  test("the workspace's dictionaries are searched, and their text stays text", async () => {
    const { page, user } = await visit();
    const type = "java.lang.String";
    const messages = { Ticket: { description: MARKUP, fields: { "@SUM(A1)": { type }, Seat: { type } } } };
    const upload = await user.upload("cinema.json", JSON.stringify({ name: "Cinema", messages }));
    await user.succeed("POST", "/dictionaries", upload);
    await page.goto("/help/?search=ticket");
    await page.getByRole("article").getByText(MARKUP).waitFor();
    await page.getByLabel("With system columns").uncheck();
    expect((await copied(page, "Copy all fields"))[0]).toEqual([" @SUM(A1)", "Seat"]);
  });
});
