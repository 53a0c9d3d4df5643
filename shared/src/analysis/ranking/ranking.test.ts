import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seeded } from "../../../../test-support/seeded.ts";
import { MASK } from "../../message/index.ts";
import {
  describeModel,
  featuresFor,
  featuresSchema,
  MAX_MODEL_WEIGHTS,
  MAX_TRAINING_MARKS,
  rank,
  rankingModelSchema,
  train,
} from "./index.ts";
import { minimize } from "./minimize.ts";

const FIELDS = ["Account", "Price", "LeavesQty", "CumQty", "LastPx", "Text"];
const features = featuresFor({
  type: "Report",
  fields: { ClOrdID: "A" },
  sent: [{ ClOrdID: "B" }, { ClOrdID: "A", Password: MASK }],
});

/** A report in time that fails the fields named. */
function report(failed, more = {}) {
  const comparison = FIELDS.map((name) => ({ name, status: failed.includes(name) ? "FAILED" : "PASSED" }));
  return { features: features({ type: "Report", fields: {}, comparison, timing: "inTime", ...more }) };
}
const OWN = { fields: { ClOrdID: "A" }, owner: "row" };
const ANOTHERS = { fields: { ClOrdID: "B" }, owner: "another" };

describe("the default weights", () => {
  const reject = (more) => report([], { type: "Reject", comparison: undefined, reject: true, ...more });

  test.each([
    ["fewer failed fields", report(["Price"]), report(["Price", "Text"])],
    ["the row's order to a nearer report of another", report(["Price", "Text"], OWN), report(["Price"], ANOTHERS)],
    ["a late match to a report that differs", report([], { ...OWN, timing: "late" }), report(["Price"], OWN)],
    ["a reject to a report that another row took", reject(OWN), report(["Price"], { ...OWN, taken: true })],
  ])("prefer %s", (_, likelier, other) => {
    expect(rank([other, likelier]).best).toBe(likelier);
  });

  test("choose none of what other rows took and other orders got", () => {
    const others = [report(["Price", "Text"], { ...OWN, taken: true }), report(["Price", "Text"], ANOTHERS)];
    const { best, none, ranked } = rank([...others, reject(ANOTHERS)]);
    expect(best).toBeUndefined();
    expect(ranked.reduce((sum, { probability }) => sum + probability, none)).toBeCloseTo(1);
    expect(rank([])).toEqual({ ranked: [], none: 1, best: undefined });
  });
});

describe("marks", () => {
  /** In this workspace Account tells orders apart: the report with another is never meant, though it differs less. */
  function failuresOf(seed, count) {
    const { int, shuffled } = seeded(seed);
    const some = (least, most) => shuffled(FIELDS.slice(1)).slice(0, int(least, most));
    return Array.from({ length: count }, () => {
      const meant = report(some(1, 3));
      return { meant, candidates: shuffled([meant, report(["Account"]), report(["Account", ...some(0, 2)])]) };
    });
  }
  const marksOf = (failures) =>
    failures.map(({ meant, candidates }) => ({
      candidates: candidates.map((each) => each.features),
      chosen: candidates.indexOf(meant),
    }));
  const unseen = failuresOf("unseen", 100);
  const rightOf100 = (model) => unseen.filter(({ meant, candidates }) => rank(candidates, model).best === meant).length;
  const marks = marksOf(failuresOf("marked", 20));

  test("teach a workspace's key field, a few of them already", () => {
    expect(rightOf100(undefined)).toBeLessThan(35);
    expect(rightOf100(train(marks.slice(0, 3)))).toBeGreaterThan(60);
    expect(rightOf100(train(marks))).toBeGreaterThan(95);
    const [lesson] = describeModel(train(marks));
    expect(lesson.label).toBe("Account differs");
    expect(lesson.shift).toBeLessThan(-1);
  });

  test("survive any one wrong mark", () => {
    for (const mark of marks.slice(0, 5)) {
      for (const chosen of [null, (mark.chosen + 1) % 3]) {
        expect(rightOf100(train([...marks, { ...mark, chosen }]))).toBeGreaterThan(90);
      }
    }
    const plain = report(["Price"], OWN);
    expect(rank([plain], train([{ candidates: [plain.features], chosen: null }])).best).toBe(plain);
  });

  test("change nothing when there are none, or none with a choice", () => {
    const empty = [
      { candidates: [], chosen: null },
      { candidates: [{ exact: 1 }], chosen: 4 },
    ];
    expect(train(empty)).toEqual({ format: 1, marks: 0, weights: {} });
  });

  test("give a bounded model from the latest of them", () => {
    const many = Array.from({ length: MAX_TRAINING_MARKS + 1 }, (_, at) => ({
      candidates: [{ [`failed:F${at}`]: 1 }],
      chosen: 0,
    }));
    const model = train(many);
    expect(model.marks).toBe(MAX_TRAINING_MARKS);
    expect(model.weights).not.toHaveProperty(["failed:F0"]);
    expect(Object.keys(model.weights).length).toBeLessThanOrEqual(MAX_MODEL_WEIGHTS);
  });

  test("of any kind give the same valid model twice, and probabilities", () => {
    const name = fc.constantFrom("none", "exact", "failed", "failed:A", "constructor", "toString", "__proto__");
    const candidate = fc.dictionary(name, fc.double({ min: -10, max: 10, noNaN: true }));
    const mark = fc.record({ candidates: fc.array(candidate, { maxLength: 4 }), chosen: fc.option(fc.nat(3)) });
    const property = fc.property(fc.array(mark), (given) => {
      const model = train(given);
      rankingModelSchema.parse(model);
      expect(JSON.stringify(train(structuredClone(given)))).toBe(JSON.stringify(model));
      const candidates = given.flatMap((each) => each.candidates).map((each) => ({ features: each }));
      const { none, ranked } = rank(candidates, model);
      expect(ranked.reduce((sum, { probability }) => sum + probability, none)).toBeCloseTo(1);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });
});

describe("features", () => {
  test("name fields and types, never values, and take no mask for a shared id", () => {
    const entry = { name: "[0]", status: "FAILED", children: [{ name: "Size", status: "FAILED", actual: "hush" }] };
    const comparison = [{ name: "Legs", status: "FAILED", children: [entry] }];
    const found = report([], { comparison, fields: { RefID: "A", Legs: [{ Size: "hush" }] } }).features;
    expect(found).toMatchObject({ "failed:Size": 1, "echo:RefID": 1, "id.wanted": 1, failed: 1 });
    expect(JSON.stringify(found)).not.toContain("hush");
    const masked = featuresFor({ type: "", fields: { Token: MASK }, sent: [{ Token: MASK }] });
    expect(masked({ type: "Login", fields: { Token: MASK }, timing: "inTime" })).toEqual({
      otherType: 1,
      "instead::Login": 1,
    });
  });

  test("of an enormous message fit a mark, the general ones first", () => {
    const comparison = Array.from({ length: 3000 }, (_, at) => ({ name: "F".repeat(at + 1), status: "FAILED" }));
    const found = report([], { comparison: comparison.toReversed(), taken: true }).features;
    expect(featuresSchema.parse(found).taken).toBe(1);
  });
});

test("the search finds the floor of Rosenbrock's valley", () => {
  const valley = ([x, y], gradient) => {
    gradient.set([-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)]);
    return (1 - x) ** 2 + 100 * (y - x * x) ** 2;
  };
  expect([...minimize(valley, 2, 100)]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
});
