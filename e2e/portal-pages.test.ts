import { describe, expect, test } from "vitest";
import { hasChromium } from "../test-support/needs.ts";
import { freePort } from "../test-support/ports.ts";
import {
  button,
  chooseFromMenu,
  downloadedText,
  dropFiles,
  goTo,
  inspect,
  rowOf,
  usePortal,
} from "./testing/portal.ts";

const MARKUP = "<img src=x onerror=alert(1)>";

const matrixOf = (...cases) =>
  [
    "#id,#description,#action,#service_name,#message_type,#timeout,Price,firstArg,secondArg",
    ...cases.flatMap(([start, row]) => [`${start},test case start`, `,,${row}`, ",,test case end"]),
  ].join("\n");

const clientXml = (name, port) => `<serviceDescription>
  <type>FIX-Client</type><name>${name}</name>
  <fixClientSettings>
    <dictionaryName>FIX_4_4</dictionaryName><senderCompID>FIRM</senderCompID><targetCompID>GATEWAY</targetCompID>
    <socketConnectHost>127.0.0.1</socketConnectHost><socketConnectPort>${port}</socketConnectPort>
    <password>hunter2-secret</password>
  </fixClientSettings>
</serviceDescription>`;

const DICTIONARY = `<dictionary xmlns="http://exactprosystems.com/dictionary" name="Quotes">
  <fields><field name="Bid" id="bid" type="java.math.BigDecimal"/></fields>
  <messages><message name="Quote" id="quote"><field name="Bid" reference="bid"/></message></messages>
</dictionary>`;

const heading = (page, name) => page.getByRole("heading", { name }).waitFor();

async function confirm(page, action) {
  await button(page.getByRole("alertdialog"), action).click();
  await page.getByRole("alertdialog").waitFor({ state: "detached" });
}

