import { beforeAll, expect, test } from "vitest";
import { exported, inAnyOrder, rounded, rowsOfCsv, wholeView } from "./asking.ts";
import { madeUpRuns } from "./made-up-runs.ts";
import * as naive from "./naive.ts";
import { seedRuns } from "./seeding.ts";

const { chosen, placeOf, groupsOf } = naive;

// The period has the days on which Europe's and America's clocks go forward.
const PAST = {
  matrices: 5,
  days: 42,
  cases: 5,
  trouble: 9,
  bugs: 6,
  seed: 11,
  until: Date.parse("2025-04-06T00:00:00Z"),
};
const WHOLE = { from: "2025-02-01T00:00:00Z", to: "2025-04-07T00:00:00Z" };
const MARCH = { from: "2025-03-08T09:30:00+01:00", to: "2025-03-31T12:00:00Z" };
const SCOPES = [WHOLE, { ...MARCH, environment: "uat" }, { ...WHOLE, search: "ERS" }];
const FILTERS = [
  ...SCOPES,
  { ...MARCH, tags: ["smoke", "fx"] },
  { ...WHOLE, tags: ["nightly", "equities"], tagMatch: "all" },
];

/** Runs need not end in the order that they were queued in. */
const outOfOrder = (runs) => [
  ...runs.filter(({ number }) => number % 41 !== 0),
  ...runs.filter(({ number }) => number % 41 === 0).reverse(),
];

