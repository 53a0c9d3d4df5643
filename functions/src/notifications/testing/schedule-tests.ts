import { expect, test } from "vitest";
import { refusal } from "../../../../test-support/platform/accounts.ts";
import { eventually } from "../../../../test-support/platform/index.ts";
import { announceDelayedSchedules } from "../../schedules/delays.ts";
import { fireSchedules } from "../../schedules/firing.ts";
import { sweep } from "../../sweeper/index.ts";
import { newScene } from "./scene.ts";
import { storeLibrary } from "./small-library.ts";

const YEARLY = { name: "Nightly", cron: "0 2 1 1 *", timeZone: "Europe/London" };

export function scheduleTests(platform, smtp) {
  async function scheduled(request = {}) {
    const scene = await newScene(platform);
    const { admin } = scene;
    const library = await storeLibrary(admin);
    const schedule = await admin.post("/schedules", { ...YEARLY, libraryId: library.id, ...request });
    await admin.patch("/notifications/settings", { failedRecipients: [scene.address("qa")] });
    return {
      ...scene,
      library,
      schedule,
      path: `/schedules/${schedule.id}`,
      webhook: await scene.subscribe(),
      mails: () => smtp.to(scene.address("qa")),
      setDue: (at) =>
        platform.query`update schedules set due_at = ${at} where id = ${schedule.id} and due_at is not null`,
      fire: () => fireSchedules(platform.stack.platform),
    };
  }

  test("starts one Big Button for all its missed times on four sweepers, whose end is mailed and posted", async () => {
    const { admin, schedule, path, webhook, mails, setDue, fire, dispatch } = await scheduled({ tags: ["night"] });
    expect(schedule).toMatchObject({
      description: "At 02:00, on day 1 of the month, only in January",
      nextTimes: { length: 5 },
    });
    await fire();
    expect(await admin.list("/big-buttons")).toEqual([]);

    const missed = "2020-01-01T02:00:00.000Z";
    await setDue(missed);
    await Promise.all([sweep(platform.stack.platform), fire(), fire(), fire()]);
    // As if a sweeper had died between the start and its record.
    await platform.query`update schedules set last_due_at = null, last_big_button_id = null where id = ${schedule.id}`;
    await setDue(missed);
    await fire();
    const started = await admin.list("/big-buttons");
    expect(started).toMatchObject([{ tags: ["night"], startedBy: "Schedule Nightly" }]);
    const { id } = started[0];
    expect(await admin.get(path)).toMatchObject({
      lastDueAt: missed,
      fault: null,
      lastBigButton: { id },
      nextTimes: schedule.nextTimes,
    });

    await eventually(async () => expect((await admin.get(path)).lastBigButton.state).toBe("FINISHED"));
    await dispatch();
    expect(webhook.events()).toMatchObject([
      { type: "run.finished", data: { bigButtonId: id, verdict: "PASSED", cases: { passed: 1 } } },
      { type: "run.finished", data: { bigButtonId: id, verdict: "FAILED", cases: { failed: 1 } } },
      {
        type: "big_button.finished",
        data: {
          id,
          verdict: "FAILED",
          scriptCount: 2,
          failedScriptCount: 1,
          scripts: [{ name: "good" }, { name: "bad" }],
        },
      },
    ]);
    expect(mails().map(({ subject }) => subject)).toEqual([
      "BB Notification: Script bad failed in Big Button #1",
      "BB Notification: Big Button #1 failed: night",
    ]);
  });

  test("that cannot start says why and notifies, but not every minute", async () => {
    const { admin, library, path, webhook, mails, setDue, fire, dispatch } = await scheduled();
    const { launcher } = platform.stack.platform;
    platform.stack.platform.launcher = { ensureRunning: async () => {} };
    let day = 0;
    const nextNight = async () => {
      await setDue(new Date(Date.UTC(2020, 0, ++day)));
      await fire();
      return (await admin.get(path)).fault;
    };
    const causes = [
      "Big Button #1, which it started earlier, had not finished.",
      "It broke off 3 times. The server's log says why.",
      "Its library has been deleted.",
    ];
    expect([await nextNight(), await nextNight(), await nextNight()]).toEqual([null, causes[0], causes[0]]);
    await platform.query`update schedules set announced_at = announced_at - interval '1 hour'`;
    await nextNight();
    const [waiting, ...others] = await admin.list("/big-buttons");
    expect(others).toEqual([]);
    await admin.post(`/big-buttons/${waiting.id}/interrupt`);
    platform.stack.platform.launcher = launcher;
    await platform.query`update schedules set tries = 3 where workspace_id = ${admin.workspaceId}`;
    expect(await nextNight()).toBe(causes[1]);
    await admin.delete(`/libraries/${library.id}`);
    expect(await nextNight()).toBe(causes[2]);

    await dispatch();
    const faults = webhook.events().filter(({ type }) => type === "schedule.failed");
    expect(faults.map(({ data }) => data.cause)).toEqual([causes[0], ...causes]);
    expect(mails().at(-1)).toMatchObject({
      subject: "BB Notification: Schedule Nightly could not start",
      text: expect.stringContaining(`night was due at 2020-01-06 00:00 UTC, and was not started.\n\n${causes[2]}`),
    });
  });

  test("whose Big Button stays queued behind another says so, once", async () => {
    const { admin, library, webhook, mails, setDue, fire, dispatch } = await scheduled();
    const { launcher } = platform.stack.platform;
    platform.stack.platform.launcher = { ensureRunning: async () => {} };
    const rival = await admin.post("/big-buttons", { libraryId: library.id });
    await setDue("2020-01-01T02:00:00.000Z");
    await fire();
    const [queued] = await admin.list("/big-buttons");
    const toldAfter = async (wait) => {
      await platform.query`update big_buttons set created_at = now() - ${wait}::interval where id = ${queued.id}`;
      await Promise.all([sweep(platform.stack.platform), announceDelayedSchedules(platform.stack.platform)]);
      await dispatch();
      return webhook.events().filter(({ type }) => type === "schedule.failed");
    };
    const early = await toldAfter("29 minutes");
    await toldAfter("31 minutes");
    const told = await toldAfter("3 hours");
    const [mail] = mails();
    for (const { id } of [queued, rival]) await admin.post(`/big-buttons/${id}/interrupt`);
    platform.stack.platform.launcher = launcher;

    expect(early).toEqual([]);
    const cause = expect.stringMatching(/^Big Button #2 has been queued for 30 minutes. Big Button 1 comes first/);
    expect(told).toMatchObject([{ data: { queued: true, cause, dueAt: "2020-01-01T02:00:00.000Z" } }]);
    expect(mail).toMatchObject({
      subject: "BB Notification: Schedule Nightly is still waiting to start",
      text: expect.stringContaining("will start when its runners are free"),
    });
  });

  test("starts nothing while it is off, and cleans up only at an admin's word", async () => {
    const { admin, library, schedule, path, setDue, fire } = await scheduled({ cleanup: ["logs"] });
    const tester = await admin.withKey("tester");
    const forbidden = refusal(403, "forbidden");
    expect(
      await tester.request("POST", "/schedules", { ...YEARLY, libraryId: library.id, cleanup: ["logs"] }),
    ).toMatchObject(forbidden);
    expect(await tester.request("PATCH", path, { cron: "* * * * *" })).toMatchObject(forbidden);
    await setDue(new Date(0));
    expect((await admin.patch(path, { name: "Renamed" })).nextTimes[0]).toBe(new Date(0).toISOString());
    expect(await tester.patch(path, { enabled: false })).toMatchObject({
      enabled: false,
      nextTimes: [],
      cleanup: ["logs"],
    });
    await fire();
    expect(await tester.request("PATCH", path, { enabled: true })).toMatchObject(forbidden);
    expect((await admin.patch(path, { enabled: true })).nextTimes).toEqual(schedule.nextTimes);
    await fire();
    expect(await admin.list("/big-buttons")).toEqual([]);
  });
}
