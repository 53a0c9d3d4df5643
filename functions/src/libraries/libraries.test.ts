import { textFile, zip } from "@tarpon/shared/files";
import { writeServiceFile } from "@tarpon/shared/services";
import { describe, expect, test } from "vitest";
import { LOOP, matrixOf, usePlatform } from "../../../test-support/platform/index.ts";
import { AT_REST } from "../app/testing/furnished-workspace.ts";
import { tenantOf } from "../platform/platform.ts";
import { sweep } from "../sweeper/index.ts";
import { findLibraryByNumber, openLibrary } from "./libraries.ts";
import { fitOutline } from "./preview.ts";
import { readScript } from "./scripts.ts";
import { importFromTestLibrary, readFromTestLibrary } from "./test-library.ts";

const PASSWORD = "hunter2-of-the-venue";
const MATRIX = matrixOf({ T1: "Sleep | #timeout: 1" });
const textOf = ({ bytes }) => Buffer.from(bytes).toString();
const SERVICE = textOf(writeServiceFile({ ...LOOP, settings: { ...LOOP.settings, password: PASSWORD } }));
const FILES = { "m/a.csv": MATRIX, "svc/loop.xml": SERVICE, "sets.yml": `uat:\n  password: ${PASSWORD}\n` };

const csvOf = (...rows) =>
  ["item,name,path,services,variable_set,tags,skip_optional", "Executor List", "Executor,one,,,,,y", ...rows].join(
    "\n",
  );
const SMOKE = ["Service List,fix", "Service,,svc/loop.xml", "Script List,smoke,,fix,uat,quick", "Script,,m/a.csv"];
const WHOLE = csvOf("Variable Sets File,,sets.yml", ...SMOKE);

/** Not compressed, so that a search of the stores would find a password that was left there. */
const zipOf = (texts) =>
  zip(
    Object.entries(texts).map(([name, text]) => textFile(name, text)),
    { compress: false },
  );

const requestFor = async (user, csv, files = FILES, more = {}) => ({
  files: [await user.upload("all.zip", zipOf({ "nightly.csv": csv, ...files }))],
  ...more,
});
const save = async (user, ...what) => user.post("/libraries", await requestFor(user, ...what));

