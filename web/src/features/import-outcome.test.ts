import { expect, test } from "vitest";
import { describeImport, refusalOf, withFile } from "./import-outcome.ts";

const [fresh, renewed, refused] = [{ saved: 1 }, { saved: 1, renewed: 1 }, refusalOf(new Error("Not XML."))];

test.each([
  [[fresh, fresh], "Saved 2 services"],
  [[renewed], "Saved 1 service as a new version"],
  [[renewed, fresh, renewed], "Saved 3 services, 2 as new versions"],
  [[fresh, refused, { saved: 0, skipped: 2 }, refused], "Saved 1 service, 2 skipped, 2 files refused"],
  [[refused], "Nothing was saved"],
])("files that came to %j are told as: %s", (files, words) => {
  const add = (total, its) => withFile(total, { name: "a.xml" }, { problems: [], ...its });
  expect(describeImport(files.reduce(add, { saved: 0, problems: [] }), "service")).toBe(words);
});
