import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import Papa from "papaparse";
import { beforeAll, expect, test } from "vitest";
import { findProgram, has } from "../../../../test-support/needs.ts";
import { matrixOf } from "../../../../test-support/platform/index.ts";
import { echo, filesIn, parseXml, SailfishClient, serviceFile } from "./client.ts";

const EVER = "from=01012020-00:00:00&to=01012099-00:00:00";
const rowsOf = (csv) => Papa.parse(csv, { header: true, skipEmptyLines: true }).data;

export function statisticsTests(platform) {
  let client: SailfishClient;
  beforeAll(async () => {
    client = await SailfishClient.ofNewWorkspace(platform, "admin");
    await client.get("statistics/register_group?name=Venue");
    for (const query of ["name=lse&group=Venue", "name=lse&group=Venue", "name=nyse&group=Venue", "name=2026"]) {
      expect((await client.get(`statistics/register_tag?${query}`)).response.message).toMatch(/success/i);
    }
    await client.run({ Good: echo("a") }, "&tag=lse&tag=2026");
    await client.run({ Bad: echo("a", "b") }, "&tag=nyse");
    await client.get("testscriptruns/delete?deleteOnDisk=true");
  });

  /** `fetch` sends no body with a GET. */
  async function getWith(path, json) {
    const body = typeof json === "string" ? json : JSON.stringify(json);
    const headers = { authorization: `Bearer ${client.key}`, "content-length": Buffer.byteLength(body) };
    const [response] = await once(request(client.urlOf(`statistics/${path}`), { headers }).end(body), "response");
    const answer = await text(response);
    return response.statusCode === 200 ? rowsOf(answer) : `${response.statusCode} ${parseXml(answer).response.message}`;
  }

  test("they are connected, and a tag or group must be registered before its use", async () => {
    expect(await client.get("statistics/status")).toEqual({
      response: { message: "Connected", migrationRequired: "false", sailfishUpdateRequired: "false" },
    });
    expect((await client.get("statistics/migrate")).response.message).toBe("Migration is not required");
    expect((await client.refusal("statistics/register_tag?name=a&group=None")).message).toContain('"None"');
    expect((await client.refusal("scripts/name_m.csv?action=start&tag=typo")).message).toBe(
      "Tag [typo] not found in DB!",
    );
  });

  test("the history holds deleted runs, as JUnit and as CSV", async () => {
    const junit = await client.get(`statistics/script_runs_history?${EVER}`);
    expect([junit.match(/<testcase /g).length, junit.match(/<failure /g).length]).toEqual([2, 1]);
    expect(
      await client.get("statistics/script_runs_history?from=01012020-00:00:00&to=02012020-00:00:00"),
    ).not.toContain("<testcase");
    const csv = `script_runs_history?type=csv&${EVER}`;
    const casesOf = async (query, Tags) =>
      (await getWith(`${csv}&exportwithtcsinfo=true${query}`, { Tags }))
        .map(({ Name }) => Name)
        .filter((name) => /Good|Bad/.test(name));
    expect(await casesOf("", ["nyse"])).toEqual(["Bad"]);
    expect(await casesOf("", ["lse", "nyse"])).toEqual([]);
    expect(await casesOf("&alltags=false", ["lse", "nyse"])).toEqual(["Good", "Bad"]);
    const runsOnly = await client.get(`statistics/${csv}`);
    expect([runsOnly.slice(0, 11), runsOnly.includes("Good")]).toEqual(['"id","Name"', false]);
    expect(Object.keys((await getWith(csv, { Columns: ["Name", "Hash"] }))[0])).toEqual(["Name", "Hash"]);
    expect(await getWith(csv, { Tags: ["typo"] })).toBe("400 Unregistered tag: typo");
    expect(await getWith(csv, "{")).toBe("400 The request's body is not JSON.");
  });

  test("totals per tag follow the order of the body, by GET or POST", async () => {
    const levels = '{"Venue": [], "2026": null}';
    const rows = await getWith("stats_per_tags", levels);
    expect(
      rows.map((row) => [/\w+$/.exec(row.Tag)[0], row["Passed Test Cases"], row["Failed Test Cases"]]).slice(0, 3),
    ).toEqual([
      ["lse", "1", "0"],
      ["2026", "1", "0"],
      ["nyse", "0", "1"],
    ]);
    expect(rowsOf(await client.get("statistics/stats_per_tags", { method: "POST", body: levels }))).toEqual(rows);
    expect(JSON.stringify(await getWith("stats_per_tags", { Venue: ["nyse"] }))).not.toContain("lse");
    expect(await getWith("stats_per_tags", { typo: [] })).toBe("400 key [typo] neither group nor tag");
  });

  test("the aggregated report is filtered, and loses the runs of a removed tag", async () => {
    const ever = {
      reportType: "Default_Report",
      from: "2020-01-01 00:00:00",
      to: "2099-01-01 00:00:00",
      sfInstances: [],
    };
    const casesOf = async (filter) =>
      (await getWith("aggregated_report", { ...ever, ...filter }))
        .map(({ Name }) => Name)
        .filter((name) => /Good|Bad/.test(name));
    expect(await casesOf({ matrixNamePattern: "m%" })).toEqual(["Good", "Bad"]);
    expect(await casesOf({ matrixNamePattern: "x%" })).toEqual([]);
    expect(await casesOf({ tags: ["lse", "2026"], allTags: true })).toEqual(["Good"]);
    expect(await getWith("aggregated_report", { ...ever, reportType: "Other" })).toContain("400 reportType");
    const remove = async (name) =>
      (await client.request(`statistics/delete_matrix_runs_by_tag?name=${name}`, { method: "DELETE" })).status;
    expect([await remove("typo"), await remove("lse")]).toEqual([404, 200]);
    expect(await casesOf({})).toEqual(["Bad"]);
  });

  test.runIf(has("curl", findProgram("curl")))("a job of curl commands exits with the verdict", async () => {
    for (const [expected, code] of [
      ["a", 0],
      ["b", 1],
    ]) {
      const cwd = mkdtempSync(join(platform.dataDir, "..", "job-"));
      const read = (name) => readFileSync(join(cwd, name), "utf8");
      writeFileSync(join(cwd, "job.csv"), matrixOf({ [`Expects_${expected}`]: echo("a", expected) }));
      writeFileSync(join(cwd, "loop.xml"), serviceFile("loop"));
      const env = { PATH: process.env.PATH, SAILFISH: client.user.origin, TARPON_API_KEY: client.key };
      const job = spawn("sh", [fileURLToPath(new URL("job.sh", import.meta.url)), "job.csv", "loop.xml"], { cwd, env });
      expect(await Promise.all([text(job.stderr), once(job, "exit")])).toEqual(["", [code, null]]);
      expect(Object.keys(filesIn(readFileSync(join(cwd, "report.zip"))))[0]).toMatch(/^job\.csv_[\d_]+\/report\.html$/);
      expect(read("junit.xml")).toContain(`Expects_${expected}`);
      expect(rowsOf(read("tags.csv"))[0]).toMatchObject({ "Failed Test Cases": `${code}` });
    }
  });
}
