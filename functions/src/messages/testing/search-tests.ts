import { randomUUID } from "node:crypto";
import { formatMicros } from "@tarpon/shared/query";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { eventually } from "../../../../test-support/platform/index.ts";
import { searchMessages } from "../search.ts";
import { closeIdleStreams, recordIdleStream } from "../streams.ts";
import { tailMessages } from "../tail.ts";
import { countTo, daysAgo, headlines, news, noise, workspaceOf } from "./seeding.ts";

const START = daysAgo(1);
const numbered = (...numbers) => numbers.map((number) => news(START + number, `${number}`));
const texts = (...numbers) => numbers.map(String);

export function searchTests(platform) {
  test("merges environments by time, in both orders, by pages, within one workspace", async () => {
    const { user, environment, seed, search } = await workspaceOf(platform);
    const other = await user.environment("other", []);
    await seed([numbered(0, 2, 4), numbered(6, 8)]);
    await seed([numbered(1, 3), numbered(5, 7, 9)], other.id);
    expect(headlines((await search({ limit: 3, order: "oldest" })).items)).toEqual(countTo(10, String));
    expect(headlines((await search({ limit: 4 })).items)).toEqual(countTo(10, String).reverse());
    const query = `msg_name = 'News' AND (Headline IN (2, 3) OR msg_timestamp >= '${formatMicros(START + 8)}')`;
    expect(headlines((await search({ query })).items)).toEqual(texts(9, 8, 3, 2));
    const origin = { key: expect.any(String), runId: null, environmentId: environment.id };
    expect(await search({ query: "Headline < 2", environmentId: environment.id })).toEqual({
      items: [{ ...numbered(0)[0], ...origin, text: "Headline=0" }],
      gaps: [],
    });

    const stranger = await platform.signUp();
    const { nextCursor: cursor } = await user.post("/messages/search", { limit: 1 });
    expect((await stranger.post("/messages/search", { cursor })).items).toEqual([]);
    expect((await stranger.request("POST", "/messages/search", { environmentId: other.id })).status).toBe(404);
    expect((await user.request("POST", "/messages/search", { cursor, order: "oldest" })).status).toBe(400);
  });

  test("goes through more streams than one query lists", async () => {
    const { user, seed, search } = await workspaceOf(platform);
    const { id } = await seed([numbered(1)]);
    await seed([numbered(0)]);
    await seed([numbered(2)]);
    await platform.query`insert into message_streams (workspace_id, scope, chunks, first_at, last_at, sealed, complete, closed_at)
      select ${user.workspaceId}, scope, 1, first_at, last_at, true, true, now() from message_streams, generate_series(1, 205) where id = ${id}`;
    expect(headlines((await search({ order: "oldest" })).items)).toEqual(texts(0, 1, 2));
    expect(headlines((await search()).items)).toEqual(texts(2, 1, 0));
  });

  test("that is out of time answers with a cursor, and so comes to the end", async () => {
    const { tenant, seed } = await workspaceOf(platform);
    await seed(countTo(6, (chunk) => numbered(2 * chunk, 2 * chunk + 1)));
    const pages = [];
    for (let cursor: unknown; cursor !== null; cursor = pages.at(-1).nextCursor) {
      pages.push(
        await searchMessages(tenant, { query: "Headline IN (1, 10, 11)", order: "newest", limit: 100, cursor }, 0),
      );
    }
    expect(headlines(pages.flatMap(({ items }) => items))).toEqual(texts(11, 10, 1));
    expect(pages.filter(({ items }) => items.length === 0).length).toBeGreaterThan(3);
    const reached = pages.map(({ searchedTo }) => searchedTo);
    expect(reached.pop()).toBeNull();
    expect(reached).toEqual(reached.toSorted((a, b) => b - a));
    expect(reached[0]).toBeGreaterThanOrEqual(START + 10);
    expect(reached.at(-1)).toBeLessThanOrEqual(START + 1);
  });

  test("is helped by the words of a built-in dictionary, and of the workspace's own", async () => {
    const [user, stranger] = [await platform.signUp(), await platform.signUp()];
    const standard = await user.get("/messages/glossary?dictionary=FIX_4_4");
    expect(standard.messages).toContain("ExecutionReport");
    expect(standard.messages).not.toContain("header");
    expect(standard.fields.find(({ name }) => name === "Side").values).toContainEqual({ text: "1", label: "BUY" });

    const xml = `<dictionary xmlns="http://exactprosystems.com/dictionary" name="Own">
      <fields><field id="k" name="Kind" type="java.lang.Integer"><value name="FIRM">7</value></field></fields>
      <messages><message name="Quote"><field name="Sort" reference="k"/></message></messages></dictionary>`;
    await user.post("/dictionaries", await user.upload("file.xml", xml));
    expect(await user.get("/messages/glossary?dictionary=Own")).toEqual({
      messages: ["Quote"],
      fields: ["Kind", "Sort"].map((name) => ({ name, values: [{ text: "7", label: "FIRM" }] })),
    });
    expect(await stranger.get("/messages/glossary?dictionary=Own")).toEqual({ messages: [], fields: [] });
  });

  test("names the place of a fault in the query", async () => {
    const { user } = await workspaceOf(platform);
    for (const route of ["search", "tail", "exports"]) {
      expect(
        await user.request("POST", `/messages/${route}`, { query: "is_admin = true\nAND msg_name = Logon" }),
      ).toMatchObject({
        status: 422,
        body: { error: { message: expect.stringContaining("At character 32"), problems: [{ line: 2, column: 16 }] } },
      });
    }
  });

  test("keeps a page within Lambda's limit, while an export holds a huge message whole", async () => {
    const { user, seed, search, done, fileOf } = await workspaceOf(platform);
    const raws = [noise("huge", 700_000), ...countTo(7, (index) => `${index}`.repeat(900_000))];
    await seed(raws.map((raw, index) => [news(START + index, `${index}`, { raw })]));
    const page = await user.post("/messages/search", { order: "oldest" });
    expect(JSON.stringify(page).length).toBeLessThan(5_000_000);
    expect(page.items[0]).toMatchObject({ abridged: true, raw: raws[0].slice(0, 20_000), text: "Headline=0" });
    expect((await search()).items).toHaveLength(8);
    const file = await fileOf(await done("/messages/exports", { format: "json", order: "oldest", limit: 1 }));
    expect(JSON.parse(file)).toMatchObject({ messages: [{ raw: raws[0] }], gaps: [], reachedLimit: true });
  });

  test("declares a lost runner's gap, finds what it never told of, and notices a chunk that is gone", async () => {
    const { tenant, stream, search, store, environment } = await workspaceOf(platform);
    const [dying, living] = [stream(), stream()];
    await dying.write(numbered(1), numbered(2));
    await Promise.all([dying.tell(), living.tell()]);
    await dying.write(numbered(3));
    await tenant.transaction((tx) => closeIdleStreams(tx, dying.runnerId));
    await eventually(async () => expect(headlines((await search()).items)).toEqual(texts(3, 2, 1)));
    const lost = { reason: "runnerLost", from: START + 3, environmentId: environment.id };
    expect((await search({ query: "Headline = 'none'" })).gaps).toMatchObject([lost]);
    expect((await search({ query: `msg_timestamp < '${formatMicros(START + 2)}'` })).gaps).toEqual([]);

    await store.remove(dying.address, [{ number: 1, pieces: 0 }]);
    expect((await search()).gaps).toMatchObject([{ reason: "missing", from: START + 1, to: START + 2 }, lost]);
    const told = { scope: environment.id, messages: living.tally, closed: true };
    await expect(recordIdleStream(tenant, randomUUID(), living.id, told)).rejects.toThrow("no such message stream");
  });

  test("can be tailed: each new match comes once, even one that is stored late", async () => {
    const { user, tenant, stream, seed } = await workspaceOf(platform);
    const [slow, quick] = [stream(), stream()];
    await slow.write(numbered(1));
    await slow.tell();
    let { nextCursor: cursor } = await user.post("/messages/tail", {});
    async function next(millis = 60_000) {
      const items = [];
      for (let page = { caughtUp: false }; !page.caughtUp; cursor = page.nextCursor) {
        page = await tailMessages(tenant, { query: "Headline <> 22", limit: 2, cursor }, millis);
        items.push(...page.items);
      }
      return headlines(items);
    }
    expect(await next()).toEqual([]);
    await quick.write(numbered(20, 21, 22, 23), numbered(24));
    await quick.tell(true);
    expect(await next()).toEqual(texts(20, 21, 23, 24));
    await slow.write(numbered(2, 4), numbered(22));
    await slow.tell(true);
    await seed([numbered(3)]);
    expect(await next(0)).toEqual(texts(2, 3, 4));
    expect(await user.post("/messages/tail", { cursor })).toEqual({
      items: [],
      gaps: [],
      nextCursor: cursor,
      caughtUp: true,
    });
  });

  test("exports CSV in which no cell is a formula, with its gaps", async () => {
    const { stream, done, fileOf } = await workspaceOf(platform);
    const hostile = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "=a\nb", 'é";=1'];
    const lossy = stream();
    await lossy.write(hostile.map((name, index) => news(START + index, "a,b", { name, raw: "\x00\xff" })));
    Object.assign(lossy.tally, { lost: 1, gaps: [{ reason: "storeAway", from: START, to: START, count: 1 }] });
    await lossy.tell(true);
    const job = await done("/messages/exports", { order: "oldest" });
    const file = await fileOf(job);
    expect(job).toMatchObject({ counts: { messages: 8 }, file: { name: "messages.csv", size: file.length } });
    const { data, errors } = Papa.parse(file.toString(), { header: true, skipEmptyLines: true });
    expect(errors).toEqual([]);
    expect(data.slice(0, 8).map((row) => row.msg_name)).toEqual([
      ...hostile.slice(0, 7).map((text) => `'${text}`),
      hostile[7],
    ]);
    expect(data[0]).toMatchObject({ msg_timestamp: formatMicros(START), human_msg: "Headline=a,b", raw_msg: "00ff" });
    expect(data.slice(8)).toMatchObject([{ note: job.notes[0] }]);
    expect(job.notes).toEqual([
      expect.stringContaining("may be missing, since the message store could not be reached"),
    ]);
  });

  test("exports more than one upload part, after S3 has failed it once", async () => {
    const { seed, done, fileOf } = await workspaceOf(platform);
    await seed(countTo(10, (index) => [news(START + index, `${index}`, { raw: "x".repeat(1_000_000) })]));
    const mend = platform.interfere("s3", (request, response, pass) => {
      if (!request.url.includes("partNumber=2")) return pass();
      mend();
      request.resume().on("end", () => response.writeHead(403).end());
    });
    const job = await done("/messages/exports", { format: "json", order: "oldest" });
    expect(platform.errors.splice(0)).toEqual([expect.stringContaining(`working on the job ${job.id}`)]);
    expect(headlines(JSON.parse(await fileOf(job)).messages)).toEqual(countTo(10, String));
    expect(job.counts).toEqual({ messages: 10 });
  });
}