export function viewTests(platform) {
  let [user, runs] = [];
  beforeAll(async () => {
    user = await platform.signUp();
    runs = await seedRuns(platform.stack.platform.database, user.workspaceId, [...madeUpRuns(PAST)], outOfOrder);
  });

  test("the overview has each day of the viewer's time zone, and each matrix's weather", async () => {
    const zones = ["UTC", "Europe/London", "America/New_York", "Asia/Kathmandu", "Pacific/Kiritimati"];
    for (const [index, filter] of FILTERS.entries()) {
      const [timeZone, its] = [zones[index], chosen(runs, filter)];
      const overview = await user.post("/statistics/overview", {
        ...filter,
        timeZone,
        weatherMatrices: 4,
        weatherRuns: 2,
      });
      const days = [...groupsOf(its, (run) => naive.dayOf(run, timeZone))];
      expect(rounded(overview.days.filter(({ runs }) => runs > 0))).toEqual(
        rounded(days.map(([day, ofDay]) => ({ day, ...naive.totalsOf(ofDay) }))),
      );
      expect(rounded(overview.totals)).toEqual(rounded(naive.totalsOf(its)));
      const matrices = [...groupsOf(its.toReversed(), ({ matrix }) => matrix)];
      expect(overview.matrices).toBe(matrices.length);
      expect(overview.weather.map(({ matrix, weather, runs }) => [matrix, weather, runs.map(({ id }) => id)])).toEqual(
        matrices.slice(0, 4).map(([matrix, newestFirst]) => {
          const last = newestFirst.slice(0, 2).reverse();
          const { passed, conditionallyPassed } = naive.totalsOf(last);
          const weather = last.every(naive.passed) ? "good" : passed + conditionallyPassed ? "normal" : "bad";
          return [matrix, weather, last.map(({ id }) => id)];
        }),
      );
    }
  });

  test("the history lists each chosen run once, in each order", async () => {
    for (const filter of FILTERS) {
      const its = chosen(runs, filter).reverse();
      const { items, totals } = await wholeView(user, "runs", filter, 90);
      expect(items.map(({ id }) => id)).toEqual(its.map(({ id }) => id));
      expect(rounded(totals)).toEqual(rounded(naive.totalsOf(its)));
    }
    const numbers = async (query) => (await wholeView(user, "runs", query, 90)).items.map(({ number }) => number);
    const where = (condition) =>
      runs
        .filter(condition)
        .map(({ number }) => number)
        .reverse();
    const notPassed = where((run) => !naive.passed(run));
    expect(await numbers({ order: "failedOnly" })).toEqual(notPassed);
    expect(await numbers({ order: "failedFirst" })).toEqual([...notPassed, ...where(naive.passed)]);
    expect(await numbers({ brokenOnly: true })).toEqual(where((run) => !naive.reachedEnd(run)));
    expect(await numbers({ matrixPattern: "_rders%" })).toEqual(where(({ matrix }) => matrix === "orders-1.csv"));
    expect(await numbers({ runId: runs[8].id })).toEqual([9]);
  });

  test("a case's history keeps matrices, kinds of block and repeats apart when asked to", async () => {
    const queries = [
      { id: "1" },
      { id: "1", type: "FirstBlock" },
      { id: "TC-2", matrix: "auctions-1.csv", ...MARCH },
      { id: "TC-2", repeat: 1 },
    ];
    for (const { id, type = "TestCase", repeat, ...filter } of queries) {
      const isIt = (result) => result.id === id && result.type === type;
      const wanted = naive
        .resultsOf(chosen(runs, filter).reverse())
        .filter((result) => isIt(result) && (repeat === undefined || result.repeat === repeat));
      const history = await wholeView(user, "case-history", { id, type, repeat, ...filter }, 90);
      expect(wanted.length).toBeGreaterThan(10);
      expect(history.items.map((item) => [placeOf(item), item.status, item.seconds, item.reason])).toEqual(
        wanted.map((result) => [placeOf(result), result.status, result.seconds, result.failure?.reason ?? null]),
      );
      expect(history.totals).toEqual(naive.verdictsOf(wanted));
      expect(history.matrices).toEqual(
        [
          ...new Set(
            naive
              .resultsOf(runs)
              .filter(isIt)
              .map(({ run }) => run.matrix),
          ),
        ].sort(),
      );
    }
  });

  test("tags and groups make a tree", async () => {
    const dimensions = [
      { group: "Venue" },
      { tags: ["smoke", "regression", "nightly", "unused"] },
      { tag: "release 4.2" },
    ];
    const levels = [["equities", "futures", "fx"], dimensions[1].tags, ["release 4.2"]];
    const below = (path, its) =>
      (levels[path.length] ?? []).flatMap((tag) => {
        const tagged = its.filter(({ tags }) => tags.includes(tag));
        return tagged.length
          ? [{ path: [...path, tag], ...naive.totalsOf(tagged) }, ...below([...path, tag], tagged)]
          : [];
      });
    const { nodes } = await user.post("/statistics/dimensions", { ...MARCH, dimensions });
    expect(rounded(nodes)).toEqual(rounded(below([], chosen(runs, MARCH))));
    expect(nodes.length).toBeGreaterThan(10);
  });

  test("a comparison takes each case's latest result on each side", async () => {
    const sides = [
      [["release 4.0"], ["release 4.3"]],
      [["release 4.1", "smoke"], ["nightly"]],
      [["nightly"], ["release 4.2", "fx"]],
    ];
    const seen = new Set();
    for (const [left, right] of sides) {
      const { pairs, ...figures } = naive.comparisonOf(
        ...[left, right].map((tags) => chosen(runs, { tags, tagMatch: "all" })),
      );
      const query = { left: { tags: left }, right: { tags: right } };
      const brief = ({ items }) =>
        items.map(({ difference, left, right }) => ({ difference, left: placeOf(left), right: placeOf(right) }));
      const comparison = await wholeView(user, "comparison", query, 20);
      expect(inAnyOrder(brief(comparison))).toEqual(inAnyOrder(pairs));
      expect(comparison).toMatchObject({ ...figures, total: pairs.length });
      for (const [kind, count] of Object.entries(comparison.differences)) {
        expect(count).toBe(pairs.filter(({ difference }) => difference === kind).length);
        if (count) seen.add(kind);
      }
      const different = await wholeView(user, "comparison", { ...query, differencesOnly: true });
      expect(brief(different)).toEqual(brief(comparison).filter(({ difference }) => difference !== "same"));
      expect(different.total).toBe(different.items.length);
    }
    expect(seen.size).toBe(6);
  });

  test("known bugs are counted by whether they were reproduced", async () => {
    for (const filter of FILTERS) {
      const { items } = await wholeView(user, "bugs", filter, 3);
      expect(inAnyOrder(items.map(({ key: _, ...bug }) => bug))).toEqual(
        inAnyOrder(naive.bugsOf(chosen(runs, filter))),
      );
    }
    const { items, total } = await wholeView(user, "bugs");
    expect(total).toBeGreaterThan(2);
    expect(items.map(({ categories }) => categories.join())).toEqual(
      items.map(({ categories }) => categories.join()).sort(),
    );
    for (const reproduced of [true, false]) {
      const bugs = (await wholeView(user, "bugs", { reproduced })).items;
      expect(bugs).toEqual(items.filter((bug) => bug.reproduced > 0 === reproduced));
      const { key, subject } = bugs[0];
      const checks = ({ bugs }) => bugs.some((bug) => bug.subject === subject && bug.reproduced === reproduced);
      expect((await wholeView(user, "bug-cases", { key, reproduced })).items.map(placeOf)).toEqual(
        naive.resultsOf(runs.toReversed()).filter(checks).map(placeOf),
      );
    }
  });

  async function expectChanges(remaining) {
    for (const scope of SCOPES) {
      const flaky = await wholeView(user, "flaky", scope, 5);
      const brief = ({ recent, lastFailure, ...figures }) => ({
        ...figures,
        recent: recent.map(({ runId, runNumber, order, status }) => `${runId} ${runNumber}/${order} ${status}`),
        lastFailure: placeOf(lastFailure),
      });
      expect(inAnyOrder(flaky.items.map(brief))).toEqual(inAnyOrder(naive.flakyOf(remaining, scope)));
      expect(flaky.items).toEqual(flaky.items.toSorted((one, other) => other.changes - one.changes));
      expect(flaky.total).toBe(flaky.items.length);
      const failing = await wholeView(user, "newly-failing", scope, 5);
      expect(
        inAnyOrder(
          failing.items.map((item) => ({
            ...item,
            firstFailure: placeOf(item.firstFailure),
            lastPass: placeOf(item.lastPass),
          })),
        ),
      ).toEqual(inAnyOrder(naive.newlyFailingOf(remaining, scope)));
      if (scope === WHOLE) expect(Math.min(flaky.total, failing.total)).toBeGreaterThan(5);
    }
  }

  test("flaky and newly failing cases do not depend on the order in which runs ended", () => expectChanges(runs));

  test("duration trends compare the ends of the period, over whole runs alone", async () => {
    const trendOf = (its, secondsIn) => {
      const [earlier, recent] = naive.endsOf(its).map((end) => naive.medianOf(secondsIn(end)));
      return { earlierSeconds: earlier, recentSeconds: recent };
    };
    const slowedMost = (a, b) => b.recentSeconds - b.earlierSeconds - (a.recentSeconds - a.earlierSeconds);
    const timeZone = "America/New_York";
    for (const filter of [WHOLE, SCOPES[1]]) {
      const matrices = [...groupsOf(naive.wholeRuns(chosen(runs, filter)), ({ matrix }) => matrix)];
      const trends = matrices.map(([matrix, its]) => ({
        matrix,
        runs: its.length,
        ...trendOf(its, (end) => end.map(naive.secondsOf)),
        days: [...groupsOf(its, (run) => naive.dayOf(run, timeZone))].map(([day, { length, ...ofDay }]) => ({
          day,
          runs: length,
          seconds: naive.sum(Object.values(ofDay).map(naive.secondsOf)) / length,
        })),
      }));
      expect(rounded((await wholeView(user, "durations", { ...filter, timeZone }, 2)).items)).toEqual(
        rounded(trends.sort(slowedMost)),
      );
      const [matrix, its] = matrices[0];
      const cases = its[0].cases.map(({ type, id, repeat = 0, description }, index) => ({
        type,
        id,
        repeat,
        description,
        ...trendOf(its, (end) => end.map(({ cases }) => cases[index].seconds)),
      }));
      expect(rounded((await wholeView(user, "case-durations", { ...filter, matrix })).items)).toEqual(
        rounded(cases.sort(slowedMost)),
      );
    }
  });

  test("an export has a row for everything that its view has", async () => {
    const csv = async (view, query) => rowsOfCsv(await exported(platform, user, { view, ...query }));
    const history = await csv("history", {});
    const lines = runs.toReversed().flatMap((run) => [`${run.number}`, ...run.cases.map(({ hash }) => ` ${hash}`)]);
    expect(history.map((row) => row.id || ` ${row.Hash}`)).toEqual([...lines, " "]);
    const { passed, conditionallyPassed, failed } = naive.totalsOf(runs);
    expect(history.at(-1)).toMatchObject({
      Name: "Total",
      Passed: `${passed}`,
      CondPassed: `${conditionallyPassed}`,
      Failed: `${failed}`,
    });

    const column = async (heading, ...request) => (await csv(...request)).map((row) => Number(row[heading]));
    const figures = async (read, ...request) => (await wholeView(user, ...request)).items.flatMap(read);
    const pairs = [
      ["Changes", "flaky", "flaky", WHOLE, ({ changes }) => changes],
      ["First Failure Run", "newlyFailing", "newly-failing", WHOLE, ({ firstFailure }) => firstFailure.run.number],
      ["Not Reproduced", "bugs", "bugs", WHOLE, ({ notReproduced }) => notReproduced],
      ["Run", "caseHistory", "case-history", { id: "1", ...SCOPES[2] }, ({ run }) => run.number],
      ["Runs", "durations", "durations", MARCH, ({ days }) => days.map(({ runs }) => runs)],
      [
        "Recent Seconds",
        "caseDurations",
        "case-durations",
        { matrix: "orders-1.csv" },
        ({ recentSeconds }) => Number(recentSeconds.toFixed(3)),
      ],
    ];
    for (const [heading, name, view, query, read] of pairs) {
      expect(await column(heading, name, query), name).toEqual(await figures(read, view, query));
    }
    const { days, weather } = await user.post("/statistics/overview", MARCH);
    expect(await column("Broken Runs", "overview", MARCH)).toEqual(days.map(({ brokenRuns }) => brokenRuns));
    expect((await csv("weather", MARCH)).map(({ Weather }) => Weather)).toEqual(weather.map(({ weather }) => weather));
    expect(await column("Run", "bugCases", MARCH)).toEqual(
      naive
        .resultsOf(chosen(runs, MARCH).reverse())
        .filter(({ bugs }) => bugs.length)
        .map(({ run }) => run.number),
    );
  });

  test("removing a tag's runs leaves the statistics as if they had never run, and the runs themselves alone", async () => {
    const [{ id, runs: removed }] = await user.list("/tags?search=4.2");
    const remaining = runs.filter(({ tags }) => !tags.includes("release 4.2"));
    expect(removed).toBe(runs.length - remaining.length);
    expect(await user.delete(`/tags/${id}/runs`)).toEqual({ removed });
    expect(rounded((await user.post("/statistics/runs", {})).totals)).toEqual(rounded(naive.totalsOf(remaining)));
    await expectChanges(remaining);
    expect(await user.list("/runs?tag=release 4.2")).toHaveLength(removed);
  });
}
