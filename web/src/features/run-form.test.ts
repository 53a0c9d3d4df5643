import { expect, test } from "vitest";
import { runFormSchema, staticsOf } from "./run-form.ts";

test("boxes that are worded the other way round are turned into the API's options", () => {
  expect(runFormSchema.parse({})).toEqual({
    tags: [],
    autostart: false,
    paused: false,
    options: { bail: true, ignoreAskForContinue: true, continueOnFailed: false },
  });
  expect(runFormSchema.parse({ continueCases: "on", askForContinue: "on", tags: " a b,, c ," })).toMatchObject({
    tags: ["a b", "c"],
    options: { bail: false, ignoreAskForContinue: false },
  });
});

test("no typed static is dropped in silence", () => {
  const of = (...pairs) => staticsOf(pairs.map(([name, value]) => ({ name, value })));
  expect(of([" a ", " 1"], ["b", ""], ["", ""])).toEqual({ a: " 1" });
  expect(() => of(["", "1"])).toThrow("needs a name");
  expect(() => of(["a", "1"], ["a ", "2"])).toThrow("two values");
});
