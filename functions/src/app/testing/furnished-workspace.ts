import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { textFile, zip } from "@tarpon/shared/files";
import { expect } from "vitest";
import { newAccount, newMember, tokenIn } from "../../../../test-support/platform/accounts.ts";
import { eventually, LOOP, matrixOf } from "../../../../test-support/platform/index.ts";
import { startReceiver } from "../../../../test-support/receivers.ts";
import { workOnJobs } from "../../jobs/index.ts";
import { SailfishClient } from "../../sfapi/testing/client.ts";
import { runOf } from "../../statistics/testing/asking.ts";
import { seedRuns } from "../../statistics/testing/seeding.ts";
import { COMMAND_LEASE, FLIGHT_END, LEASE, lineOf, PROCESS } from "./route-table.ts";

const DICTIONARY = '<dictionary xmlns="http://exactprosystems.com/dictionary" name="D"><messages/></dictionary>';

const libraryZip = (name) =>
  zip([
    textFile(`${name}.csv`, `item,name,path\nExecutor List\nExecutor,one\nScript List,${name}\nScript,,m.csv`),
    textFile("m.csv", matrixOf({ T1: "Sleep | #timeout: 1" })),
  ]);

/** For `usePlatform`: no lease ends and no sweeper comes, so only requests change anything. */
export const AT_REST = { leaseMillis: 3_600_000, sweepMillis: 3_600_000 };

export async function finishJobs(platform, admin) {
  await workOnJobs(platform.stack.platform);
  await eventually(async () => {
    for (const { state } of await admin.list("/jobs")) expect(state).toBe("DONE");
  });
}

/** A run by the real runner, so that reports and messages are in the stores. The runner is then sent away. */
async function runForReal(platform, admin, request) {
  const run = await admin.finished(await admin.post("/runs", request));
  expect(run).toMatchObject({ passed: 1, failed: 1, messages: { stored: 4 } });
  await admin.put(`/runs/${run.id}/cases/2/actions/1/mark`, { messageId: 3 });
  const { id, process } = await platform.runnerOf(admin);
  process.send("stop");
  await once(process, "exit");
  await eventually(async () => expect((await admin.get(`/runners/${id}`)).status).toBe("offline"));
  return run;
}

async function playedRunner(platform, admin, name) {
  const { id, token } = await admin.post("/runners", { name });
  const runner = Object.assign(platform.caller(token), { id });
  await runner.post("/runner/session", { ...PROCESS, version: "1" });
  return runner;
}

/** The runner comes to hold a command and a run, and to have logged. */
async function putToWork(admin, runner, request, mark) {
  const scope = request.environment.id;
  await admin.patch(`/environments/${scope}`, { runnerId: runner.id });
  const command = await admin.post(`/environments/${scope}/start?wait=0`, {});
  await runner.post("/runner/claim", COMMAND_LEASE);
  const liveRun = await admin.post("/runs", request);
  await runner.post("/runner/claim", LEASE);
  const line = { ...lineOf(mark), scope, service: "loop", type: "INFO" };
  await runner.post("/runner/reports", { ...PROCESS, number: 1, events: [line], logs: [line], runnerLog: [line] });
  return { command: command.id, liveRun: liveRun.id };
}

/** One recording that has ended with a profile, and one under way. */
async function recordFlights(admin, runner, mark) {
  async function begin() {
    const { id } = await admin.post("/flight-recordings", { runnerId: runner.id, seconds: 60 });
    await runner.post("/runner/claim", { ...LEASE, canRecord: true });
    return id;
  }
  const flight = await begin();
  const { url } = await runner.post(`/runner/flight-recordings/${flight}/profile`, { ...PROCESS, size: 2 });
  await fetch(new URL(url, admin.origin), { method: "PUT", body: "{}" });
  await runner.post(`/runner/flight-recordings/${flight}/finish`, { ...FLIGHT_END, note: mark });
  return { flight, liveFlight: await begin() };
}

async function sendNotifications(admin, mark) {
  await admin.patch("/notifications/settings", { recipients: [`${mark}@example.com`] });
  const { id: webhook } = await admin.post("/webhooks", { name: mark, url: (await startReceiver()).url });
  const [mail, delivery] = [await admin.post("/notifications/test"), await admin.post(`/webhooks/${webhook}/test`)];
  return { mail: mail.id, webhook, delivery: delivery.id };
}

/** Their executor's runner never comes, so they stand still. */
async function pressBigButtons(admin, mark) {
  await admin.post("/runners", { name: "one" });
  const files = [await admin.upload("library.zip", libraryZip(mark))];
  const { id: libraryId } = await admin.post("/libraries", { files, temporary: true });
  const [ended, live] = [
    await admin.post("/big-buttons", { libraryId }),
    await admin.post("/big-buttons", { libraryId }),
  ];
  await admin.post(`/big-buttons/${ended.id}/interrupt`);
  return { bigButtonLibrary: libraryId, bigButton: ended.id, liveBigButton: live.id };
}

