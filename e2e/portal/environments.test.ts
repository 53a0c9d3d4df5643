import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { freePort } from "../../test-support/ports.ts";
import {
  button,
  chooseFromMenu,
  confirm,
  dropFiles,
  goTo,
  heading,
  inspect,
  matrixOf,
  rowOf,
  usePortal,
} from "../testing/portal.ts";

const clientXml = (name, port) => `<serviceDescription>
  <type>FIX-Client</type><name>${name}</name>
  <fixClientSettings>
    <dictionaryName>FIX_4_4</dictionaryName><senderCompID>FIRM</senderCompID><targetCompID>GATEWAY</targetCompID>
    <socketConnectHost>127.0.0.1</socketConnectHost><socketConnectPort>${port}</socketConnectPort>
    <password>hunter2-secret</password>
  </fixClientSettings>
</serviceDescription>`;

describe.runIf(hasChromium())("environments", { timeout: 180_000 }, () => {
  const visit = usePortal();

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
});
