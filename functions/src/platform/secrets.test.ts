import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { sealBytes, unsealBytes } from "./secrets.ts";

const holder = (workspaceId) => ({ platform: { masterKey: "master" }, workspaceId });
const seededBytes = (length) => createHash("shake256", { outputLength: length }).update(String(length)).digest();

test("a sealed file opens whole for its own workspace, and not once any byte has changed or gone", () => {
  for (const length of [0, 1, 15, 16, 17, 100]) {
    const sealed = sealBytes(holder("ours"), seededBytes(length));
    expect(Buffer.from(unsealBytes(holder("ours"), sealed))).toEqual(seededBytes(length));
    expect(() => unsealBytes(holder("theirs"), sealed)).toThrow("cannot be decrypted");
    for (let at = 0; at < sealed.length; at++) {
      const changed = sealed.map((byte, index) => (index === at ? byte ^ 1 : byte));
      expect(() => unsealBytes(holder("ours"), changed)).toThrow("A sealed file");
      expect(() => unsealBytes(holder("ours"), sealed.subarray(0, at))).toThrow("A sealed file");
    }
  }
});
