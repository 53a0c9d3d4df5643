import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { newMember } from "../../test-support/platform/accounts.ts";
import { Caller, LOOP } from "../../test-support/platform/index.ts";
import {
  button,
  chooseFromMenu,
  confirm,
  downloadedText,
  heading,
  inspect,
  MARKUP,
  PASSWORD,
  rowOf,
  usePortal,
} from "../testing/portal.ts";
import { startRunner } from "../testing/runner.ts";

const sectionsOf = (page) => page.getByRole("navigation", { name: "Configuration" }).getByRole("link");
const open = (page, section) => sectionsOf(page).filter({ hasText: section }).click();
const saved = (page) => button(page, "Discard").waitFor({ state: "detached" });

describe.runIf(hasChromium())("configuration", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("an API key is made by keyboard, works, and stops working once revoked", async () => {
    const { page, url } = await visit();
    await page.goto("/configuration/api-keys/");
    await heading(page, "No API keys yet");
    await button(page, "New key").press("Enter");
    await page.locator("input[name=name]:focus").waitFor();
    await page.keyboard.type("Nightly");
    await page.keyboard.press("Enter");
    const key = await page.getByRole("dialog", { name: "Copy your new key" }).locator("code").first().innerText();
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

  test("settings are checked, guarded and saved past another admin's, and the audit log tells of it", async () => {
    const { page, user, email } = await visit();
    await page.goto("/configuration/");
    await page.getByLabel("Name").fill(MARKUP);
    await page.getByLabel("Side by side").fill("17");
    await page.getByLabel("Store session messages").uncheck();
    await page.getByLabel("Message types to leave out").fill("Heartbeat\nNews");
    await page.keyboard.press("Control+s");
    await page.getByText("Must be a whole number from 1 to 16.").waitFor();
    await inspect(page, "settings");
    await page.keyboard.press("Backspace");
    await open(page, "Status");
    await button(page.getByRole("alertdialog"), "Cancel").click();
    await user.patch("/settings", { precision: "0.01" });
    await button(page, "Save").click();
    await saved(page);
    await button(page, `Account, ${MARKUP}`).waitFor();
    expect(await user.get("/settings")).toMatchObject({
      parallelRuns: 1,
      precision: "0.01",
      storeAdminMessages: false,
      excludedMessages: ["Heartbeat", "News"],
    });

    const { id } = await user.environment("lab", [LOOP]);
    await open(page, "Logging");
    await page.getByLabel("Level of loop").selectOption("DEBUG");
    await page.getByLabel("Runners", { exact: true }).selectOption("ERROR");
    await button(page, "Save").click();
    await saved(page);
    expect((await user.get("/settings")).runnerLogLevel).toBe("ERROR");
    await expect.poll(() => user.list(`/environments/${id}/services`)).toMatchObject([{ logLevel: "DEBUG" }]);

    await open(page, "Audit log");
    await rowOf(page, "Rename the workspace").filter({ hasText: MARKUP }).waitFor();
    await page.getByLabel("Priority").selectOption("WARN");
    await rowOf(page, "Rename the workspace").waitFor({ state: "detached" });
    await page.getByLabel("Who").selectOption({ label: email });
    await rowOf(page, "parallelRuns: 4 to 1").click();
    await page.getByText("PATCH /settings").waitFor();
    await inspect(page, "audit");
    await page.getByLabel("Until").fill("2020-01-31");
    await page.reload();
    await heading(page, "No entry matches");

    await open(page, "Status");
    await page.getByText("All is well").waitFor();
    expect(await page.getByRole("meter", { name: "Environments" }).innerText()).toContain("2 of 200");
    await inspect(page, "status");
  });

  test("a cleanup and a shorter retention both spell out what goes, and ask", async () => {
    const { page, user } = await visit();
    await user.post("/matrices", await user.upload("old.csv", "#action\n"));
    await page.goto("/configuration/cleanup/");
    await button(page, "Clean up now…").click();
    await page.getByRole("checkbox", { name: "Test scripts" }).check();
    await page.getByLabel("Age", { exact: true }).selectOption("0");
    await button(page, "Continue").click();
    await page.getByText("Test scripts last changed any time until now, with all their versions.").waitFor();
    await confirm(page, "Remove");
    await page.getByText("Removed 1 test script.").waitFor();
    expect(await user.list("/matrices")).toEqual([]);

    await page.getByLabel("Reports").fill("30");
    await page.keyboard.press("Enter");
    await page.getByText("The reports of runs that finished more than 30 days ago.").waitFor();
    expect((await user.get("/settings")).retentionDays.reports).toBeNull();
    await confirm(page, "Save and remove");
    expect((await user.get("/settings")).retentionDays.reports).toBe(30);
    await inspect(page, "cleanup");
  });

  test("the ranking tells what marks have taught it, gives them as a zip, and is reset", async () => {
    const { page, user } = await visit();
    const run = await user.run({
      T1: `send | Headline: a | URLLink: stale
        send | Headline: b | URLLink: fresh
        receive | Headline: a | URLLink: fresh | #timeout: 30`,
    });
    const [{ actions }] = (await user.get(`/runs/${run.id}/reports/json`)).cases;
    const [usual, marked] = actions[2].diagnosis.candidates;
    const lessonOf = ({ fields }) => rowOf(page, `${fields.find(({ status }) => status === "FAILED").name} differs`);
    await user.put(`/runs/${run.id}/cases/1/actions/2/mark`, { messageId: marked.messageId });
    await page.goto("/configuration/ranking/");
    await page.getByText("1 mark in 1 run").waitFor();
    await lessonOf(marked).getByText("times likelier").waitFor();
    await lessonOf(usual).getByText("times less likely").waitFor();
    await inspect(page, "ranking");
    const zip = await downloadedText(page, () => button(page, "Download training zip").click());
    expect(zip).toContain("1-matrix.csv/checked.json");
    await button(page, "Reset…").click();
    await confirm(page, "Reset");
    await heading(page, "No marks yet");
    expect(await user.get("/ranking")).toMatchObject({ marks: 0, model: null });
  });

  test("an invited viewer can read every section offered and change none, and is promoted, and leaves", async () => {
    const { page, user } = await visit({ refusals: [409] });
    const guest = await visit();
    await page.goto("/configuration/members/");
    await button(page, "Invite").click();
    await page.getByLabel("Email").fill(guest.email);
    await page.getByLabel("Role").selectOption("viewer");
    await button(page, "Send invitation").click();
    const link = await page.getByRole("dialog").locator("code").innerText();
    await button(page, "Done").click();
    await rowOf(page, guest.email).waitFor();
    await inspect(page, "members");
    await guest.user.post("/auth/accept-invitation", { token: link.split("#")[1] });

    await guest.page.goto("/configuration/audit/");
    await heading(guest.page, "Only admins can see this");
    const shown = {
      Settings: "Precision",
      Members: "(you)",
      Runners: "Hosted",
      Notifications: "Recipients",
      Logging: "Single",
      Ranking: "No marks yet",
      Cleanup: "none",
    };
    expect(await sectionsOf(guest.page).allInnerTexts()).toEqual([...Object.keys(shown), "Status", "Your account"]);
    for (const [section, text] of Object.entries(shown)) {
      await open(guest.page, section);
      await guest.page.locator("main").getByText(text).last().waitFor();
      const changers = "input:read-write, textarea:read-write, [type=checkbox]:enabled, button:not([aria-haspopup])";
      expect(await guest.page.locator("main").locator(changers).count(), section).toBe(0);
    }

    const other = await newMember({ caller: () => new Caller(user.origin) }, user, "tester");
    await user.post("/invitations", { email: "late@example.test" });
    await page.reload();
    await chooseFromMenu(page, other.email, "Remove");
    await confirm(page, "Remove");
    await chooseFromMenu(page, "late@example.test", "Withdraw");
    await confirm(page, "Withdraw");
    expect(await user.list("/invitations")).toEqual([]);
    await chooseFromMenu(page, (await user.get("/me")).user.email, "Leave");
    await button(page.getByRole("alertdialog"), "Leave").click();
    await page.getByRole("alert").getByText("admin").waitFor();
    await page.keyboard.press("Escape");
    await chooseFromMenu(page, guest.email, "Change role");
    await page.getByLabel("Role", { exact: true }).selectOption("tester");
    await button(page, "Change role").click();
    await rowOf(page, guest.email).getByText("Tester").waitFor();
    await open(guest.page, "Members");
    await chooseFromMenu(guest.page, guest.email, "Leave");
    await button(guest.page.getByRole("alertdialog"), "Leave").click();
    await guest.page.waitForURL("/");
    expect(await user.list("/members")).toHaveLength(1);
  });

  test("a runner starts by the command shown, logs, and ends when it is revoked", async () => {
    const { page, user } = await visit();
    await page.goto("/configuration/runners/");
    await button(page, "Add a runner").click();
    await page.getByLabel("Name").fill("office");
    await page.keyboard.press("Enter");
    const command = await page.getByText(/^TARPON_RUNNER_TOKEN=/).innerText();
    const [, token, words] = /^TARPON_RUNNER_TOKEN=(\S+) tarpon (.*)/.exec(command);
    const ended = startRunner(token, words.split(" "));
    await page.getByText("It has connected.").waitFor();
    await inspect(page, "runner-token");
    await button(page, "Done").click();
    await page.getByRole("link", { name: "office" }).click();
    await rowOf(page, "INFO").first().waitFor();
    await page.goBack();

    await chooseFromMenu(page, "office", "Revoke");
    await confirm(page, "Revoke");
    expect((await ended).code).not.toBe(0);
    await rowOf(page, "Revoked").waitFor();
    await inspect(page, "runners");
    await chooseFromMenu(page, "office", "New token");
    await confirm(page, "Replace the token");
    expect(await page.getByText(/^TARPON_RUNNER_TOKEN=/).innerText()).not.toBe(command);
    await button(page, "Done").click();
    await chooseFromMenu(page, "office", "Delete");
    await confirm(page, "Delete");
    expect(await user.list("/runners")).toMatchObject([{ kind: "hosted" }]);
  });

  test("a runner is recorded for a run and for a time, and its profile downloads", async () => {
    const { page, user } = await visit();
    async function record(span) {
      await button(page, "Record a runner").click();
      await page.getByLabel("For", { exact: true }).selectOption({ label: span });
      await button(page, "Start recording").click();
    }
    await page.goto("/configuration/flight-recorder/");
    await heading(page, "No recordings yet");
    await record("Its next run");
    await heading(page, "Waiting for the runner's next run");
    await user.run({ T1: "send | Headline: a\nSleep | #timeout: 300" });
    await page
      .getByRole("table", { name: "Functions" })
      .getByText(/^(runners|shared)\/src\//)
      .first()
      .waitFor();
    await page.getByRole("img", { name: /Sent: at most [1-9]/ }).waitFor();
    await inspect(page, "flight-recording");
    const profile = await downloadedText(page, () => button(page, /^CPU profile/).click());
    expect(JSON.parse(profile).nodes[0].callFrame.functionName).toBe("(root)");

    await page.getByRole("link", { name: "All recordings" }).click();
    await record("10 minutes");
    await page.getByRole("img", { name: /^Resident: at most/ }).waitFor();
    await button(page, "Stop").click();
    await button(page, "Delete").click();
    await confirm(page, "Delete");
    await rowOf(page, "Recording 1").getByRole("link", { name: "Run 1" }).waitFor();
    expect(await user.list("/flight-recordings")).toMatchObject([{ number: 1 }]);
    await inspect(page, "flight-recordings");
  });

  test("a user changes their password, and makes and opens another workspace", async () => {
    const { page, url, email } = await visit({ refusals: [403] });
    await page.goto("/configuration/account/");
    await page.getByLabel("Current password").fill("not the password");
    await page.getByLabel("New password", { exact: true }).fill("a better password");
    await page.getByLabel("New password, again").fill("a better password");
    await page.keyboard.press("Enter");
    await page.locator("main").getByRole("alert").waitFor();
    await page.getByLabel("Current password").fill(PASSWORD);
    await page.keyboard.press("Enter");
    await page.getByText("Changed your password.").waitFor();
    await new Caller(url).post("/auth/sign-in", { email, password: "a better password" });

    await button(page, "New workspace").click();
    await page.getByLabel("Name").fill("Rates");
    await page.keyboard.press("Enter");
    await rowOf(page, "Rates").waitFor();
    await inspect(page, "account");
    await button(page, "Open Rates").click();
    await page.waitForURL("/");
    await button(page, "Account, Rates").waitFor();
  });
});
