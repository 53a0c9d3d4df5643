import { expect, test } from "vitest";
import { REFERENCE_PAGES } from "./reference.ts";

test.each(Object.entries(REFERENCE_PAGES))("docs/reference/%s is up to date (npm run docs)", async (name, write) => {
  await expect(write()).toMatchFileSnapshot(`../docs/reference/${name}`);
});
