import { train } from "@tarpon/shared/analysis";
import { beforeAll, expect, test } from "vitest";
import { eventually } from "../../../../test-support/platform/index.ts";
import { filesIn, SailfishClient } from "../../sfapi/testing/client.ts";

/** Two messages come, each with one wrong field, so only people can say which was meant. Action 2 fails. */
const ambiguous = (text) => `send | Headline: ${text} | URLLink: stale
send | Headline: other | URLLink: ${text}.html
receive | Headline: ${text} | URLLink: ${text}.html | #timeout: 30`;

const CASES = Object.fromEntries(["a", "b", "c", "d"].map((text) => [text, ambiguous(text)]));

const pathOf = (run, order, action = 2) => `/runs/${run.id}/cases/${order}/actions/${action}/mark`;
const faultOf = ({ fields }) => fields.find(({ status }) => status === "FAILED").name;
const put = (body) => ({ method: "PUT", body: JSON.stringify(body) });

export function markTests(platform) {
  let [user, client, run, cases, stranger] = [];

  const reportOf = async (owner, { id }) => (await owner.get(`/runs/${id}/reports/json`)).cases;
  /** By the default weights, whatever they are. The marks go to the second. */
  const candidateOf = (order, place) => cases[order - 1].actions[2].diagnosis.candidates[place];
  const messageOf = (order, place) =>
    cases[order - 1].messages.find(({ id }) => id === candidateOf(order, place).messageId);
  const second = (order) => candidateOf(order, 1).messageId;
  const markSecond = (order) => user.put(pathOf(run, order), { messageId: second(order) });

  async function firstChoiceOf(owner) {
    const [{ actions }] = await reportOf(owner, await owner.run({ later: ambiguous("later") }));
    return faultOf(actions[2].diagnosis.candidates[0]);
  }

  async function finished(job) {
    await eventually(async () => expect((await user.get(`/jobs/${job.id}`)).state).toBe("DONE"));
    return user.get(`/jobs/${job.id}`);
  }

  async function dump(query = "") {
    const { bytes } = await client.request(`machinelearning/get_dump${query}`);
    return Object.fromEntries(Object.entries(filesIn(bytes)).map(([name, text]) => [name, JSON.parse(text)]));
  }

  beforeAll(async () => {
    [user, stranger] = [await platform.signUp(), await platform.signUp()];
    client = await SailfishClient.of(user, "admin");
    run = await user.run(CASES);
    cases = await reportOf(user, run);
  });

  test("marks made at once all count, and change the first choice of later runs in that workspace alone", async () => {
    expect(await user.get("/ranking")).toEqual({ marks: 0, runs: 0, model: null, trainedAt: null });
    await Promise.all([1, 2, 3, 4, 4].map(markSecond));
    const ranking = await user.get("/ranking");
    expect(ranking).toMatchObject({ marks: 4, runs: 1, model: { marks: 4 } });
    const { failures } = (await dump())["1-matrix.csv/failures.json"];
    expect(ranking.model).toEqual(train(failures));
    const [usual, taught] = [0, 1].map((place) => faultOf(candidateOf(1, place)));
    expect([usual, taught].sort()).toEqual(["Headline", "URLLink"]);
    expect(await Promise.all([user, stranger].map(firstChoiceOf))).toEqual([taught, usual]);
    expect((await stranger.get("/ranking")).model).toBeNull();
  });

  test("a mark is changed and taken back, and one outside the candidates teaches that none was meant", async () => {
    const { model } = await user.get("/ranking");
    const sent = cases[0].actions[0].messageId;
    expect(await user.put(pathOf(run, 1), { messageId: sent })).toMatchObject({ order: 1, action: 2, row: 5 });
    const { marks } = await user.get(`/runs/${run.id}/marks`);
    expect(marks.map(({ order }) => order)).toEqual([1, 2, 3, 4]);
    expect(marks[0].messageId).toBe(sent);
    expect((await dump())["1-matrix.csv/failures.json"].failures[0].chosen).toBeNull();
    expect((await user.get("/ranking")).model).not.toEqual(model);
    await user.delete(pathOf(run, 1));
    await user.delete(pathOf(run, 1));
    expect(await user.get("/ranking")).toMatchObject({ marks: 3, model: { marks: 3 } });
  });

  test("what the report does not bear out is refused", async () => {
    const messageId = second(1);
    for (const [path, body, status, message] of [
      [pathOf(run, 9), { messageId }, 404, "no such case"],
      [pathOf(run, 1, 0), { messageId }, 404, "no failed action at position 0"],
      [pathOf(run, 1, 3), { messageId }, 404, "no failed action at position 3"],
      [pathOf(run, 1, -1), { messageId }, 400, "action: must be a whole number"],
      [pathOf(run, 1), { messageId: second(3) }, 404, "neither in case 1 nor a candidate of row 5"],
      [pathOf(run, 1), { messageId, features: { exact: 9 } }, 400, "features"],
    ]) {
      const answer = await user.request("PUT", path, body);
      expect([answer.status, answer.body.error.message]).toEqual([status, expect.stringContaining(message)]);
    }
    expect((await user.get("/ranking")).marks).toBe(3);
  });

  test("Sailfish's routes predict, mark and unmark", async () => {
    const ask = async (path, init = undefined) =>
      JSON.parse((await client.get(`machinelearning/v2/${path}`, init)) || "null");
    const link = encodeURIComponent(client.urlOf(`testscriptruns/${run.number}?action=reportzip`));
    const { token, active } = await ask(`init?reportLink=${link}`);
    expect(active).toEqual([2, 3, 4].map((order) => ({ actionId: 2, messageId: second(order) })));
    const meant = { actionId: 2, messageId: second(1) };
    const { predictions } = await ask(`${token}?testCaseId=1`);
    expect(predictions).toMatchObject([{ ...meant, classValue: "true" }, { classValue: "false" }]);

    const refusal = await client.refusal(`machinelearning/v2/${token}`, put([meant, { ...meant, actionId: 0 }]));
    expect(refusal.message).toBe(`No case has both the message ${meant.messageId} and a failed action 0.`);
    expect((await ask(`${token}?testCaseId=1`)).userMarks).toEqual(active);
    await ask(token, put([meant]));
    expect((await ask(`${token}?testCaseId=1`)).userMarks).toEqual([meant, ...active]);
    await ask(`${token}?actionId=2&messageId=${meant.messageId}`, { method: "DELETE" });
    expect((await ask(`init?reportLink=${link}`)).active).toEqual(active);
    expect((await client.refusal("machinelearning/v2/init?reportLink=a.zip")).message).toContain("names no run");
  });

  test("marks and their zip outlive the run, and go only when they are named", async () => {
    const before = new Date().toISOString();
    await markSecond(1);
    const { model } = await user.get("/ranking");
    await client.get("resources/clean?targets=reports,matrices,messages,events,logs", { method: "DELETE" });
    await user.delete(`/runs/${run.id}`);
    expect((await user.request("PUT", pathOf(run, 2), { messageId: 1 })).body.error.message).toContain("cleaned up");

    const job = await finished(await user.post("/marks/download"));
    expect(job).toMatchObject({ counts: { marks: 4 }, file: { name: "training.zip" } });
    const response = await fetch(`${user.origin}/api/v1/jobs/${job.id}/file`, { headers: { cookie: user.cookie } });
    const files = filesIn(new Uint8Array(await response.arrayBuffer()));
    expect(JSON.parse(files["training.json"])).toMatchObject({ format: 1, marks: 4, runs: 1, model });
    expect(JSON.parse(files["1-matrix.csv/checked.json"])).toEqual({
      filename: "failures.json",
      checkedMessages: [1, 2, 3, 4].map((order) => ({ actionId: 2, messageId: second(order) })),
    });
    const [failure] = JSON.parse(files["1-matrix.csv/failures.json"]).failures;
    expect(failure).toMatchObject({
      case: { order: 1, id: "a" },
      action: { parameters: { Headline: "a" } },
      messages: [messageOf(1, 1), messageOf(1, 0)],
      candidates: cases[0].actions[2].diagnosis.candidates.map(({ features }) => features),
      chosen: 1,
    });

    const cleanup = await finished(await user.post("/cleanups", { targets: ["ml"], olderThan: before }));
    expect(cleanup.counts).toEqual({ ml: 3 });
    expect(await user.get("/ranking")).toMatchObject({ marks: 1, model: { marks: 1 } });
    expect((await dump("?remove=true"))["training.json"].marks).toBe(1);
    expect(await user.get("/ranking")).toEqual({ marks: 0, runs: 0, model: null, trainedAt: null });
  });
}
