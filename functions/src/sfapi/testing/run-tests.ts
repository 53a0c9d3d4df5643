import { beforeAll, expect, test } from "vitest";
import { eventually, matrixOf } from "../../../../test-support/platform/index.ts";
import { echo, filesIn, formOf, listOf, SailfishClient, serviceFile } from "./client.ts";

const MIXED = {
  Good: echo("a"),
  Bad: "send | Headline: a\nSleep | #timeout: 1\nreceive | Headline: b | #timeout: 50 | #description: <the\x01 answer>",
};
const FAULTY = { T1: "sned | Headline: a" };
const SLOW = { T1: "Sleep | #timeout: 600000" };

export function runTests(platform) {
  let client: SailfishClient;
  beforeAll(async () => {
    client = await SailfishClient.ofNewWorkspace(platform);
  });
  const nativeRun = async ({ id }) => (await client.user.list("/runs")).find(({ number }) => number === Number(id));
  const act = (run, action) => client.get(`testscriptruns/${run}?action=${action}`);

  test("a finished one is described, listed and reported in Sailfish's shapes", async () => {
    const run = await client.run(MIXED, "&subfolder=nightly");
    expect(Object.keys(run).join(" ")).toBe(
      "matrixFileName id scriptState scriptStatus passed conditionallyPassed failed total testcases workFolder subFolder locked",
    );
    expect(run).toMatchObject({
      scriptState: "FINISHED",
      scriptStatus: "EXECUTED",
      passed: "1",
      failed: "1",
      total: "2",
    });
    expect(run.workFolder).toMatch(/^nightly\/m\.csv_[0-3]\d[01]\d20\d\d_\d{6}_\d{3}$/);
    expect(Object.entries(run.testcases[1])).toEqual([
      ["description", ""],
      ["testcaseName", "TestCase 2"],
      ["matrixOrder", "2"],
      ["id", "Bad"],
      ["status", "FAILED"],
      [
        "failedAction",
        {
          actionNumber: "2",
          actionName: "receive",
          description: "<the\\x01 answer>",
          cause: expect.stringMatching(/\w/),
        },
      ],
    ]);
    const [inList] = listOf((await client.get("testscriptruns/")).testscriptruns.testscriptrun);
    expect(inList).toMatchObject({ id: run.id, failed: "1", testcases: [{ status: "PASSED" }, { status: "FAILED" }] });
    expect(await client.request("testscriptruns", { method: "HEAD" })).toMatchObject({ status: 200, text: "" });

    const { properties } = await act(run.id, "shortreport");
    expect(Object.keys(properties).join(" ")).toBe(
      "state status matrixFileName timestamp environmentName languageURI scriptFolder passed conditionally_passed failed total user startTime finishTime services autostart locked",
    );
    const { finishedAt } = await nativeRun(run);
    expect(properties).toMatchObject({ user: "tester key", services: "loop", finishTime: `${Date.parse(finishedAt)}` });

    const whole = await client.request(`testscriptruns/${run.id}?action=reportzip`);
    const folder = run.workFolder.split("/")[1];
    expect(whole.headers.get("content-disposition")).toBe(`attachment; filename = ${folder}.zip`);
    const files = filesIn(whole.bytes);
    expect(files[`${folder}/m.csv`]).toBe(matrixOf(MIXED));
    expect(files[`${folder}/report.html`]).toMatch(/^<!doctype html>/i);
    expect(files[`${folder}/junit.xml`]).toContain('failures="1"');

    const data = filesIn((await client.request(`testscriptruns/${run.id}?action=report`)).bytes);
    for (const [name, text] of Object.entries(data)) expect(files[`${folder}/reportData/${name}`]).toBe(text);
    const { reportProperties, metadata } = JSON.parse(data["report.json"]);
    expect(reportProperties).toMatchObject({ state: "FINISHED", status: "EXECUTED", passed: 1, failed: 1, total: 2 });
    const cases = metadata.map(({ jsonFileName }) => JSON.parse(data[jsonFileName]));
    expect(cases.map(({ id, status }) => [id, status.status])).toEqual([
      ["Good", "PASSED"],
      ["Bad", "FAILED"],
    ]);
    expect(cases[1].actions[2].subNodes[0].entries).toContainEqual(
      expect.objectContaining({ name: "Headline", expected: "b", actual: "a", status: "FAILED" }),
    );
    expect(cases[1].messages[0]).toMatchObject({ msgName: "News", content: { Headline: "a" } });
  });

  test("the parameters reach the run, with Sailfish's defaults", async () => {
    await client.upload("named one.csv", MIXED);
    const startWith = async (query) =>
      nativeRun((await client.get(`scripts/name_named%20one.csv?action=start&autorun=false${query}`)).response);
    expect(await startWith("&aml=2")).toMatchObject({
      autostart: false,
      environment: { name: "default" },
      options: {
        encoding: "ISO-8859-1",
        continueOnFailed: false,
        ignoreAskForContinue: true,
        skipOptional: false,
        range: "",
      },
    });
    const statics = encodeURIComponent('{"Price":1.10,"Name":"a 1"}');
    const query = `&range=2&encoding=UTF-8&continueonfailed=TRUE&ignoreaskforcontinue=no&skipoptional=true&runnetdumper=false&staticvariables=${statics}`;
    expect((await startWith(`${query}&language=aml_3:AML_v3`)).options).toMatchObject({
      range: "2",
      encoding: "UTF-8",
      continueOnFailed: true,
      ignoreAskForContinue: false,
      skipOptional: true,
      capture: false,
      statics: { Price: "1.10", Name: "a 1" },
    });
    await client.get("scripts/all?action=stop");
  });

  test("a matrix, range or encoding that does not compile is a run that ended INIT_FAILED", async () => {
    for (const [cases, query, cause] of [
      [FAULTY, "", "sned"],
      [MIXED, "&range=7", "7"],
      [MIXED, "&encoding=klingon", "klingon"],
    ]) {
      const run = await client.describe(await client.start(await client.upload("m.csv", cases), query));
      expect(run).toMatchObject({
        scriptState: "FINISHED",
        scriptStatus: "INIT_FAILED",
        passed: "0",
        failed: "0",
        locked: "false",
      });
      expect(run.cause).toContain(cause);
      const data = filesIn((await client.request(`testscriptruns/${run.id}?action=report`)).bytes);
      expect(JSON.parse(data["report.json"])).toMatchObject({
        reportProperties: { status: "INIT_FAILED" },
        metadata: [],
      });
    }
  });

  test("with autorun=false it waits to be compiled and then to be run, and holds up no other", async () => {
    const matrix = await client.upload("m.csv", { T1: echo("a") });
    const held = await client.start(matrix, "&autorun=false");
    const faulty = await client.start(await client.upload("f.csv", FAULTY), "&autorun=false");
    const overtake = async () => expect((await client.finished(await client.start(matrix))).passed).toBe("1");
    await overtake();
    for (const run of [held, faulty]) {
      expect(await client.describe(run)).toMatchObject({
        scriptState: "PENDING",
        scriptStatus: "NONE",
        locked: "true",
      });
      await act(run, "compileScript");
    }
    expect(await client.describe(faulty)).toMatchObject({ scriptState: "FINISHED", scriptStatus: "INIT_FAILED" });
    await overtake();
    expect((await client.describe(held)).scriptState).toBe("READY");
    await act(held, "runCompileScript");
    expect(await client.finished(held)).toMatchObject({ scriptStatus: "EXECUTED", passed: "1" });
  });

  test("a held one goes on from /api/v1 too, and is cancelled after a day", async () => {
    const matrix = await client.upload("m.csv", { T1: echo("a") });
    const [continued, forgotten] = [
      await client.start(matrix, "&autorun=false"),
      await client.start(matrix, "&autorun=false"),
    ];
    await client.user.post(`/runs/${(await nativeRun({ id: continued })).id}/continue`);
    expect((await client.finished(continued)).passed).toBe("1");
    await platform.query`update runs set created_at = now() - interval '25 hours' where id = ${(await nativeRun({ id: forgotten })).id}`;
    expect(await client.finished(forgotten)).toMatchObject({
      scriptState: "CANCELED",
      cause: expect.stringContaining("24 hours"),
    });
  });

  test("an unfinished one is locked, and ends INTERRUPTED or CANCELED when stopped", async () => {
    const matrix = await client.upload("m.csv", SLOW);
    for (const stop of [(run) => `scripts/${run}?action=stop`, (run) => `testscriptruns/${run}?action=stop`]) {
      const [run, held] = [await client.start(matrix), await client.start(matrix, "&autorun=false")];
      const { id } = await nativeRun({ id: run });
      await client.user.until({ id }, ({ currentCase }) => currentCase);
      expect(await client.describe(run)).toMatchObject({ scriptState: "RUNNING", locked: "true" });
      for (const action of ["report", "reportzip"]) {
        expect((await client.refusal(`testscriptruns/${run}?action=${action}`)).message).toBe(
          "Report hasn't been unlocked yet",
        );
      }
      expect((await client.refusal(`testscriptruns/delete/${run}`)).message).toBe("the run of the matrix did not end");
      expect((await client.user.request("DELETE", `/runs/${id}`)).status).toBe(409);
      for (const each of [held, run]) await client.get(stop(each));
      expect(await client.finished(run)).toMatchObject({
        scriptState: "FINISHED",
        scriptStatus: "INTERRUPTED",
        passed: "0",
      });
      expect(await client.finished(held)).toMatchObject({ scriptState: "CANCELED", scriptStatus: "CANCELED" });
    }
  });

  test("without autostart it pauses until its services are started", async () => {
    await client.get("environment/add?name=cold");
    await client.get("services/import?environment=cold", formOf("loop.xml", serviceFile("loop")));
    const matrix = await client.upload("m.csv", { T1: echo("a") });
    const { id } = (await client.get(`scripts/${matrix}?action=start&environment=cold`)).response;
    await client.until(id, { scriptState: "PAUSED", locked: "true" });
    await client.get("services/loop?action=start&environment=cold");
    expect((await client.finished(id)).passed).toBe("1");
  });

  test("a deleted one leaves the lists and keeps its verdicts; deleteOnDisk takes its report", async () => {
    for (const [query, reportStatus] of [
      ["", 200],
      ["?deleteOnDisk=true", 404],
    ]) {
      const run = await client.run({ T1: echo("a") });
      const { id } = await nativeRun(run);
      await client.get(`testscriptruns/delete/${run.id}${query}`);
      expect((await client.refusal(`testscriptruns/${run.id}`)).message).toBe("unknown testscriptrun");
      expect(await nativeRun(run)).toBeUndefined();
      expect(await client.user.get(`/runs/${id}`)).toMatchObject({ passed: 1, deletedAt: expect.any(String) });
      expect((await client.user.request("GET", `/runs/${id}/reports/json`)).status).toBe(reportStatus);
      if (query)
        await eventually(async () =>
          expect(await platform.query`select id from objects where run_id = ${id}`).toEqual([]),
        );
    }
  });

  test("all are started, stopped and deleted at once", async () => {
    const own = await SailfishClient.ofNewWorkspace(platform);
    expect(await own.get("scripts/all?action=start")).toEqual({ testscriptactions: "" });
    for (const name of ["a", "b", "c", "d", "e", "f"]) await own.upload(`${name}.csv`, FAULTY);
    const idsTo = (length) => Array.from({ length }, (_, index) => ({ id: `${index + 1}` }));
    expect(await own.get("scripts/all?action=start&autorun=false")).toEqual({
      testscriptactions: { testscriptrun: idsTo(6) },
    });
    // More than one query's worth.
    for (let count = 0; count < 8; count++) await own.get("scripts/all?action=start");
    expect((await own.get("testscriptruns")).testscriptruns.testscriptrun).toMatchObject(idsTo(54));
    expect((await own.get("testscriptruns/delete/0")).response.message).toBe(
      "Failed to remove reports with id: 1,2,3,4,5,6",
    );
    expect(await own.get("scripts/all?action=stop")).toBe("");
    expect((await own.get("testscriptruns/delete")).response.message).toBe(
      "All script report was successfully deleted.",
    );
    expect(await own.get("testscriptruns")).toEqual({ testscriptruns: "" });
  });

  test("refusals have the words that Sailfish's scripts look for", async () => {
    const start = `scripts/${await client.upload("m.csv", MIXED)}?action=start`;
    const before = await client.user.list("/runs");
    for (const [path, message] of [
      ["scripts/-1?action=start", "Matrix with id = [-1] not found"],
      ["scripts/name_-1?action=start", "Cannot find matrix -1"],
      ["scripts/-1?action=stop", "Script run with id = [-1] not found"],
      ["scripts/name_m.csv?action=stop", "Cannot stop matrix by it's name"],
      ["scripts/1", "action is null"],
      ["scripts/1?action=constructor", "unknown action"],
      ["testscriptruns/-1?action=stop", "unknown testscriptrun"],
      ["testscriptruns/delete/-1", "unknown testscriptrun"],
      ["scripts/%01%00?action=start", "Matrix with id = [\\x01\\x00] not found"],
      [`${start}&language=-41`, "Invalid URI: -41"],
      [`${start}&aml=-41`, "Invalid URI: AML_v-41"],
      [`${start}&aml=4`, "Invalid language: AML_v4"],
      [`${start}&environment=nowhere`, 'There is no environment named "nowhere".'],
      [`${start}&staticvariables={a:1}`, 'staticvariables: must be a JSON object of texts, such as {"Symbol":"ABC"}'],
    ]) {
      expect((await client.refusal(path)).message).toBe(message);
    }
    expect(await client.user.list("/runs")).toHaveLength(before.length);
  });
}
