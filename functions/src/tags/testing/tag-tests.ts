import { MAX_RUN_TAGS } from "@tarpon/shared/contracts";
import { beforeAll, expect, test } from "vitest";
import { tenantOf } from "../../platform/platform.ts";
import { runOf } from "../../statistics/testing/asking.ts";
import { seedRuns } from "../../statistics/testing/seeding.ts";
import { registerGroup, registerTag, registerTags } from "../registry.ts";

export function tagTests(platform) {
  let [user, run] = [];
  beforeAll(async () => {
    user = await platform.signUp();
    [run] = await seedRuns(platform.stack.platform.database, user.workspaceId, [
      runOf("m.csv", "P", { tags: ["a", "b"] }),
    ]);
  });
  const tagNamed = async (name) => (await user.list("/tags", 2)).find((tag) => tag.name === name);
  const runsTagged = async (tag) => (await user.post("/statistics/runs", { tags: [tag] })).totals.runs;
  const refusal = async (...request) => (await user.request(...request)).body.error.message;

  test("a finished run is tagged and untagged, and its tags follow a renaming and a deletion", async () => {
    const odd = `{"it's", NULL} \\ 100%`;
    expect(await user.patch(`/runs/${run.id}/tags`, { add: [odd, "b"], remove: ["a"] })).toEqual({ tags: ["b", odd] });
    expect([await runsTagged("a"), await runsTagged(odd)]).toEqual([0, 1]);
    const { id } = await tagNamed(odd);
    expect(await refusal("PATCH", `/tags/${id}`, { name: "a" })).toBe('There is already a tag named "a".');
    expect(await user.patch(`/tags/${id}`, { name: "c" })).toEqual({ id, name: "c", group: null, runs: 1 });
    await user.delete(`/tags/${(await tagNamed("b")).id}`);
    expect([await runsTagged("b"), await runsTagged("c"), await runsTagged(odd)]).toEqual([0, 1, 0]);
    expect((await user.get(`/runs/${run.id}`)).tags).toEqual(["c"]);
    const add = Array.from({ length: MAX_RUN_TAGS }, (_, index) => `t${index}`);
    expect(await refusal("PATCH", `/runs/${run.id}/tags`, { add })).toBe(
      "A run may have 50 tags, and run 1 would have 51.",
    );
  });

  test("a tag is in one group at most, and outlives it", async () => {
    const [one, two] = [
      await user.post("/tag-groups", { name: "One" }),
      await user.post("/tag-groups", { name: "Two" }),
    ];
    const { id } = await user.post("/tags", { name: "moved", groupId: one.id });
    await user.patch(`/tags/${id}`, { groupId: two.id });
    expect((await user.patch(`/tags/${id}`, { name: "kept" })).group).toEqual({ id: two.id, name: "Two" });
    expect(await refusal("PATCH", `/tag-groups/${two.id}`, { name: "One" })).toBe(
      'There is already a group named "One".',
    );
    await user.patch(`/tag-groups/${two.id}`, { name: "Second" });
    expect(await user.list("/tag-groups", 1)).toMatchObject([
      { name: "One", tags: 0 },
      { name: "Second", tags: 1 },
    ]);
    expect((await user.patch(`/tags/${id}`, { groupId: null })).group).toBeNull();
    await user.patch(`/tags/${id}`, { groupId: one.id });
    await user.delete(`/tag-groups/${one.id}`);
    expect(await tagNamed("kept")).toMatchObject({ id, group: null });
  });

  test("registering may be repeated, and moves no tag out of its group", async () => {
    const tenant = tenantOf(platform.stack.platform, user.workspaceId);
    await expect(registerTag(tenant, "x", "G")).rejects.toThrow('There is no group of tags named "G".');
    for (const _ of [1, 2]) await registerGroup(tenant, "G").then(() => registerTag(tenant, "x", "G"));
    await registerTag(tenant, "y");
    await tenant.transaction((tx) =>
      registerTags(tx, [{ name: "x", group: "H" }, { name: "y" }, { name: "y", group: "H" }]),
    );
    expect([(await tagNamed("x")).group.name, (await tagNamed("y")).group.name]).toEqual(["G", "H"]);
  });
}
