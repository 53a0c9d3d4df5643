import { beforeAll, describe, expect, test } from "vitest";
import { LOOP, matrixOf, usePlatform } from "../../../test-support/platform/index.ts";

const platform = usePlatform();
const NAMES = ["b 100%.csv", "Orders_EU.csv", "a orders-eu.csv", "c.csv"];
let [user, saved] = [];
beforeAll(async () => {
  user = await platform.signUp();
  saved = [];
  for (const [index, name] of NAMES.entries()) {
    const file = await user.upload(name, matrixOf({ T1: `Sleep | #timeout: ${index === 1 ? 100 : 1}` }));
    saved.push(await user.post("/matrices", file));
  }
});
const names = async (query) => (await user.list(`/matrices?${new URLSearchParams(query)}`, 1)).map(({ name }) => name);

describe("the list of matrices", { timeout: 90_000 }, () => {
  test("pages in each order, and loses no matrix that ties with another", async () => {
    expect(await names({ sort: "updated" })).toEqual(NAMES);
    expect(await names({ sort: "name" })).toEqual(["a orders-eu.csv", "b 100%.csv", "c.csv", "Orders_EU.csv"]);
    expect(await names({ sort: "size" })).toEqual(["a orders-eu.csv", "b 100%.csv", "c.csv", "Orders_EU.csv"]);
    for (const sort of ["name", "updated", "size"]) {
      expect(await names({ sort: `-${sort}` })).toEqual((await names({ sort })).reverse());
    }
  });

  test("finds every word in any case, and takes wildcards as text", async () => {
    expect(await names({ search: "EU orders", sort: "size" })).toEqual(["a orders-eu.csv", "Orders_EU.csv"]);
    expect(await names({ search: "s_e" })).toEqual(["Orders_EU.csv"]);
    expect(await names({ search: "%" })).toEqual(["b 100%.csv"]);
    expect(await names({ search: "\\" })).toEqual([]);
  });

  test("gives each its newest run, even if that was deleted", async () => {
    const request = { matrix: { id: saved[3].id }, environment: { services: [LOOP] } };
    await user.post("/runs", request);
    const { id } = await user.finished(await user.post("/runs", request));
    await user.delete(`/runs/${id}`);
    expect((await user.list("/matrices?sort=updated")).map(({ lastRun }) => lastRun)).toEqual([
      undefined,
      undefined,
      undefined,
      expect.objectContaining({ id, status: "EXECUTED", passed: 1, matrixVersion: 1, hasRange: false }),
    ]);
  });

  test("a rename refuses a name that is taken, and the file downloads under the new one", async () => {
    const path = `/matrices/${saved[3].id}`;
    expect((await user.request("PATCH", path, { name: NAMES[0] })).status).toBe(409);
    expect(await user.patch(path, { name: "d.csv" })).toMatchObject({ name: "d.csv", version: 1 });
    expect((await user.request("GET", `${path}/file`)).headers.get("content-disposition")).toContain("d.csv");
  });
});