/** A failed case with a known bug and a review. */
async function fillStatistics(platform, admin, mark) {
  const failing = runOf(mark, [{ verdict: "F", bugs: [{ subject: mark, categories: [], reproduced: true }] }]);
  const [{ id }] = await seedRuns(platform.stack.platform.database, admin.workspaceId, [failing]);
  await admin.put(`/runs/${id}/cases/1/review`, { comment: mark });
}

/** A workspace with one of everything, callers of every kind, and its own `mark` in names, messages and logs. */
export async function furnishedWorkspace(platform) {
  const mark = randomUUID().slice(0, 13);
  const admin = await platform.signUp();
  const idOf = async (path, body) => (await admin.post(path, body)).id;
  const upload = async (name, text) => (await admin.upload(name, text)).uploadId;
  await admin.patch("/workspace", { name: mark });
  await admin.patch("/settings", { excludedMessages: [mark] });

  const members = { admin };
  const keys = {};
  for (const role of ["viewer", "tester"]) members[role] = await newMember(platform, admin, role);
  for (const role of ["viewer", "tester", "admin"]) keys[role] = await admin.withKey(role);
  const guest = await platform.signUp();
  const member = await newMember(platform, admin, "viewer");

  const send = `send | Headline: ${mark}`;
  const matrixUpload = await upload(
    `${mark}.csv`,
    matrixOf({ T1: send, T2: `${send}\nreceive | Headline: other | #timeout: 1` }),
  );
  const dictionaryUpload = await upload(`${mark}.xml`, DICTIONARY);
  const matrix = await idOf("/matrices", { uploadId: matrixUpload });
  // Listing the matrices here gives each its integer id.
  await new SailfishClient(admin, keys.viewer.token).get("scripts");
  const environment = await admin.environment(mark, [LOOP]);
  const request = { matrix: { id: matrix }, environment };
  const run = await runForReal(platform, admin, request);
  const [runner, sibling] = [await playedRunner(platform, admin, mark), await playedRunner(platform, admin, "sibling")];

  const things = {
    workspace: admin.workspaceId,
    member: member.id,
    invitation: await idOf("/invitations", newAccount()),
    invitationToken: tokenIn((await admin.post("/invitations", guest)).link),
    key: await idOf("/api-keys", { name: mark }),
    matrix,
    matrixUpload,
    dictionary: await idOf("/dictionaries", { uploadId: dictionaryUpload }),
    dictionaryUpload,
    environment: environment.id,
    spareEnvironment: await idOf("/environments", { name: "spare" }),
    servicesUpload: await upload("loop.xml", await admin.get(`/environments/${environment.id}/services/loop/export`)),
    variableSet: await idOf("/variable-sets", { name: mark, variables: { host: mark } }),
    variablesUpload: await upload("sets.yml", "imported:\n  host: c\n"),
    library: await idOf("/libraries", { files: [{ uploadId: await upload("library.zip", libraryZip(mark)) }] }),
    libraryUpload: await upload("library.zip", libraryZip(mark)),
    testLibraryFile: await idOf("/test-library", { uploadId: await upload(`${mark}.zip`, libraryZip(mark)) }),
    testLibraryUpload: await upload("pack.zip", libraryZip(mark)),
    run: run.id,
    folder: (await admin.list("/files?path=/reports"))[0].path,
    job: await idOf("/messages/exports", { runId: run.id }),
    tag: await idOf("/tags", { name: mark }),
    tagGroup: await idOf("/tag-groups", { name: mark }),
    runner: runner.id,
    spareRunner: await idOf("/runners", { name: "spare" }),
    ...(await sendNotifications(admin, mark)),
    ...(await pressBigButtons(admin, mark)),
    newStream: randomUUID(),
    ...(await putToWork(admin, runner, request, mark)),
    ...(await recordFlights(admin, runner, mark)),
  };
  await fillStatistics(platform, admin, mark);
  await admin.post("/coverage/exports", { runs: { runId: run.id }, table: "latency" });
  // Only the cloud's launcher writes these.
  await platform.query`insert into runner_tasks (workspace_id, runner_id, state)
    values (${admin.workspaceId}, ${runner.id}, 'ENDING')`;
  const offer = {
    api: 1,
    name: "acme",
    serviceTypes: [],
    functions: [],
    actions: [{ name: "Ping", description: mark, columns: {}, example: [] }],
  };
  await platform.query`insert into runner_plugins (workspace_id, runner_id, offer)
    values (${admin.workspaceId}, ${runner.id}, ${JSON.stringify(offer)})`;
  things.schedule = await idOf("/schedules", {
    name: mark,
    libraryId: things.library,
    cron: "@daily",
    timeZone: "UTC",
  });
  await finishJobs(platform, admin);
  return { mark, things, members, keys, guest, runner, sibling };
}
