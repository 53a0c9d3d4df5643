import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { matrixOf } from "../../../../test-support/platform/index.ts";
import { filesIn, formOf, listOf, SailfishClient } from "./client.ts";

const version = (id) => ({ [id]: "Sleep | #timeout: 1" });
const listed = async (client) => listOf((await client.get("scripts/")).matrices.matrix);
const saveInPortal = async ({ user }, name, content) => user.post("/matrices", await user.upload(name, content));

export function matrixTests(platform) {
  test("one saved elsewhere gets an id that stays, and downloads as it was", async () => {
    const client = await SailfishClient.ofNewWorkspace(platform);
    expect(await client.get("scripts")).toEqual({ matrices: "" });
    const { updatedAt } = await saveInPortal(client, "a <é>; b.csv", matrixOf(version("A")));
    const [first, ...others] = await Promise.all([listed(client), listed(client), listed(client)]);
    expect(others).toEqual([first, first]);
    expect(Object.entries(first[0])).toEqual([
      ["id", expect.stringMatching(/^\d+$/)],
      ["name", "a <é>; b.csv"],
      ["date", updatedAt],
    ]);
    const { text, headers } = await client.request(`scripts/download?id=${first[0].id}`);
    expect([text, headers.get("content-disposition")]).toEqual([
      matrixOf(version("A")),
      "attachment; filename = a_b.csv",
    ]);
  });

  test("uploads of one name keep their own contents, and deleting one spares the others", async () => {
    const client = await SailfishClient.ofNewWorkspace(platform);
    const contentOf = (id) => client.get(`scripts/download?id=${id}`);
    await saveInPortal(client, "m.csv", matrixOf(version("Portal")));
    const names = ["A", "B", "C", "C"];
    const ids = await Promise.all(names.map((name) => client.upload("m.csv", version(name))));
    expect(new Set(ids).size).toBe(4);
    const [{ id: portal }] = await listed(client);
    for (const [index, id] of ids.entries()) {
      expect(await contentOf(id)).toBe(matrixOf(version(names[index])));
      expect(await client.get(`scripts/delete/${id}`)).toEqual({
        response: { message: `Matrix ${id} was successfully removed`, rootCause: "" },
      });
    }
    expect(await contentOf(portal)).toBe(matrixOf(version("Portal")));
    await saveInPortal(client, "m.csv", matrixOf(version("Edited")));
    expect(await contentOf(portal)).toBe(matrixOf(version("Edited")));
    await client.upload("m.csv", version("D"));
    expect(await contentOf(portal)).toBe(matrixOf(version("Edited")));

    await client.get("scripts/delete/name_m.csv");
    expect(await listed(client)).toMatchObject([{ id: portal }]);
    await client.get("scripts/delete/name_m.csv");
    await client.get("scripts/delete/name_m.csv");
    expect(await client.user.list("/matrices")).toEqual([]);
  });

  test("all are deleted with id 0 or none, and never with a faulty id", async () => {
    const client = await SailfishClient.ofNewWorkspace(platform);
    for (const path of ["scripts/delete", "scripts/delete/0"]) {
      await client.upload("m.csv", version("A"));
      for (const id of ["-1", "null", "0x0", "99999999999"]) {
        expect((await client.refusal(`scripts/delete/${id}`)).message).toBe(`No matrix with id ${id} was found`);
      }
      expect(await listed(client)).toHaveLength(1);
      await client.get(path);
      expect(await listed(client)).toEqual([]);
    }
  });

  test("a faulty upload is refused with its cause", async () => {
    const client = await SailfishClient.ofNewWorkspace(platform);
    expect((await client.refusal("scripts/upload", { method: "POST", body: "a,b" })).message).toContain('part "file"');
    expect((await client.refusal("scripts/upload", formOf("m.xlsx", "PK\x03\x04cut"))).message).toContain("m.xlsx");
    const big = await client.request("scripts/upload", formOf("m.csv", Buffer.alloc(4 * 2 ** 20)));
    expect(big).toMatchObject({ status: 413, xml: { response: { message: expect.stringContaining("4 MB") } } });
    expect(await listed(client)).toEqual([]);
  });

  test("a file over 4 MB comes by a redirect, which may be followed with the key", async () => {
    const client = await SailfishClient.ofNewWorkspace(platform);
    const noise = Array.from({ length: 600 }, () => `Broken | #description: ${randomBytes(7500).toString("base64")}`);
    const content = matrixOf({ T1: noise.join("\n") });
    await saveInPortal(client, "big.csv", content);
    const [{ id }] = await listed(client);
    const run = await client.start(id);
    const follow = async (path) => {
      expect((await client.request(path)).status).toBe(302);
      return Buffer.from((await client.request(path, { redirect: "follow" })).bytes);
    };
    expect((await follow(`scripts/download?id=${id}`)).toString() === content).toBe(true);
    const files = Object.values(filesIn(await follow(`testscriptruns/${run}?action=reportzip`)));
    expect(files.includes(content)).toBe(true);
  });
}