describe("stored libraries", { timeout: 60_000 }, () => {
  const platform = usePlatform(AT_REST);
  const tenant = ({ workspaceId }) => tenantOf(platform.stack.platform, workspaceId);
  const objectsOf = ({ workspaceId }) =>
    platform.query`select key, kind from objects where workspace_id = ${workspaceId}`;
  const keptFiles = async (user) => (await objectsOf(user)).filter(({ kind }) => kind === "file");

  async function everythingStored(user) {
    const rows = await platform.query`select v::text from library_versions v`;
    const files = (await objectsOf(user)).map(({ key }) => platform.stack.platform.storage.objects.get(key));
    return JSON.stringify(rows) + Buffer.concat((await Promise.all(files)).filter(Boolean)).toString("latin1");
  }

  async function sweepAfter(interval) {
    await platform.query`update libraries set expires_at = expires_at - ${interval}::interval`;
    await sweep(platform.stack.platform);
    await platform.query`update library_versions set retired_at = retired_at - ${interval}::interval`;
    await sweep(platform.stack.platform);
  }

  test("an upload replaces its namesake under the same id, unless it is refused, and old versions go", async () => {
    const user = await platform.signUp();
    const first = await save(user, WHOLE);
    expect(first).toMatchObject({ name: "nightly", version: 1, errors: 0, counts: { scripts: 1, services: 1 } });
    const { versionId } = await openLibrary(tenant(user), first.id);

    const refused = await user.request("POST", "/libraries", await requestFor(user, csvOf("Scrip List,smoke")));
    expect(refused.status).toBe(422);
    expect(refused.body.error.problems).toContainEqual(
      expect.objectContaining({
        row: 4,
        excerpt: "Scrip List,smoke",
        message: expect.stringContaining('"Script List"'),
      }),
    );
    const second = await save(user, `${WHOLE}\nScript List,lost\nScript,,m/gone.csv`, {
      ...FILES,
      "m/a.csv": "#action",
    });
    expect(second).toMatchObject({ id: first.id, version: 2, errors: 1, counts: { lists: 2, rejectedLists: 1 } });
    expect(second.problems).toContainEqual(expect.objectContaining({ row: 10, excerpt: "Script,,m/gone.csv" }));
    expect(await user.list("/libraries")).toMatchObject([{ id: first.id, version: 2 }]);
    expect(textOf(await readScript(tenant(user), versionId, "m/a.csv"))).toBe(MATRIX);

    await sweepAfter("1 hour");
    await expect(readScript(tenant(user), versionId, "m/a.csv")).rejects.toThrow("There is no such script");
    expect(await keptFiles(user)).toHaveLength(1);
    await user.delete(`/libraries/${first.id}`);
    await sweepAfter("1 hour");
    expect(await keptFiles(user)).toEqual([]);
    expect((await user.list("/audit-events"))[0]).toMatchObject({ action: "Delete a library", detail: "nightly" });
  });

  test("a deleted library's files stay while a Big Button needs them, and for 30 days after", async () => {
    const user = await platform.signUp();
    await user.post("/runners", { name: "one" });
    const { id: libraryId } = await save(user, WHOLE);
    const { versionId } = await openLibrary(tenant(user), libraryId);
    const { id } = await user.post("/big-buttons", { libraryId });
    await user.delete(`/libraries/${libraryId}`);
    const isKeptAfter = async (interval) => {
      await platform.query`update big_buttons set finished_at = finished_at - ${interval}::interval`;
      await sweepAfter(interval);
      return (await platform.query`select id from library_versions where id = ${versionId}`).length === 1;
    };
    expect(await isKeptAfter("40 days")).toBe(true);
    await user.post(`/big-buttons/${id}/interrupt`);
    expect([await isKeptAfter("29 days"), await isKeptAfter("2 days")]).toEqual([true, false]);
    expect(await user.get(`/big-buttons/${id}`)).toMatchObject({ state: "FINISHED", library: { name: "nightly" } });
  });

  test("temporary libraries neither clash nor show, keep their dictionaries, and go after a day", async () => {
    const user = await platform.signUp();
    const listed = await save(user, WHOLE);
    const dictionaries = [
      {
        ...(await user.upload(
          "d.xml",
          '<dictionary xmlns="http://exactprosystems.com/dictionary" name="D"><messages/></dictionary>',
        )),
        name: "V",
      },
    ];
    const jobs = await Promise.all([1, 2].map(() => save(user, WHOLE, FILES, { temporary: true, dictionaries })));
    expect(new Set([listed, ...jobs].map(({ id }) => id)).size).toBe(3);
    expect(await user.list("/libraries")).toMatchObject([{ id: listed.id, version: 1 }]);
    expect((await openLibrary(tenant(user), jobs[0].id)).dictionaries).toMatchObject([
      { name: "V", object: { name: "d.xml", expiresAt: null } },
    ]);
    await sweepAfter("25 hours");
    expect((await user.request("GET", `/libraries/${jobs[0].id}`)).status).toBe(404);
    expect(await keptFiles(user)).toHaveLength(1);
  });

  test("no password lies unsealed or can be read back, even from a file that is named as a script", async () => {
    const user = await platform.signUp();
    await user.request("POST", "/libraries", await requestFor(user, "not a library"));
    const { id, problems } = await save(user, `${WHOLE}\nScript,,svc/loop.xml\nScript,,sets.yml`);
    expect(problems.filter(({ message }) => message.includes("stored empty")).map(({ row }) => row)).toEqual([9, 10]);
    await user.post("/test-library", await user.upload("pack.zip", zipOf(FILES)));
    const stored = await everythingStored(user);
    expect(stored).toContain(MATRIX);
    const answers = [await user.get(`/libraries/${id}`), await user.get(`/libraries/${id}/scripts`)];
    expect(stored + JSON.stringify(answers)).not.toContain(PASSWORD);
    expect((await openLibrary(tenant(user), id)).secrets).toMatchObject({
      services: [{ config: { settings: { password: PASSWORD } } }],
      variableSets: [{ name: "uat", variables: { password: PASSWORD } }],
    });
  });

  test("without a file of variable sets, a library follows the workspace's", async () => {
    const user = await platform.signUp();
    const set = await user.post("/variable-sets", { name: "uat", variables: { host: "old" } });
    const { id } = await save(user, csvOf(...SMOKE));
    await user.put(`/variable-sets/${set.id}`, { name: "uat", variables: { host: "new" } });
    expect((await openLibrary(tenant(user), id)).secrets.variableSets).toEqual([
      { name: "uat", variables: { host: "new" } },
    ]);
    await user.delete(`/variable-sets/${set.id}`);
    await expect(openLibrary(tenant(user), id)).rejects.toThrow(
      'the variable set "uat", which the workspace no longer has',
    );
  });

  test("each of thousands of scripts is read back whole, and previewed with its executor's options", async () => {
    const user = await platform.signUp();
    const runner = await user.post("/runners", { name: "two" });
    const files = Object.fromEntries(
      Array.from({ length: 2500 }, (_, n) => [`m/${n}.csv`, n % 7 ? `#action\né${n}` : ""]),
    );
    const rows = Object.keys(files).map((path) => `Script,,${path}`);
    const { id } = await save(user, csvOf("Executor,two", "Script List,all,,,,quick", ...rows), files);
    const { versionId } = await openLibrary(tenant(user), id);
    for (const path of ["m/0.csv", "m/1.csv", "m/2000.csv", "m/2498.csv", "m/2499.csv"]) {
      expect(textOf(await readScript(tenant(user), versionId, path))).toBe(files[path]);
    }
    expect((await user.get(`/libraries/${id}`)).executors).toMatchObject([
      { name: "one", runner: null },
      { name: "two", runner: { id: runner.id, kind: "self-hosted", status: "offline" } },
    ]);
    expect((await user.list(`/libraries/${id}/scripts`)).map(({ path }) => path)).toEqual(Object.keys(files));
    const find = (more) => user.list(`/libraries/${id}/scripts?search=M/2499${more}`);
    expect(await find("")).toMatchObject([{ name: "2499", tags: ["quick"], options: { skipOptional: true } }]);
    expect(await find("&executor=two")).toMatchObject([{ options: { skipOptional: false } }]);
  });

  test("a library counts against the quota of files", async () => {
    const user = await platform.signUp();
    const request = await requestFor(user, WHOLE);
    const { used } = (await user.get("/usage")).fileBytes;
    await platform.query`update workspaces set quotas = json_build_object('fileBytes', ${used + 5}::int) where id = ${user.workspaceId}`;
    expect((await user.request("POST", "/libraries", request)).body.error.code).toBe("limit_reached");
    expect(await user.list("/libraries")).toEqual([]);
  });

  test("a CSV's paths mean the files of its own workspace's test library, and never the server's", async () => {
    const [user, stranger] = [await platform.signUp(), await platform.signUp()];
    const put = async (files, overwrite) =>
      user.request("POST", "/test-library", { ...(await user.upload("pack.zip", zipOf(files))), overwrite });
    await put({});
    expect((await put(FILES)).body.error.message).toContain('"pack.zip" already exists');
    const { body: pack } = await put(FILES, true);
    const csv = textFile("bb.csv", csvOf("Library Folder,,pack.zip", "Variable Sets File,,sets.yml", ...SMOKE));
    const { stored } = await importFromTestLibrary(tenant(user), csv, "CI");
    expect(await findLibraryByNumber(tenant(user), stored.number)).toMatchObject({ id: stored.id, errors: 0 });
    expect((await importFromTestLibrary(tenant(stranger), csv, "CI")).stored).toBeUndefined();
    await expect(findLibraryByNumber(tenant(stranger), stored.number)).rejects.toThrow("no such library");

    const read = (path) => readFromTestLibrary(tenant(user), path);
    expect(textOf(await read("pack.zip/m/a.csv"))).toBe(MATRIX);
    for (const path of ["pack.zip", "pack.zip/svc/loop.xml", "pack.zip/sets.yml"]) {
      await expect(read(path)).rejects.toThrow("The file is not a matrix");
    }
    await expect(read(import.meta.filename)).rejects.toThrow("There is no file");
    await expect(read("../pack.zip")).rejects.toThrow("leads out");

    await user.delete(`/test-library/${pack.id}`);
    expect(await user.list("/test-library")).toEqual([]);
    const { versionId } = await openLibrary(tenant(user), stored.id);
    expect(textOf(await readScript(tenant(user), versionId, "pack.zip/m/a.csv"))).toBe(MATRIX);
  });
});

test("the outline of a library with the most lists and the longest names fits an answer, with every row", () => {
  const name = "株".repeat(200);
  const level = { name, serviceLists: [name, name], variableSet: name };
  const list = { ...level, executor: name, rejection: name, scripts: 5 };
  const outlineOf = (lists) => ({
    executors: Array(100).fill({ ...level, serviceLists: Array(100).fill(name) }),
    serviceLists: [{ name, services: [{ name }] }],
    lists: Array(lists).fill(list),
  });
  const fitted = fitOutline(outlineOf(2000));
  expect(Buffer.byteLength(JSON.stringify(fitted))).toBeLessThan(5.5e6);
  expect(fitted).toMatchObject({ executors: { length: 100 }, lists: { length: 2000 } });
  expect(fitted.lists[0]).toMatchObject({ name: expect.stringMatching(/^株{30,}…$/), scripts: 5 });
  expect(fitted.executors[0].serviceLists.at(-1)).toBe("…");
  const small = { ...outlineOf(100), executors: [level] };
  expect(fitOutline(small)).toEqual(small);
});
