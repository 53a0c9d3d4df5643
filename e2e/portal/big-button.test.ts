import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { textFile, unzip, zip } from "@tarpon/shared/files";
import { writeServiceFile } from "@tarpon/shared/services";
import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { newMember } from "../../test-support/platform/accounts.ts";
import { Caller, eventually, LOOP, matrixOf } from "../../test-support/platform/index.ts";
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
import { useScratch } from "../testing/processes.ts";

const FILES = {
  "svc/loop.xml": Buffer.from(writeServiceFile(LOOP).bytes).toString(),
  "m/logon.csv": matrixOf({ T1: "send | Headline: a\nreceive | Headline: a" }),
  "m/orders.csv": matrixOf({
    T1: "Sleep | #timeout: 1",
    T2: "send | Headline: a\nreceive | Headline: b | #timeout: 1",
  }),
  "m/typo.csv": matrixOf({ T1: "sned | Headline: a" }),
  "m/soak.csv": matrixOf({ T1: "Sleep | #timeout: 600000" }),
};

const libraryOf = (...rows) =>
  [
    "item,name,path,services,start_mode,tags,range,execute_on_failed,skip_optional",
    "Executor List",
    "Executor,london,,,,,,,y",
    ...rows,
    "Service List,venue,,,LIST",
    "Service,,svc/loop.xml",
  ].join("\n");

const NIGHTLY = libraryOf(
  "Script List,smoke,,venue,,quick",
  "Script,,m/logon.csv,,,,1",
  `Script List,${MARKUP},,venue`,
  "Script,,m/orders.csv",
  "Script,,m/typo.csv,,,,,skip",
  "Script,,m/soak.csv",
);

const zipOf = (texts) => Buffer.from(zip(Object.entries(texts).map(([name, text]) => textFile(name, text))));

const save = async (user, name, csv) =>
  user.post("/libraries", { files: [await user.upload("all.zip", zipOf({ [`${name}.csv`]: csv, ...FILES }))] });

const pick = (page, files) =>
  page
    .locator("input[type=file]:not([webkitdirectory])")
    .setInputFiles(Object.entries(files).map(([name, bytes]) => ({ name, mimeType: "", buffer: Buffer.from(bytes) })));

/** Only the browser itself can make a drag that holds a folder. */
async function dropFolder(page, folder) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 600, y: 400, data });
  }
}

const openTab = (page, tabs, name) => page.getByRole("navigation", { name: tabs }).getByRole("link", { name }).click();
const result = (page, text) =>
  page.getByRole("status", { name: "Result" }).getByText(text, { exact: true }).waitFor({ timeout: 90_000 });
const rowTexts = async (page, table) =>
  (await page.getByRole("table", { name: table }).locator("tbody tr").allInnerTexts()).map((text) =>
    text.replace(/\s+/g, " ").trim(),
  );

async function choose(page, menu, item) {
  await button(page, menu).click();
  await page.getByRole("menuitem", { name: item }).click();
}

