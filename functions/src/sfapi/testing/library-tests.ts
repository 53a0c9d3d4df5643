import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { eventually, matrixOf } from "../../../../test-support/platform/index.ts";
import { echo, formOf, SailfishClient, serviceFile, zipOf } from "./client.ts";

const FILES = {
  "svc/loop.xml": serviceFile("loop"),
  "m/good.csv": matrixOf({ T1: echo("a") }),
  "m/bad.csv": matrixOf({ T1: echo("a", "b") }),
  "m/slow.csv": matrixOf({ T1: "Sleep | #timeout: 600000" }),
};

const libraryOf = (...rows) =>
  [
    "item,name,path,services,start_mode",
    "Library Folder,,pack.zip",
    "Executor List",
    "Executor,one,box1:8080/sfgui",
    "Service List,loops,,,LIST",
    "Service,,svc/loop.xml",
    "Script List,smoke,,loops",
    ...rows,
  ].join("\n");

export function libraryTests(platform) {
  let client: SailfishClient;
  beforeAll(async () => {
    client = await SailfishClient.of(await platform.signUp(), "admin");
    expect(await client.get("testlibraries/upload", formOf("pack.zip", zipOf(FILES)))).toEqual({ response: "" });
  });
  const importRows = async (...rows) =>
    (await client.get("bb/upload", formOf("bb.csv", libraryOf(...rows)))).importresult;
  const statusOf = async (caller) => (await caller.get("bb/status")).bbstatus;
  const until = (facts) => eventually(async () => expect(await statusOf(client)).toMatchObject(facts));
  const POST = { method: "POST" };

  test("a file is replaced only on request, and a link names an uploaded file and none on the server", async () => {
    const link = (path) => `scripts/uploadLink?link=${encodeURIComponent(path)}`;
    await client.get("testlibraries/upload", formOf("one.csv", FILES["m/bad.csv"]));
    expect((await client.refusal("testlibraries/upload", formOf("one.csv", "x"))).message).toContain("already exists");
    await client.get("testlibraries/upload?overwrite=true", formOf("one.csv", FILES["m/good.csv"]));
    for (const [path, key] of [
      ["one.csv", "one.csv"],
      ["pack.zip/m/good.csv", "good.csv"],
    ]) {
      const { entry } = (await client.get(`${link(path)}&provider_uri=LOCAL`, POST)).response.matrices;
      expect(Object.entries(entry)).toEqual([
        ["key", key],
        ["value", expect.stringMatching(/^\d+$/)],
      ]);
      expect(await client.get(`scripts/download?id=${entry.value}`)).toBe(FILES["m/good.csv"]);
    }
    const onServer = join(platform.dataDir, "..", "on-server.csv");
    writeFileSync(onServer, FILES["m/good.csv"]);
    for (const path of [onServer, "../on-server.csv", "pack.zip/svc/loop.xml", "pack.zip/m/*.csv"]) {
      expect((await client.refusal(link(path), POST)).message).toBe(`Incorrect path: ${path}`);
    }
    expect((await client.refusal(link(""), POST)).message).toBe("Parameter 'link' cannot be empty");
    expect((await client.refusal(`${link("one.csv")}&provider_uri=LOCAL2`, POST)).message).toBe(
      "Illegal provider SURI: LOCAL2",
    );
  });

  test("an import's errors come by kind and line", async () => {
    const { status, xml } = await client.request(
      "bb/upload",
      formOf("bb.csv", libraryOf("Script,,m/good.csv", "Scrypt")),
    );
    expect([status, xml.importresult]).toMatchObject([
      400,
      { commonErrors: { lineNumber: "9", message: expect.stringContaining("Scrypt") } },
    ]);
    const { scriptListErrors } = await importRows("Script,,m/none.csv");
    expect(scriptListErrors).toMatchObject({
      lineNumber: "7",
      cause: { lineNumber: "8", message: expect.stringContaining("none.csv") },
    });
  });

  test("a Big Button runs once for an id, and is told only to the key that started it", async () => {
    expect(await statusOf(client)).toEqual({ status: "Inactive", progress: "0" });
    expect(await client.get("bb/interrupt")).toBe("");
    const { id, ...counts } = await importRows("Script,,m/good.csv", "Script,,m/bad.csv");
    expect(counts).toEqual({ numExecutors: "1", numScripts: "2", numServices: "1" });
    const stranger = await SailfishClient.of(await platform.signUp(), "admin");
    const unknown = `Library descriptor with id ${id} not found`;
    expect((await stranger.refusal(`bb/run/${id}`)).message).toBe(unknown);
    expect((await stranger.refusal("scripts/uploadLink?link=pack.zip/m/good.csv", POST)).message).toContain(
      "Incorrect path",
    );

    expect(await client.get(`bb/run/${id}?preclean=true`)).toBe("");
    expect((await client.refusal(`bb/run/${id}`)).message).toBe(unknown);
    await until({ status: "Finished", progress: "100", slaveStatuses: { name: "one", status: "Inactive" } });
    expect(await client.user.list("/matrices")).toEqual([]);
    const [cleanup] = await client.user.list("/jobs?kind=cleanup");
    expect(Object.keys(cleanup.counts), "no marks").toEqual(["reports", "matrices", "messages", "events", "logs"]);
    const runs = await client.user.list("/runs");
    await client.get("testscriptruns/delete?deleteOnDisk=true");
    const { text, headers } = await client.request("bb/report");
    expect(headers.get("content-disposition")).toBe("attachment; filename = bb_report.csv");
    expect(text.trim().split(/\r?\n/).slice(1)).toEqual([
      "smoke,,,,",
      "good,EXECUTED,1,0,0",
      "bad,EXECUTED,0,0,1",
      '"",,,,',
    ]);
    expect((await client.user.get(`/runs/${runs[0].id}/reports/json`)).failed).toBe(1);

    for (const other of [stranger, await SailfishClient.of(client.user, "tester")]) {
      expect([(await statusOf(other)).status, (await other.request("bb/report")).status]).toEqual(["Inactive", 404]);
    }
  });

  test("it is busy until it ends, and pauses, resumes and is interrupted at once", async () => {
    const rows = ["Script,,m/slow.csv", "Script,,m/good.csv"];
    await client.get(`bb/run/${(await importRows(...rows)).id}`);
    await until({ status: "Running", slaveStatuses: { status: "Executing" } });
    expect((await client.request(`bb/run/${(await importRows(...rows)).id}`)).status).toBe(500);
    expect((await client.request("bb/report")).status).toBe(404);
    expect(await client.get("services/stop_all")).toBe("{}");
    for (const [command, status] of [
      ["pause", "Pause"],
      ["resume", "Running"],
      ["interrupt", "Error"],
    ]) {
      expect(await client.get(`bb/${command}`)).toBe("");
      expect((await statusOf(client)).status).toBe(status);
    }
    expect(await client.get("bb/report")).toMatch(/^slow,(INTERRUPTED|CANCELED),/m);
    expect(await statusOf(client)).toMatchObject({
      status: "Error",
      errorMessage: expect.stringContaining("interrupted"),
    });
  });

  test("mail settings that are left out stay", async () => {
    const post = (elements) => ({ method: "POST", body: `<bb>${elements}</bb>` });
    await client.get(
      "bb/settings",
      post("<emailRecipients>a@example.com; b@example.com</emailRecipients><emailPrefix>1 &lt; 2</emailPrefix>"),
    );
    const changed = await client.get(
      "bb/settings",
      post("<emailSubject>Nightly</emailSubject><cloneLoggingConfiguration>true</cloneLoggingConfiguration>"),
    );
    expect(changed.bb).toMatchObject({
      emailRecipients: "a@example.com;b@example.com",
      emailPrefix: "1 < 2",
      emailSubject: "Nightly",
    });
    for (const [elements, cause] of [
      ["<emailRecipients>nobody</emailRecipients>", "nobody"],
      ["<emailTo/>", "emailTo"],
      ["<open>", "well-formed"],
    ]) {
      expect((await client.refusal("bb/settings", post(elements))).message).toContain(cause);
    }
    expect(await client.get("bb/settings")).toEqual(changed);
  });
}