describe.runIf(hasChromium())("the portal's pages", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("a dropped matrix shows its problems by row and column, and runs once it is mended", async () => {
    const { page } = await visit({ refusals: [422] });
    await page.request.post("/api/v1/demo", { failOnStatusCode: true });
    await page.goto("/scripts/");
    const faulty = matrixOf(["one,", "send,buyer,NewOrderSingel"], ["two,", "send,buyer,NewOrderSingle,,cheap"]);
    await dropFiles(page, { "orders.csv": faulty });
    const problems = page.getByRole("list", { name: "Problems" });
    expect(await problems.innerText()).toMatch(/row 3, column #message_type\s+.*Did you mean "NewOrderSingle"/);
    expect(await problems.innerText()).toContain("row 6, column Price");
    await button(page, "Close details").click();
    await problems.waitFor({ state: "detached" });
    await button(page, "Run orders.csv").click();
    await problems.waitFor();
    await inspect(page, "scripts-problems");

    const mended = matrixOf([`one,${MARKUP}`, "Sleep,,,1"], ["two,Never chosen", "Sleep,,,1"]);
    await dropFiles(page, { "orders.csv": mended });
    await page.getByText("Ready to run in demo").waitFor();
    await page.getByText(MARKUP).waitFor();
    await page.getByText("NewOrderSingel").waitFor({ state: "detached" });
    await inspect(page, "scripts");
    expect(await downloadedText(page, () => chooseFromMenu(page, "orders.csv", "Download"))).toBe(mended);

    await chooseFromMenu(page, "orders.csv", "Run with options");
    await page.getByLabel("Cases").fill("9");
    await button(page.getByRole("dialog", { name: "Run orders.csv" }), "Run").click();
    await page.getByRole("dialog").getByRole("list", { name: "Problems" }).waitFor();
    expect(await page.getByText("is not in range").count()).toBe(1);
    await inspect(page, "run-options");
    await page.getByLabel("Cases").fill("1");
    await page.getByLabel("Cases").press("Enter");
    const cases = page.getByRole("listbox", { name: "Cases" });
    expect(await cases.innerText()).toContain(MARKUP);
    expect(await cases.innerText()).not.toContain("Never chosen");

    await goTo(page, "Test scripts");
    await page.getByRole("link", { name: "orders.csv" }).click();
    await page.getByText("Ready to run in demo").waitFor();
    await chooseFromMenu(page, "orders.csv", "Delete");
    await inspect(page, "confirm");
    await confirm(page, "Delete");
    await rowOf(page, "orders.csv").waitFor({ state: "detached" });
  });

  test("a run shows its progress, and can be stopped", async () => {
    const { page } = await visit();
    await page.goto("/scripts/");
    await heading(page, "No test scripts yet");
    await inspect(page, "scripts-empty");
    const slow = matrixOf(
      ["quick,Ends at once", "Sleep,,,1"],
      ["unequal,Compares two different texts", "Compare,,,,,a,b"],
      ["slow,Sleeps for ten minutes", "Sleep,,,600000"],
    );
    await dropFiles(page, { "slow.csv": slow });
    await button(page, "Run slow.csv").click();
    await heading(page, "2 of 3 cases done");
    await expect
      .poll(() => page.getByRole("list", { name: "Latest cases" }).innerText(), { timeout: 30_000 })
      .toMatch(/Running\s+slow.*Failed\s+unequal.*Passed\s+quick/s);
    await inspect(page, "run-live");

    await goTo(page, "Runs");
    await rowOf(page, "1 passed, 1 failed, 1 to go").waitFor();
    await inspect(page, "runs-live");
    await button(page, "Stop").click();
    await confirm(page, "Stop the run");
    await rowOf(page, "Stopped").waitFor();
  });

  test("services are imported past a bad file, and a refused connection makes the run red", async () => {
    const { page } = await visit({ refusals: [422] });
    await page.goto("/environments/");
    await button(page, "New environment").click();
    await page.getByLabel("Name").fill("uat");
    await button(page, "Create").click();
    await heading(page, "No services in uat");
    await inspect(page, "environment-empty");

    await dropFiles(page, { "bad.xml": clientXml("bad", "many"), "good.xml": clientXml("gateway", await freePort()) });
    const outcome = page.getByRole("dialog", { name: "Saved 1 service" });
    expect(await outcome.innerText()).toMatch(/bad\.xml, line 5.*socketConnectPort/s);
    await inspect(page, "import-problems");
    await page.keyboard.press("Escape");
    await page.getByRole("link", { name: "gateway" }).click();
    await page.getByText("password", { exact: true }).waitFor();
    expect(await page.content()).not.toContain("hunter2");
    await inspect(page, "environment");

    await goTo(page, "Test scripts");
    await heading(page, "No test scripts yet");
    await dropFiles(page, { "ping.csv": matrixOf(["ping,", "send,gateway,Heartbeat"]) });
    await button(page, "Run ping.csv").click();
    await page
      .locator(".tarpon-report")
      .getByText(/refused/i)
      .first()
      .waitFor({ timeout: 60_000 });
    await inspect(page, "report-not-run");
    await goTo(page, "Runs");
    expect(await rowOf(page, "ping.csv").locator("[data-tone=bad]").innerText()).toBe("Could not run");
    await inspect(page, "runs-not-run");

    await goTo(page, "Environments");
    await chooseFromMenu(page, "gateway", "Delete");
    await confirm(page, "Delete");
    await heading(page, "No services in uat");
    await chooseFromMenu(page, "uat", "Delete");
    await confirm(page, "Delete");
    await heading(page, "No services in default");
  });

  test("a dictionary is imported with the file chooser, and a broken one is refused by line", async () => {
    const { page } = await visit({ refusals: [422] });
    await page.goto("/dictionaries/");
    await heading(page, "No dictionaries of your own");
    await inspect(page, "dictionaries-empty");
    const choose = async (name, text) => {
      const [chooser] = await Promise.all([
        page.waitForEvent("filechooser"),
        button(page, "Import dictionaries").click(),
      ]);
      await chooser.setFiles({ name, mimeType: "text/xml", buffer: Buffer.from(text) });
    };
    await choose("quotes.xml", DICTIONARY.replace('reference="bid"', 'reference="ask"'));
    expect(await page.getByRole("dialog", { name: "Nothing was saved" }).innerText()).toContain("quotes.xml, line 3");
    await button(page, "Close").click();
    await choose("quotes.xml", DICTIONARY);
    await rowOf(page, "quotes.xml").waitFor();
    await inspect(page, "dictionaries");
  });

  test("an API key is made by keyboard, works, and stops working once revoked", async () => {
    const { page, url } = await visit();
    await page.goto("/api-keys/");
    await heading(page, "No API keys yet");
    await button(page, "New key").press("Enter");
    await page.locator("input[name=name]:focus").waitFor();
    await page.keyboard.type("Nightly");
    await inspect(page, "api-key-new");
    await page.keyboard.press("Enter");
    const key = await page.getByRole("dialog", { name: "Copy your new key" }).locator("code").first().innerText();
    await inspect(page, "api-key-made");
    await page.keyboard.press("Escape");
    await page.locator("button:focus", { hasText: "New key" }).waitFor();

    const callWithKey = () => fetch(`${url}/api/v1/me`, { headers: { authorization: `Bearer ${key}` } });
    expect(await (await callWithKey()).json()).toMatchObject({ role: "tester" });
    await rowOf(page, "Nightly").waitFor();
    await inspect(page, "api-keys");
    await button(page, "Revoke Nightly").click();
    await confirm(page, "Revoke");
    expect((await callWithKey()).status).toBe(401);
  });

  test("a lost server, a wrong link and an ended session each say so", async () => {
    const { page } = await visit({ refusals: [401, 404, "ERR_CONNECTION_REFUSED"] });
    await page.route("**/api/v1/runs?*", (route) => route.abort("connectionrefused"));
    await page.goto("/runs/");
    await page.getByText("The server cannot be reached").waitFor();
    await inspect(page, "unreachable");
    await page.unrouteAll();
    await heading(page, "No runs yet");
    await inspect(page, "runs-empty");

    await page.goto("/nowhere/");
    await heading(page, "Page not found");
    await inspect(page, "not-found");
    await page.goto(`/runs/report/?id=${crypto.randomUUID()}`);
    await heading(page, "No such run");

    await page.context().clearCookies();
    await goTo(page, "API keys");
    await heading(page, "Sign in");
    expect(new URL(page.url()).searchParams.get("next")).toBe("/api-keys/");
  });
});
