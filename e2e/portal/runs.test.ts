import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { unzipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import { packetsOf, textOf } from "../../runners/src/capture/testing/captures.ts";
import { hasChromium } from "../../test-support/needs.ts";
import { newMember } from "../../test-support/platform/accounts.ts";
import { Caller, CountingVenue, LOOP, matrixOf } from "../../test-support/platform/index.ts";
import { trade } from "../../test-support/platform/venue.ts";
import { button, confirm, heading, inspect, MARKUP, rowOf, usePortal } from "../testing/portal.ts";
import { useScratch } from "../testing/processes.ts";

const PASSES = "Sleep | #timeout: 1";
const FAILS = "send | Headline: a\nreceive | Headline: b";

const runNames = (page) =>
  page.getByRole("table", { name: "Runs" }).locator("td:nth-child(2) > a:first-child").allInnerTexts();

/** Gives a function that saves a matrix and queues it. */
async function starter(user) {
  const environment = await user.environment("lab", [LOOP]);
  return async (name, cases, request) => {
    const { id } = await user.post("/matrices", await user.upload(name, matrixOf(cases)));
    return user.post("/runs", { matrix: { id }, environment, ...request });
  };
}

describe.runIf(hasChromium())("runs", { timeout: 180_000 }, () => {
  const visit = usePortal();
  const scratch = useScratch();

  test("a run is stepped, answered, paused and stopped, and each outcome has its colour and its filter", async () => {
    const { page, user } = await visit();
    const start = await starter(user);
    await page.goto("/runs/");
    await heading(page, "No runs yet");
    await user.finished(await start("green.csv", { T1: PASSES }, { tags: ["nightly"] }));
    await user.finished(await start("yellow.csv", { T1: FAILS }));
    const venue = await CountingVenue.start();
    const down = { environment: await user.environment("down", [venue.client("gateway", "RED")]) };
    await venue.close();
    const red = await start("red.csv", { T1: "send | on: gateway | Headline: a" }, down);
    const cases = {
      quick: `${PASSES}\nsend | Headline: a`,
      asks: `AskForContinue | #description: Is ${MARKUP} open?`,
      long: "repeat | #messages_count: 100000\nSleep | #timeout: 20\nnext",
    };
    const run = await start("steered.csv", cases, { paused: true, options: { ignoreAskForContinue: false } });
    await start("behind.csv", { T1: FAILS });

    await page.goto(`/runs/report/?id=${run.id}`);
    await page.getByText("Paused before row 2.").waitFor();
    await button(page, "Step").click();
    await page.getByText("Paused before row 4.").waitFor();
    await button(page, "Continue").click();
    await page.getByText(`Is ${MARKUP} open?`).waitFor();
    await heading(page, "1 of 3 cases done");
    await inspect(page, "run-live");
    await button(page, "Continue").click();
    await heading(page, "2 of 3 cases done");

    await user.finished(red);
    await page.goto("/runs/");
    await button(page, `Pause run ${run.number}`).click();
    await rowOf(page, "steered.csv")
      .getByText(/^Paused before/)
      .waitFor();
    await rowOf(page, "behind.csv").getByText("Waiting for its turn").waitFor();
    expect(await runNames(page)).toEqual(["steered.csv", "behind.csv", "red.csv", "yellow.csv", "green.csv"]);
    await inspect(page, "runs-live");
    await button(page, `Stop run ${run.number}`).click();
    await confirm(page, "Stop the run");
    await rowOf(page, "behind.csv").getByText("Failed cases").waitFor();

    for (const [label, tone, names] of [
      ["Passed", "good", ["green.csv"]],
      ["Failed cases", "warn", ["behind.csv", "yellow.csv"]],
      ["Could not run", "bad", ["red.csv"]],
      ["Stopped", "idle", ["steered.csv"]],
    ]) {
      await button(page, label).click();
      await expect.poll(() => runNames(page), { timeout: 30_000 }).toEqual(names);
      expect(await rowOf(page, names[0]).locator(`[data-tone=${tone}]`).innerText()).toBe(label);
    }
    await page.getByLabel("Environment").selectOption("down");
    await heading(page, "No run matches");
    await page.getByRole("link", { name: "See all runs" }).click();
    await page.getByRole("link", { name: "nightly" }).click();
    await expect.poll(() => runNames(page), { timeout: 30_000 }).toEqual(["green.csv"]);
    expect(await page.getByRole("searchbox", { name: "Tag" }).inputValue()).toBe("nightly");

    // A viewer reads the same results, and is offered nothing that changes anything.
    const viewer = await newMember({ caller: () => new Caller(user.origin) }, user, "viewer");
    await page.request.post("/api/v1/auth/sign-in", { data: { email: viewer.email, password: viewer.password } });
    const changers = page.getByRole("button", { name: /^(Run|Repeat|Upload|Delete|Save)/ });
    for (const [address, text] of [
      [`/runs/report/?id=${red.id}`, "Could not run"],
      [`/runs/report/?id=${run.id}`, "The run was stopped"],
      ["/runs/", "red.csv"],
      [`/scripts/?id=${red.matrix.id}`, "All its runs"],
      ["/", "Ask a tester"],
    ]) {
      await page.goto(address);
      await page.getByText(text).first().waitFor();
      expect(await changers.count(), address).toBe(0);
    }
  });

  test("a run's traffic is captured from the run dialog, downloaded, and cleaned up", async () => {
    const { page, user } = await visit();
    const venue = await CountingVenue.start();
    onTestFinished(() => venue.close());
    const { id } = await user.list("/environments").then(([first]) => first);
    const { name, ...service } = venue.client("gateway", "ME", { password: "open-sesame" });
    await user.put(`/environments/${id}/services/${name}`, service);
    await user.post("/matrices", await user.upload("order.csv", matrixOf({ T1: trade(name, "A") })));

    await page.goto("/scripts/");
    await page.getByLabel("Select order.csv").check();
    await button(page, "Run…").click();
    await page.getByLabel("Capture traffic").check();
    await inspect(page, "capture-option");
    await button(page.getByRole("dialog"), "Run").click();
    await heading(page, "1 case passed");
    async function download(item) {
      await button(page, "Download").click();
      if (item === "Traffic") await inspect(page, "capture-download");
      const [file] = await Promise.all([
        page.waitForEvent("download"),
        page.getByRole("menuitem", { name: item }).click(),
      ]);
      return readFileSync(await file.path());
    }
    const pcap = await download("Traffic");
    expect(textOf(packetsOf(pcap))).toMatch(/554=\*{11}.*35=D.*35=8/s);
    expect(Buffer.from(unzipSync(await download("Zip"))["1-order.csv/traffic.pcap"])).toEqual(pcap);

    await user.post("/cleanups", { targets: ["trafficdump"] });
    await user.until((await user.list("/runs"))[0], ({ capture }) => !capture);
    await page.reload();
    await button(page, "Download").click();
    await page.getByRole("menuitem", { name: "No traffic capture is stored", disabled: true }).waitFor();
    await inspect(page, "capture-gone");
  });

  test("a report leads to each differing cell, opens from its zip, and its failed cases run again", async () => {
    const { page, user } = await visit({ refusals: [404] });
    const order = "type: NewOrderSingle | Symbol: ACME";
    const parties = `Sleep | #description: ${MARKUP} | #timeout: 1
       | ref: sent | PartyID: FIRM
      send | ${order} | Text: ${MARKUP} | NoPartyIDs: [sent]
       | ref: wanted | PartyID: OTHER
      receive | ${order} | Text: plain | NoPartyIDs: [wanted]`;
    const run = await user.finished(await (await starter(user))("a/b.csv", { fine: PASSES, parties }));
    const showsMarkupAsText = async () => {
      await page.getByRole("option", { name: /parties/ }).click();
      expect(await page.getByRole("row", { name: /^Failed Text plain/ }).innerText()).toContain(MARKUP);
      await page.getByRole("option", { name: /Sleep/ }).getByText(MARKUP).waitFor();
      expect(await page.locator("main img").count()).toBe(0);
    };

    await page.goto(`/runs/report/?id=${run.id}`);
    await showsMarkupAsText();
    const target = (name) => page.getByRole("link", { name }).getAttribute("href");
    const editor = `/scripts/edit/?id=${run.matrix.id}&version=1`;
    expect(await target("Text")).toBe(`${editor}&row=10&column=Text`);
    expect(await target("PartyID")).toBe(`${editor}&row=9&column=PartyID`);
    expect(await target("Stored messages")).toBe(`/messages/?run=${run.id}`);
    await inspect(page, "report-groups");

    await page.getByRole("link", { name: "PartyID" }).click();
    await page.getByRole("gridcell", { name: "OTHER", selected: true }).waitFor();
    await page.goBack();

    await button(page, "Download").click();
    const [zip] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("menuitem", { name: "Zip" }).click(),
    ]);
    const entries = Object.entries(unzipSync(readFileSync(await zip.path())));
    const files = Object.fromEntries(entries.map(([path, bytes]) => [path.split("/")[1], Buffer.from(bytes)]));
    expect(Object.keys(files).sort()).toEqual(["junit.xml", "matrix-a%2Fb.csv", "report.html", "report.json"]);
    expect(files["matrix-a%2Fb.csv"].toString()).toBe(matrixOf({ fine: PASSES, parties }));

    await button(page, "Run again").click();
    await page.getByRole("menuitem", { name: "Failed cases of version 1" }).click();
    await heading(page, "1 of 1 case failed");
    await page.getByText("only cases 2").waitFor();

    await button(page, "Delete run 2").click();
    await confirm(page, "Delete");
    await button(page, "Delete run 1").click();
    await confirm(page, "Delete");
    await heading(page, "No runs yet");
    expect(await user.list("/runs")).toEqual([]);
    await page.goto(`/runs/report/?id=${run.id}`);
    await heading(page, "Only the result is kept");
    await page.getByText("Run #1 · deleted").waitFor();

    const unzipped = join(scratch(), "report.html");
    writeFileSync(unzipped, files["report.html"]);
    await page.context().setOffline(true);
    await page.goto(pathToFileURL(unzipped).href);
    await showsMarkupAsText();
    await page.getByRole("row", { name: /PartyID row 9/ }).waitFor();
  });
});
