import { afterAll, afterEach, beforeAll, expect, onTestFinished } from "vitest";
import { CountingVenue, eventually, trade } from "../../../../test-support/platform/index.ts";
import { finishedBigButton, saveLibrary, viewWhen } from "../../../../test-support/platform/libraries.ts";
import { sweep } from "../../sweeper/index.ts";

export const PASS = { T1: "Sleep | #timeout: 1" };
export const FAILING_ROW = "Compare | firstArg: 1 | secondArg: 2";
export const FAIL = { T1: FAILING_ROW };
/** Stands until someone continues the run. */
export const GATE = "AskForContinue | #description: Go on?";

export const trades = (...ids) => Object.fromEntries(ids.map((id) => [id, trade("client", id)]));
export const executors = (...names) => ["Executor List", ...names.map((name) => `Executor ${name}`)].join("\n");
export const refusal = (status, text) => ({ status, body: { error: { message: expect.stringContaining(text) } } });

/** One workspace for every test, so that its runners start once. No test may leave anything behind in it. */
export function useStage(platform) {
  const stage = {
    platform,
    user: undefined,
    venue: undefined,
    save: (rows, contents = {}, request = {}) => saveLibrary(stage.user, rows, contents, request),
    press: ({ id }, request = {}) => stage.user.post("/big-buttons", { libraryId: id, ...request }),
    start: async (rows, contents, request = {}) => stage.press(await stage.save(rows, contents), request),
    run: async (rows, contents, request = {}) => stage.finished(await stage.start(rows, contents, request)),
    when: (bigButton, condition) => viewWhen(stage.user, bigButton, condition),
    finished: (bigButton) => finishedBigButton(stage.user, bigButton),
    sweep: () => sweep(platform.stack.platform),
    news: (type, { id }) =>
      platform.query`select payload from outbox where type = ${type} and payload->'bigButton'->>'id' = ${id}
        order by created_at`.then((rows) => rows.map(({ payload }) => payload)),

    /** The script, once its run stands at its `GATE`. */
    async atGate(bigButton, name) {
      const { byName } = await stage.when(bigButton, (view) => view.byName[name].state !== "WAITING");
      const run = await stage.user.until(
        { id: byName[name].runId },
        ({ pause, state }) => pause || state === "FINISHED",
      );
      expect(run).toMatchObject({ state: "RUNNING", problems: [] });
      return { ...byName[name], open: () => stage.user.post(`/runs/${byName[name].runId}/continue`) };
    },

    /** As several instances would, until the test ends. */
    keepSweeping(instances = 2) {
      let isOver = false;
      const sweeping = Array.from({ length: instances }, async () => {
        while (!isOver) await stage.sweep().then(() => new Promise((wake) => setTimeout(wake, 250)));
      });
      onTestFinished(async () => {
        isOver = true;
        await Promise.all(sweeping);
      });
    },
  };
  beforeAll(async () => {
    [stage.user, stage.venue] = await Promise.all([platform.signUp(), CountingVenue.start()]);
  });
  afterEach(async () => {
    const unfinished = await stage.user.list("/big-buttons?outcome=unfinished");
    for (const { id } of unfinished) await stage.user.post(`/big-buttons/${id}/interrupt`);
    expect(unfinished).toEqual([]);
    expect((await stage.user.list("/environments")).map(({ name }) => name)).toEqual(["default"]);
    expect(await stage.user.list("/runs?outcome=unfinished")).toEqual([]);
    expect(await platform.query`select * from big_button_dictionaries`).toEqual([]);
    await eventually(() => expect([...stage.venue.sessions.keys()]).toEqual([]));
  });
  afterAll(() => stage.venue.close());
  return stage;
}
