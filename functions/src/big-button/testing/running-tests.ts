import { DynamoDBClient, ScanCommand } from "@aws-sdk/client-dynamodb";
import { unzip } from "@tarpon/shared/files";
import { expect, onTestFinished, test } from "vitest";
import { eventually, LOOP, trade } from "../../../../test-support/platform/index.ts";
import { freePort } from "../../../../test-support/ports.ts";
import { workOnJobs } from "../../jobs/index.ts";
import { executors, FAIL, FAILING_ROW, GATE, PASS, refusal, trades } from "./stage.ts";

const dictionaryWith = (field) =>
  `name: Own\nmessages:\n  Note: { fields: { ${field}: { type: java.lang.String } } }\n`;

export function runningTests(stage) {
  test("each script as a linked run, and gives a summary, JUnit, a zip and a rerun that all agree", async () => {
    const { user, venue, platform } = stage;
    const rows = `Reports Folder | path: out/\${date}
      Globals | tags: day_\${date} | static_variables: {"who":"everyone"}
      ${executors("one")}
      Service List fix | start_mode: LIST
      Service client
      Script List smoke | services: fix | skip_optional: y
      Script good | tags: own
      Script broken
      Script mixed
      Script List lost
      Script missing
      Tag List
      Tag own | group: Kinds
      Tag day_\${date}`;
    const scripts = {
      good: trades("a"),
      broken: { T1: "Slep | #timeout: 1" },
      mixed: { ...trades("b"), bad: `${trade("client", "bad")}\n${FAILING_ROW}`, ...trades("c") },
    };
    const done = await stage.run(
      rows,
      { scripts, services: [venue.client("client", "WHOLE")] },
      { tags: [`ci_\${date}`] },
    );

    expect(done).toMatchObject({ outcome: "FAILED", error: null, progress: 100, passed: 3, failed: 1 });
    expect(done.scripts).toEqual({ total: 4, ended: 4, passed: 1, failed: 3 });
    const overview = await user.get(`/big-buttons/${done.id}?scripts=none`);
    expect(overview.lists).toMatchObject([
      { outcome: "FAILED", passed: 3, failed: 1, scriptCounts: { total: 3, ended: 3, passed: 1, failed: 2 } },
      { outcome: "FAILED", scripts: [], scriptCounts: { total: 1, ended: 1, passed: 0, failed: 1 } },
    ]);
    expect(done.byName.broken.cause).toContain("Slep");
    expect(done.warnings).toEqual(['Line 12: The list "lost" is rejected.', expect.stringContaining("missing.csv")]);
    expect(venue.heard.map(({ type }) => type).join("")).toBe("ADDDD5");
    expect((await user.get("/tag-groups")).items).toMatchObject([{ name: "Kinds" }]);
    const runs = (await user.list(`/runs?bigButtonId=${done.id}`)).reverse();
    expect(runs.map(({ matrix, status }) => `${matrix.name} ${status}`)).toEqual([
      "good.csv EXECUTED",
      "broken.csv INIT_FAILED",
      "mixed.csv EXECUTED",
    ]);
    const day = runs[0].tags[0].slice(4);
    expect(day).toMatch(/^\d{4}_\d\d_\d\d$/);
    expect(runs[0]).toMatchObject({
      id: done.byName.good.runId,
      bigButton: { id: done.id, number: done.number },
      tags: [`day_${day}`, "own", `ci_${day}`],
      options: { statics: { who: "everyone" }, skipOptional: true },
      messages: { stored: 2, complete: true },
    });
    expect(await user.list(`/runs/${runs[0].id}/messages`)).toHaveLength(2);

    const summary = await user.get(`/big-buttons/${done.id}/summary.csv`);
    expect(summary.split("\n").slice(1)).toEqual([
      ...["lost,,,,", "missing,REJECTED,0,0,0", '"",,,,'],
      ...["smoke,,,,", "good,EXECUTED,1,0,0", "broken,INIT_FAILED,0,0,0", "mixed,EXECUTED,2,0,1", '"",,,,', ""],
    ]);
    expect(await user.get(`/big-buttons/${done.id}/junit.xml`)).toContain('tests="6" failures="1" errors="2"');
    expect(await stage.news("big_button.finished", done)).toMatchObject([{ verdict: "FAILED", failedScriptCount: 3 }]);

    const job = await user.post(`/big-buttons/${done.id}/reports`);
    await workOnJobs(platform.stack.platform);
    const download = await fetch(`${user.origin}/api/v1/jobs/${job.id}/file`, { headers: { cookie: user.cookie } });
    const files = unzip({ name: "reports.zip", bytes: new Uint8Array(await download.arrayBuffer()) });
    const textOf = (path) => Buffer.from(files.find(({ name }) => name.endsWith(path)).bytes).toString();
    expect(files).toHaveLength(2 + 3 * 3);
    expect(textOf("bb_report.csv")).toBe(summary);
    expect(JSON.parse(textOf(`out/${day}/smoke/mixed/report.json`))).toMatchObject({ passed: 2, failed: 1 });

    const again = await stage.finished(await user.post(`/big-buttons/${done.id}/rerun`, { cases: "failed" }));
    expect(again).toMatchObject({ rerunOf: done.id, tags: [expect.stringMatching(/^ci_[\d_]+$/)], outcome: "FAILED" });
    expect(again.statuses).toEqual({ broken: "INIT_FAILED", mixed: "EXECUTED", missing: "REJECTED" });
    expect(venue.ordersOf("WHOLE")).toEqual(["a", "b", "bad", "c", "bad"]);
    expect((await user.finished(await user.post(`/runs/${runs[0].id}/rerun`, { cases: "all" }))).passed).toBe(1);
  });

  test("services by their start modes, with each list's variables and unbroken sequence numbers", async () => {
    const { venue } = stage;
    const bound = { ...venue.client("client", "NOBODY"), variables: { senderCompID: "firm" } };
    const rows = `Variable Sets File | path: sets.yml
      Executor List
      Executor one | services: lasting | variable_set: own
      Executor two
      Service List lasting | start_mode: EXECUTOR
      Service feed
      Service List fix | start_mode: LIST
      Service client
      Service spare | start_mode: NONE
      Script List first | services: fix | executor: one
      Script a
      Script List second | services: fix | executor: one
      Script b
      Script List third | services: fix | executor: two | variable_set: other
      Script c
      Script unstarted
      Script started | autostart: y`;
    const onSpare = (id) => ({ T1: trade("spare", id) });
    const done = await stage.run(rows, {
      scripts: { a: trades("a"), b: trades("b"), c: trades("c"), unstarted: onSpare("no"), started: onSpare("yes") },
      services: [bound, venue.client("feed", "FEED"), venue.client("spare", "SPARE")],
      files: { "sets.yml": "own:\n  firm: OWN\nother:\n  firm: OTHER\n" },
    });
    const heard = (firm) => venue.heard.flatMap(({ sender, type, number }) => (sender === firm ? type + number : []));
    expect([heard("FEED"), heard("OWN"), heard("OTHER"), heard("SPARE")].map(String)).toEqual([
      "A1,52",
      "A1,D2,53,A4,D5,56",
      "A1,D2,53",
      "A1,D2,53",
    ]);
    expect(done.scripts).toMatchObject({ passed: 4, failed: 1 });
    expect(done.byName.unstarted.outcome).toBe("FAILED");

    const dynamodb = new DynamoDBClient({ ...stage.platform.stack.standIns.config.dynamodb, region: "local" });
    const storedStates = async () => {
      const { Items } = await dynamodb.send(
        new ScanCommand({ TableName: stage.platform.stack.standIns.config.dynamodb.table }),
      );
      return Items.filter(({ pk }) => pk.S.includes("#state#")).length;
    };
    onTestFinished(() => dynamodb.destroy());
    expect(await storedStates()).toBeGreaterThan(0);
    await stage.sweep();
    expect(await storedStates()).toBe(0);
  });

  test("pinned lists first, then by priority, and among equals the one that took longest", async () => {
    const rows = `${executors("one")}
      Script List short\nScript short
      Script List long\nScript long
      Script List urgent | priority: 5\nScript urgent
      Script List pinned | priority: -1 | executor: one\nScript pinned`;
    const scripts = { short: PASS, long: { T1: GATE }, urgent: PASS, pinned: PASS };
    const library = await stage.save(rows, { scripts }, { name: "ordered" });
    async function orderOfRun() {
      const started = await stage.press(library);
      const gate = await stage.atGate(started, "long");
      await stage.platform.query`update runs set started_at = started_at - interval '1 hour' where id = ${gate.runId}`;
      await gate.open();
      const { byName, outcome } = await stage.finished(started);
      return [outcome, ...Object.keys(byName).sort((a, b) => byName[a].runNumber - byName[b].runNumber)];
    }
    expect(await orderOfRun()).toEqual(["PASSED", "pinned", "urgent", "short", "long"]);
    expect(await orderOfRun()).toEqual(["PASSED", "pinned", "urgent", "long", "short"]);
    const [latest] = await stage.user.list(`/big-buttons?libraryId=${library.id}&outcome=PASSED`, 1);
    expect(await stage.user.request("POST", `/big-buttons/${latest.id}/rerun`, {})).toMatchObject(
      refusal(409, "No script"),
    );
  });

  test("the actions that a row asks for: skip, mail and interrupt", async () => {
    const rows = `${executors("one")}
      Script List first | execute_on_failed: send_email | execute_on_passed: interrupt
      Script fails | execute_on_failed: skip | execute_on_passed: interrupt
      Script skipped | execute_on_failed: interrupt
      Script List second
      Script passes | execute_on_passed: interrupt, send_email
      Script cut
      Script List third
      Script far`;
    const done = await stage.run(rows, { scripts: { fails: FAIL, skipped: PASS, passes: PASS, cut: PASS, far: PASS } });
    expect(done.statuses).toEqual({ fails: "EXECUTED", skipped: "SKIPPED", passes: "EXECUTED", cut: null, far: null });
    expect(done).toMatchObject({ outcome: "FAILED", interrupted: true, error: expect.stringContaining('"passes"') });
    expect(done.lists.map(({ state, outcome }) => `${state} ${outcome}`)).toEqual([
      "FINISHED FAILED",
      "FINISHED FAILED",
      "NOT_RUN FAILED",
    ]);
    const actions = await stage.news("big_button.action", done);
    expect(actions.map(({ action, level, name, verdict }) => [action, level, name, verdict].join()).sort()).toEqual([
      "interrupt,script,passes,PASSED",
      "send_email,list,first,FAILED",
      "send_email,script,passes,PASSED",
    ]);
  });

  test("around an executor and a list whose services cannot start", async () => {
    const { port } = new URL(stage.platform.stack.url);
    const server = (name, socketAcceptPort) => ({
      name,
      type: "FIX-Server",
      settings: { beginString: "FIX.4.4", dictionaryName: "FIX_4_4", senderCompID: "S", socketAcceptPort },
    });
    const contents = {
      scripts: { a: PASS, b: PASS, c: PASS },
      services: [server("taken", port), server("free", `${await freePort()}`)],
    };
    const rest = `Service List taken | start_mode: EXECUTOR\nService taken
      Service List free | start_mode: LIST\nService free
      Script List pinned | executor: one\nScript a
      Script List unready | services: taken\nScript b
      Script List fine | services: free\nScript c`;
    const done = await stage.run(`${executors("one | services: taken", "two", "three")}\n${rest}`, contents);
    expect(done.statuses).toEqual({ a: "SKIPPED", b: "SKIPPED", c: "EXECUTED" });
    expect(done.executors.map(({ state }) => state)).toEqual(["ERROR", "FINISHED", "FINISHED"]);
    expect([done.byName.a.cause, done.byName.b.cause]).toEqual(Array(2).fill(expect.stringContaining(port)));
    expect(done.warnings.filter((warning) => warning.includes('could not prepare the list "unready"'))).toHaveLength(2);
    expect([done.outcome, done.error]).toEqual(["FAILED", null]);

    const none = await stage.run(`${executors("one | services: taken")}\n${rest}`, contents);
    expect(none).toMatchObject({ outcome: "FAILED", error: expect.stringContaining("Every executor has failed") });
    expect(none.statuses).toEqual({ a: null, b: null, c: null });
  });

  test("on when its files can be read again, and gives a script up when they stay away", async () => {
    const { platform } = stage;
    const started = await stage.start(`${executors("one")}\nScript List all\nScript gate\nScript lost\nScript late`, {
      scripts: { gate: { T1: GATE }, lost: PASS, late: PASS },
    });
    const gate = await stage.atGate(started, "gate");
    const mend = platform.interfere("s3", (request, response, pass) =>
      request.headers.range ? response.writeHead(403).end() : pass(),
    );
    await gate.open();
    const outwait = () => platform.query`update big_button_executors set troubled_since = now() - interval '1 hour'
      where step = 'BEFORE_SCRIPT' and troubled_since is not null returning line`;
    await eventually(async () => expect(await outwait()).toHaveLength(1));
    await stage.sweep();
    mend();
    await stage.sweep();
    const done = await stage.finished(started);
    expect([done.outcome, done.statuses]).toEqual([
      "FAILED",
      { gate: "EXECUTED", lost: "NOT_STARTED", late: "EXECUTED" },
    ]);
    for (const error of platform.errors.splice(0)) expect(error).toContain("preparing a script");
  });

  test("with the library, dictionaries and variables that it started with", async () => {
    const { user, venue, platform } = stage;
    const dictionary = await user.post("/dictionaries", await user.upload("Own.yaml", dictionaryWith("Old")));
    const set = await user.post("/variable-sets", { name: "uat", variables: { firm: "EARLY" } });
    const rows = `Globals | variable_set: uat
      ${executors("one")}
      Service List both | start_mode: LIST\nService loop\nService client
      Script List first\nScript gate
      Script List second | services: both\nScript note`;
    const services = [
      { ...LOOP, settings: { dictionaryName: "Own" } },
      { ...venue.client("client", "NOBODY"), variables: { senderCompID: "firm" } },
    ];
    const scripts = { gate: { T1: GATE }, note: { T1: "send | type: Note | Old: a\nreceive | type: Note | Old: a" } };
    const library = await stage.save(rows, { scripts, services });
    const started = await stage.press(library);
    const gate = await stage.atGate(started, "gate");

    await user.put(`/variable-sets/${set.id}`, { name: "uat", variables: { firm: "LATE" } });
    await user.post(`/big-buttons/${(await stage.press(library)).id}/interrupt`);
    await user.delete(`/dictionaries/${dictionary.id}`);
    await stage.save(rows, { scripts: { gate: FAIL, note: FAIL }, services });
    await user.delete(`/libraries/${library.id}`);
    await platform.query`update library_versions set retired_at = retired_at - interval '1 day'`;
    await platform.query`delete from run_files`;
    await platform.query`update objects set expires_at = now() where name = 'Own.yaml'`;
    await stage.sweep();
    await gate.open();
    expect(await stage.finished(started)).toMatchObject({ outcome: "PASSED", passed: 2, warnings: [] });
    expect([venue.from("EARLY", "A").length, venue.from("LATE", "A").length]).toEqual([1, 0]);

    const dictionaries = [await user.upload("Own.yaml", dictionaryWith("Old"))];
    const own = await stage.save(rows, { scripts: { ...scripts, gate: PASS }, services }, { dictionaries });
    expect(await stage.finished(await stage.press(own))).toMatchObject({ outcome: "PASSED", passed: 2 });
  });
}
