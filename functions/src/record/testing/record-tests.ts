import { MAX_SELECTED_MESSAGES } from "@tarpon/shared/contracts";
import { beforeAll, expect, test } from "vitest";
import { frame, ORDER, pipes, REPORT, withHeader } from "../../../../runners/src/protocols/fix/testing/wire.ts";
import { countTo, daysAgo, news, workspaceOf } from "../../messages/testing/seeding.ts";

const FIRM = {
  name: "firm",
  type: "FIX-Client",
  settings: {
    beginString: "FIX.4.4",
    dictionaryName: "FIX_4_4",
    senderCompID: "CLIENT",
    targetCompID: "VENUE",
    socketConnectHost: "127.0.0.1",
    socketConnectPort: "1",
  },
};
const START = daysAgo(1);

const order = (number, more = "") =>
  frame(withHeader(`35=D|34=${number}|11=C${number}|${ORDER}${more}`, "CLIENT", "VENUE"));
const answer = (number, more = "") =>
  frame(withHeader(`35=8|34=${number}|11=C${number}|${REPORT.replaceAll(/=([EO])1/g, `=$1${number}`)}${more}`));

function trade(number, text = `note ${number}`) {
  const at = START + number * 60_000_000;
  return [
    news(at, "", { service: "firm", name: "NewOrderSingle", direction: "sent", raw: order(number, `58=${text}|`) }),
    news(at + 1000, "", { service: "firm", name: "ExecutionReport", raw: answer(number) }),
  ];
}

export function recordTests(platform) {
  let [user, uat, stream, seed, search] = [];
  beforeAll(async () => {
    ({ user, stream, seed, search } = await workspaceOf(platform));
    uat = await user.environment("uat", [FIRM]);
  });

  async function record(request) {
    const matrix = await user.post("/messages/record", request);
    return { ...matrix, text: matrix.file && (await (await fetch(new URL(matrix.file.url, user.origin))).text()) };
  }
  const refusalOf = async (request) => (await user.request("POST", "/messages/record", request)).body.error.message;

  test("takes all that a query finds, or the chosen messages, oldest first and whole, and tells of gaps", async () => {
    const long = "x".repeat(25_000);
    const big = trade(3, long).map((message) => ({ ...message, fields: { Headline: "y".repeat(600_000) } }));
    const made = stream(uat.id);
    await made.write(trade(1), trade(2), big);
    const gap = { from: big[1].at, to: big[1].at + 1, service: "firm", count: 1 };
    made.tally.gaps.push(
      { ...gap, reason: "excluded", name: "Heartbeat" },
      { ...gap, reason: "excluded", name: "OrderCancelReject" },
      { ...gap, reason: "storeAway", from: gap.from - 1 },
    );
    await made.tell(true);

    const all = await record({ from: "query", environmentId: uat.id });
    expect(all).toMatchObject({ cases: 3, sent: 3, received: 3, environmentId: uat.id });
    expect(all.text.match(/note \d|x{20000,}/g)).toEqual(["note 1", "note 2", long]);
    expect(all.outline[0].steps.map(({ messageType }) => messageType)).toEqual(["NewOrderSingle", "ExecutionReport"]);
    expect(all.outline.reduce((rows, each) => rows + each.rows, 0)).toBe(all.rows);
    expect(all.gaps).toEqual([
      expect.stringMatching(/^Messages of "firm" from .* could not be reached/),
      expect.stringMatching(/^OrderCancelReject messages of "firm" .* the settings left them out/),
    ]);
    expect(await user.post("/checks", { matrix: { uploadId: all.file.uploadId }, environment: uat })).toMatchObject({
      valid: true,
      plannedCases: 3,
    });

    const { items } = await search({ environmentId: uat.id });
    expect(items[0].abridged).toBe(true);
    const keysOf = (...indexes) => indexes.map((index) => items[index].key);
    const ends = await record({ from: "messages", keys: keysOf(0, 1, 4, 5, 5) });
    expect(ends.text.match(/note \d|x{20000,}/g)).toEqual(["note 1", long]);
    expect(await record({ from: "messages", keys: keysOf(2, 3) })).toMatchObject({ cases: 1, gaps: [] });
    expect(await refusalOf({ from: "messages", keys: [items[0].key, `${made.id}.7.0`, `${made.id}.0.2`] })).toBe(
      "The store no longer holds 2 messages of the 3 chosen.",
    );
    const theirs = await (await platform.signUp()).request("POST", "/messages/record", {
      from: "messages",
      keys: keysOf(2, 3),
    });
    expect(theirs.status).toBe(404);
  });

  test("refuses nothing, too much, and two environments at once", async () => {
    const many = countTo(MAX_SELECTED_MESSAGES + 1, (index) => news(START + 86_000_000_000 + index, "many"));
    await seed(countTo(6, (chunk) => many.slice(chunk * 2000, (chunk + 1) * 2000)));
    expect(await refusalOf({ from: "query", query: "msg_name = 'Quote'" })).toContain("No stored message matches");
    expect(await refusalOf({ from: "query", query: "msg_name = 'News'" })).toContain("More than 10,000 application");
    expect(await refusalOf({ from: "query" })).toContain("more than one environment");
  });

  test("reads logs, lists the lines that it cannot read, and does not keep them", async () => {
    const lines = [order(1), "8=FIX.4.4|9=70|35=D|11", answer(1)].map(pipes);
    const uploaded = async (name, text) => (await user.upload(name, text)).uploadId;
    const uploadIds = [
      await uploaded("session.log", lines.slice(0, 2).join("\n")),
      await uploaded("rest.log", lines[2]),
    ];
    const request = { from: "log", uploadIds, environmentId: uat.id };
    expect(await record(request)).toMatchObject({
      cases: 1,
      received: 1,
      leftOut: [{ kind: "unreadable", count: 1 }],
      problems: [{ file: "session.log", line: 2 }],
    });
    for (const id of uploadIds) expect(await refusalOf({ ...request, uploadIds: [id] })).toContain("not complete");
    const prose = await record({ ...request, uploadIds: [await uploaded("notes.txt", "No messages here.")] });
    expect(prose).toMatchObject({ file: null, cases: 0 });
    expect(prose.problems.map(({ severity }) => severity)).toContain("error");
  });
}
