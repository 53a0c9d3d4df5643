import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { useScratch } from "../../../e2e/testing/processes.ts";
import { openDataFolder } from "./data-folder.ts";

const scratch = useScratch();

test("a folder states its format, and keeps its key from other users and across starts", async () => {
  const path = join(scratch(), "new/data");
  const first = await openDataFolder(path);
  first.update({ demoPort: 20_001 });
  await first.unlock();
  const second = await openDataFolder(path);
  await second.unlock();
  expect(second.manifest).toEqual({ format: 1, masterKey: first.manifest.masterKey, demoPort: 20_001 });
  expect(statSync(join(path, "tarpon.json")).mode & 0o777).toBe(0o600);
});

test.each([
  ['{"format":2,"masterKey":"k"}', "has format 2, and this Tarpon reads 1"],
  ['{"format":1}', "is damaged"],
  ['{"form', "is damaged"],
  ["null", "is damaged"],
])("the manifest %s is refused and left as it is", async (text, message) => {
  const path = scratch();
  writeFileSync(join(path, "tarpon.json"), text);
  await expect(openDataFolder(path)).rejects.toThrow(message);
  expect(readFileSync(join(path, "tarpon.json"), "utf8")).toBe(text);
});

test("someone else's folder is refused and left as it is", async () => {
  const path = scratch();
  writeFileSync(join(path, "thesis.tex"), "");
  await expect(openDataFolder(path)).rejects.toThrow("is not a Tarpon data folder: it holds thesis.tex");
  await expect(openDataFolder(join(path, "thesis.tex"))).rejects.toThrow("Cannot make the data folder");
  expect(readdirSync(path)).toEqual(["thesis.tex"]);
});