describe.runIf(hasChromium())("the Big Button section", { timeout: 180_000 }, () => {
  const visit = usePortal();
  const scratch = useScratch();

  function folderOf(texts) {
    const folder = join(scratch(), "pack");
    for (const [path, text] of Object.entries(texts)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    return folder;
  }

  test("a library arrives as a folder, a CSV with a zip or one zip, and its faults stand beside their rows", async () => {
    const { page, user } = await visit({ refusals: [422] });
    await user.patch("/workspace", { name: "A workspace whose name takes all of the room that it may" });
    await page.goto("/runs/");
    await goTo(page, "Big Button");
    await heading(page, "No libraries yet");
    const sections = page.getByRole("navigation", { name: "Sections" });
    expect(await sections.evaluate(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth)).toBe(0);
    const dialog = page.getByRole("dialog");

    await button(page, "Add the example").click();
    await button(dialog, "Upload").click();
    await heading(page, "example");
    expect(await user.list("/libraries")).toMatchObject([{ errors: 0, counts: { scripts: 3, executors: 2 } }]);
    await chooseFromMenu(page, "example", "Delete");
    await confirm(page, "Delete");
    await heading(page, "No libraries yet");

    await dropFiles(page, {
      "nightly.csv": libraryOf("Scrip List,smoke", `Script List,${MARKUP},,,,,,explode`, "Script,,m/gone.csv"),
    });
    await button(dialog, "Upload").click();
    const faultOfRow = (number) => page.getByRole("listitem").filter({ hasText: `Row ${number}` });
    await faultOfRow(4).getByText("Scrip List,smoke").waitFor();
    await faultOfRow(4).getByText('Did you mean "Script List"?').waitFor();
    await inspect(page, "library-refused");
    await button(dialog, "Close").click();

    const uploaded = [];
    page.on("request", (request) => request.method() === "PUT" && uploaded.push(request.postDataBuffer()));
    await dropFolder(page, folderOf({ "nightly.csv": NIGHTLY, "weekly.csv": NIGHTLY, "private.txt": "no", ...FILES }));
    await dialog.getByLabel("Library CSV").selectOption("pack/weekly.csv");
    await button(dialog, "Upload").click();
    await heading(page, "weekly");
    await rowOf(page, "smoke").getByText("loop (per list)").waitFor();
    expect(
      unzip({ name: "sent", bytes: uploaded[0] })
        .map(({ name }) => name)
        .sort(),
    ).toEqual(["weekly.csv", ...Object.keys(FILES)].map((path) => `pack/${path}`).sort());
    const { id } = (await user.list("/libraries"))[0];

    await user.post("/runners", { name: "frankfurt" });
    const withLostFile = NIGHTLY.replace(
      "Script List,smoke",
      "Executor,frankfurt\nScript List,lost\nScript,,m/lgon.csv\n$&",
    );
    await pick(page, { "other.csv": withLostFile, "pack.zip": zipOf(FILES) });
    await button(dialog, "Replace").click();
    await faultOfRow(6).getByText('There is no file "m/lgon.csv"').waitFor();
    await page.getByText("1 list is rejected and will not run, so this library cannot pass.").waitFor();
    await openTab(page, "Library", "Executors");
    await rowOf(page, "london").getByText("A hosted runner of its own").waitFor();
    await rowOf(page, "Your runner frankfurt").getByText("Offline").waitFor();
    await openTab(page, "Library", "Lists");
    await rowOf(page, "lost").getByText("Rejected").waitFor();
    await page.getByRole("link", { name: "smoke" }).click();
    await eventually(async () =>
      expect(await rowTexts(page, "Scripts")).toEqual(["8 logon m/ smoke only cases 1 · skips optional rows quick"]),
    );
    await page.getByLabel("Executor", { exact: true }).selectOption("frankfurt");
    await page.getByText("only cases 1", { exact: true }).click();
    await page.getByRole("region", { name: "logon" }).getByText("m/logon.csv").waitFor();
    await inspect(page, "library-scripts");

    await page.locator("input[webkitdirectory]").setInputFiles(folderOf({ "weekly.csv": NIGHTLY, ...FILES }));
    await button(dialog, "Replace").click();
    await rowOf(page, "loop (per list)").first().waitFor();
    await goTo(page, "Big Button");
    await rowOf(page, "weekly").getByText("Never run").waitFor();
    await pick(page, {
      "whole.zip": zipOf({
        "inner/lib.csv": libraryOf("Script List,a", "Script,,m/logon.csv"),
        "inner/m/logon.csv": FILES["m/logon.csv"],
        "inner/svc/loop.xml": FILES["svc/loop.xml"],
      }),
    });
    await button(dialog, "Upload").click();
    await heading(page, "whole");
    await chooseFromMenu(page, "whole", "Delete");
    await confirm(page, "Delete");
    await rowOf(page, "weekly").waitFor();
    expect(await user.list("/libraries")).toMatchObject([{ id, name: "weekly", version: 3, errors: 0 }]);

    await openTab(page, "Big Button", "Test library");
    await heading(page, "The test library is empty");
    await pick(page, { "pack.zip": zipOf(FILES) });
    await button(page, "Delete pack.zip").click();
    await confirm(page, "Delete");
    await heading(page, "The test library is empty");
  });

  test("a Big Button that has finished with faults says so, and gives its files, its reports and a rerun", async () => {
    const { page, user } = await visit();
    await save(user, "nightly", NIGHTLY);
    await user.post("/matrices", await user.upload("old.csv", FILES["m/logon.csv"]));
    await page.goto("/big-button/");
    await button(page, "Start nightly").click();
    await page.getByLabel("Tags").fill("build-7");
    await page.getByLabel("Clean up first").check();
    await page.getByLabel("Test scripts").check();
    await inspect(page, "big-button-start");
    await button(page.getByRole("dialog"), "Start").click();

    await result(page, "Failed");
    await rowOf(page, "soak").getByText("Skipped", { exact: true }).waitFor();
    expect(await rowTexts(page, "Lists and scripts")).toEqual([
      expect.stringMatching(/^smoke Passed Scripts: 1 passed london/),
      expect.stringMatching(/^logon Passed 1 passed /),
      expect.stringContaining(`${MARKUP} Failed Scripts: 3 failed`),
      expect.stringMatching(/^orders Failed cases 1 failed, 1 passed /),
      expect.stringMatching(/^typo Could not run .*sned/),
      expect.stringMatching(/^soak Skipped/),
    ]);
    expect(await user.list("/matrices")).toEqual([]);
    await inspect(page, "big-button-failed");
    await button(page, "Not passed").click();
    await rowOf(page, "logon").waitFor({ state: "detached" });
    expect(await rowTexts(page, "Lists and scripts")).toHaveLength(4);

    expect(await downloadedText(page, () => choose(page, "Download", "Summary CSV"))).toContain(
      "orders,EXECUTED,1,0,1",
    );
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      choose(page, "Download", "Zip of all reports"),
    ]);
    const entries = unzip({ name: "reports", bytes: readFileSync(await download.path()) }).map(({ name }) => name);
    expect(entries).toEqual(expect.arrayContaining(["bb_report.csv", "smoke/logon/report.html"]));

    await page.getByRole("link", { name: "orders" }).click();
    await page.getByRole("link", { name: "build-7" }).waitFor();
    await page.getByRole("link", { name: "Big Button #1" }).click();
    await choose(page, "Run again", "The scripts that did not pass");
    await heading(page, "#2 nightly");
    await page.getByText("3 scripts:").waitFor();
    await result(page, "Failed");
    await page.getByRole("link", { name: "History of nightly" }).click();
    await rowOf(page, "#1").getByText("3 failed, 1 passed").waitFor();
    await inspect(page, "big-button-history");
    await button(page, "Passed").click();
    await heading(page, "No Big Button matches");

    await goTo(page, "Statistics");
    await page.getByRole("alert").getByText("Big Buttons did not pass: #2 nightly, #1 nightly.").waitFor();
    await page.getByRole("link", { name: "#1 nightly" }).click();
    await page.getByRole("link", { name: "Open the library" }).click();
    await page.getByRole("link", { name: "#2, a rerun" }).waitFor();
    await chooseFromMenu(page, "nightly", "Add a schedule");
    await page.getByRole("dialog").getByLabel("Name").fill("Leap day");
    await page.getByRole("dialog").getByLabel("Cron").fill("0 2 29 2 *");
    await button(page, "Add schedule").click();
    await rowOf(page, "Leap day").getByRole("link", { name: "nightly" }).waitFor();
    await goTo(page, "Runs");
    await rowOf(page, "logon").getByRole("link", { name: "Big Button #1" }).click();
    await heading(page, "#1 nightly");
  });

  test("thousands of scripts are folded, paused, resumed and interrupted, and a viewer only watches", async () => {
    const { page, user, url } = await visit({ refusals: [404] });
    const rest = Array.from({ length: 3000 }, () => "Script,,m/logon.csv");
    const { id: libraryId } = await save(
      user,
      "release",
      libraryOf(
        "Script List,soaking,,venue",
        "Script,,m/logon.csv",
        "Script,,m/soak.csv",
        "Script List,regression,,venue",
        ...rest,
      ),
    );
    const { id } = await user.post("/big-buttons", { libraryId });
    const answers = [];
    page.on(
      "response",
      (response) =>
        response.url().includes("/api/v1/big-buttons/") && answers.push(Number(response.headers()["content-length"])),
    );
    await page.goto(`/big-button/run/?id=${id}`);
    await page
      .getByRole("list", { name: "Executors" })
      .getByRole("link", { name: "soak" })
      .waitFor({ timeout: 90_000 });
    await button(page, "soaking").click();
    await rowOf(page, "logon").getByText("Passed", { exact: true }).waitFor();
    expect(Math.max(...answers)).toBeLessThan(5000);
    await button(page, "Pause").click();
    await result(page, "Paused");
    await inspect(page, "big-button-live");
    await button(page, "Resume").click();
    await result(page, "Running");

    await button(page, "regression").click();
    await page.getByRole("table").and(page.locator("[aria-rowcount='3003']")).waitFor();
    expect(await page.getByRole("row").count()).toBeLessThan(60);
    await button(page, "Interrupt").click();
    await confirm(page, "Interrupt");
    await result(page, "Interrupted");
    await page.getByText("1 failed, 3,000 not run, 1 passed").waitFor();
    await page.getByText("Not reached").first().waitFor();

    const viewer = await newMember({ caller: () => new Caller(url) }, user, "viewer");
    await page.request.post("/api/v1/auth/sign-in", { data: { email: viewer.email, password: viewer.password } });
    await page.goto("/big-button/");
    await rowOf(page, "release").getByText("Interrupted").waitFor();
    await inspect(page, "libraries");
    expect(await page.getByRole("button", { name: /Start|Upload/ }).count()).toBe(0);
    await page.goto(`/big-button/run/?id=${libraryId}`);
    await heading(page, "No such Big Button");
  });
});
