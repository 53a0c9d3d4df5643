import { STOPPED } from "./made-up-runs.ts";

// What each view should show, worked out the slow way from the runs as they were made. It shares no code with the views.

export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

export function groupsOf(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}

export const began = (run) => Date.parse(run.startedAt ?? run.createdAt);
export const secondsOf = (run) => (run.startedAt ? (Date.parse(run.finishedAt) - began(run)) / 1000 : 0);
export const dayOf = (run, timeZone) => new Date(began(run)).toLocaleDateString("sv", { timeZone });
export const fails = ({ status }) => status === "FAILED";
export const reachedEnd = (run) => run.status === "EXECUTED" && run.cases.some(({ uncounted }) => !uncounted);
export const passed = (run) => reachedEnd(run) && !run.cases.some(fails);

export const resultsOf = (runs) => runs.flatMap((run) => run.cases.map((summary) => ({ ...summary, run })));
export const placeOf = (result) => result && `${result.run.number}/${result.order}`;

export function chosen(runs, { from, to, matrix, search, environment, tags = [], tagMatch }) {
  const hasTags = (run) => tags[tagMatch === "all" ? "every" : "some"]((tag) => run.tags.includes(tag));
  return runs
    .filter((run) => (!from || began(run) >= Date.parse(from)) && (!to || began(run) < Date.parse(to)))
    .filter((run) => (!matrix || run.matrix === matrix) && (!environment || run.environment === environment))
    .filter((run) => (!search || run.matrix.includes(search.toLowerCase())) && (tags.length === 0 || hasTags(run)));
}

export function verdictsOf(results) {
  const count = (verdict) => results.filter(({ status, uncounted }) => status === verdict && !uncounted).length;
  return { passed: count("PASSED"), conditionallyPassed: count("CONDITIONALLY_PASSED"), failed: count("FAILED") };
}

export const totalsOf = (runs) => ({
  ...verdictsOf(resultsOf(runs)),
  notRun: sum(runs.map((run) => run.plannedCases - run.cases.length)),
  runs: runs.length,
  passedRuns: runs.filter(passed).length,
  failedRuns: runs.filter((run) => reachedEnd(run) && !passed(run)).length,
  brokenRuns: runs.filter((run) => !reachedEnd(run)).length,
  seconds: sum(runs.map(secondsOf)),
});

const nameOf = ({ run, type, id, repeat = 0 }) => `${run.matrix} ${type} ${id} ${repeat}`;

const seriesOf = (runs, keyOf = () => "") => [
  ...groupsOf(
    resultsOf(runs).filter(({ failure }) => failure?.reason !== STOPPED),
    (result) => `${nameOf(result)} ${result.run.environment} ${keyOf(result)}`,
  ).values(),
];

const changesIn = (series) => series.filter((result, index) => index > 0 && fails(result) !== fails(series[index - 1]));

export function flakyOf(runs, { minChanges = 2, ...filter }) {
  const period = new Set(chosen(runs, filter));
  return seriesOf(runs, ({ hash }) => hash)
    .map((series) => {
      const within = series.filter(({ run }) => period.has(run));
      return {
        changes: changesIn(series).filter(({ run }) => period.has(run)).length,
        runs: within.length,
        failures: within.filter(fails).length,
        recent: within.slice(-30).map((result) => `${result.run.id} ${placeOf(result)} ${result.status}`),
        lastFailure: placeOf(within.findLast(fails)),
      };
    })
    .filter(({ changes }) => changes >= minChanges);
}

export function newlyFailingOf(runs, { from, ...filter }) {
  return seriesOf(chosen(runs, filter)).flatMap((series) => {
    const start = series.findLastIndex((result) => !fails(result)) + 1;
    const first = series[start];
    if (!first || (from && began(first.run) < Date.parse(from))) return [];
    const earlier = changesIn(series.slice(0, start).filter(({ hash }) => hash === first.hash));
    return {
      failures: series.length - start,
      flaky: earlier.some(({ run }) => began(run) >= began(first.run) - 30 * 86_400_000),
      firstFailure: placeOf(first),
      lastPass: placeOf(series[start - 1]) ?? null,
    };
  });
}

function differenceOf(left, right) {
  if (!left || !right) return left ? "onlyLeft" : "onlyRight";
  if (fails(left) !== fails(right)) return fails(right) ? "broke" : "fixed";
  const told = ({ status, hash, failure }) => `${status} ${hash} ${failure?.reason}`;
  return told(left) === told(right) ? "same" : "changed";
}

export function comparisonOf(leftRuns, rightRuns) {
  const [left, right] = [leftRuns, rightRuns].map(
    (runs) => new Map(resultsOf(runs).map((result) => [nameOf(result), result])),
  );
  const sideOf = (runs, latest) => {
    const lastRuns = [...new Map(runs.map((run) => [run.matrix, run])).values()];
    return {
      runs: runs.length,
      ...verdictsOf([...latest.values()]),
      brokenRuns: lastRuns.filter((run) => !reachedEnd(run)).length,
    };
  };
  const pairs = [...new Set([...left.keys(), ...right.keys()])].map((name) => ({
    difference: differenceOf(left.get(name), right.get(name)),
    left: placeOf(left.get(name)) ?? null,
    right: placeOf(right.get(name)) ?? null,
  }));
  return { pairs, left: sideOf(leftRuns, left), right: sideOf(rightRuns, right) };
}

export function bugsOf(runs) {
  const checks = resultsOf(runs).flatMap((result) => result.bugs.map((bug) => ({ ...bug, result })));
  const timeOf = (check) => (check ? new Date(began(check.result.run)).toISOString() : null);
  return [...groupsOf(checks, ({ subject }) => subject).values()].map((its) => {
    const shown = its.filter(({ reproduced }) => reproduced);
    return {
      subject: its[0].subject,
      categories: its[0].categories,
      reproduced: shown.length,
      notReproduced: its.length - shown.length,
      lastCheckedAt: timeOf(its.at(-1)),
      lastReproducedAt: timeOf(shown.at(-1)),
    };
  });
}

export function medianOf(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const wholeRuns = (runs) => runs.filter((run) => run.status === "EXECUTED" && run.range === "");

export function endsOf(runs) {
  const size = Math.min(10, Math.floor(runs.length / 2));
  return [runs.slice(0, size), runs.slice(-Math.max(size, 1))];
}
