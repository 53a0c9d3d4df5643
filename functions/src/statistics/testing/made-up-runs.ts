// A made-up past of nightly runs, the same for the same options.

const DAY = 86_400_000;
const AREAS = [
  "orders",
  "amends",
  "cancels",
  "quotes",
  "auctions",
  "drop-copy",
  "market-data",
  "sessions",
  "risk",
  "clearing",
];
const SUBJECTS = [
  "A limit order",
  "An iceberg",
  "A stop order",
  "A mass cancel",
  "A pegged order",
  "A cross",
  "A quote",
];
const EVENTS = ["is filled", "is amended", "expires at the close", "is refused over its limit", "survives a reconnect"];
const REASONS = [
  'No ExecutionReport came on "client" within 3000 ms.',
  "The nearest ExecutionReport differs in LastPx: expected 101.25, got 101.5.",
  '1 message came that no row matched: OrderCancelReject on "client".',
];
const CATEGORIES = [["Gateway"], ["Gateway", "Throttling"], ["Matching engine"], ["Reference data"], []];
const SYMPTOMS = ["Text is cut short", "LeavesQty is stale", "TransactTime is local", "The reject code is wrong"];
export const STOPPED = "The run was stopped.";

export const TAG_GROUPS = { Release: /^release /, Suite: /^(smoke|regression)$/, Venue: /^(equities|futures|fx)$/ };

function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

function makeCase(random, index, { days, trouble, bugs }) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const someDay = (chance) => (random() < chance ? Math.floor(random() * days) : Number.POSITIVE_INFINITY);
  const bug = Math.floor(random() * bugs);
  const breaksOn = someDay(0.06 * trouble);
  return {
    type: "TestCase",
    // Without an `#id` a case is called by its position, and now and then an id is used twice.
    id: index === 0 ? "1" : `TC-${random() < 0.03 * trouble ? 2 : index + 1}`,
    description: `${pick(SUBJECTS)} ${pick(EVENTS)}`,
    reason: pick(REASONS),
    hash: Math.floor((random() - 0.5) * 2 ** 31),
    seconds: 0.05 + 4 * random() ** 3,
    flakiness: random() < 0.03 * trouble ? 0.05 + 0.3 * random() : 0,
    breaksOn,
    mendedOn: breaksOn + 1 + someDay(0.7) / 4,
    editedOn: someDay(0.2),
    slowsOn: someDay(0.05 * trouble),
    bug: random() < 0.08 * Math.sqrt(trouble) && {
      subject: `EXCH-${100 + bug}: ${SYMPTOMS[bug % SYMPTOMS.length]}`,
      categories: CATEGORIES[bug % CATEGORIES.length],
    },
    bugFixedOn: bug % 4 === 0 ? 0 : someDay(0.4),
  };
}

function makeMatrix(random, index, options) {
  const length = Math.max(2, Math.round(options.cases * (0.5 + (index % 5) / 4)));
  const cases = Array.from({ length }, (_, position) => makeCase(random, position, options));
  if (index % 4 === 0) {
    cases.unshift({ ...makeCase(random, 0, options), type: "FirstBlock", description: "Log on", isUncounted: true });
  }
  const seen = [];
  for (const each of cases) {
    each.repeat = seen.filter(({ type, id }) => type === each.type && id === each.id).length;
    seen.push(each);
  }
  const tags = [index % 3 === 0 ? "smoke" : "regression", ["equities", "futures", "fx"][(index >> 1) % 3]];
  return { name: `${AREAS[index % AREAS.length]}-${Math.floor(index / AREAS.length) + 1}.csv`, cases, tags };
}

function playCase(random, model, { day, order, at, isStopped }) {
  const { type, id, repeat, description } = model;
  const fails = isStopped || (day >= model.breaksOn && day < model.mendedOn) || random() < model.flakiness;
  const bugs = model.bug ? [{ ...model.bug, reproduced: day < model.bugFixedOn }] : [];
  const status = fails ? "FAILED" : bugs[0]?.reproduced ? "CONDITIONALLY_PASSED" : "PASSED";
  const millis = Math.round(1000 * model.seconds * (day >= model.slowsOn ? 3 : 1) * (0.9 + 0.2 * random()));
  const failure = { row: 6 * order + 3, action: "receive", reason: isStopped ? STOPPED : model.reason };
  return {
    order,
    matrixOrder: type === "TestCase" ? order : 0,
    type,
    id,
    ...(repeat && { repeat }),
    description,
    row: 6 * order,
    hash: model.hash + (day >= model.editedOn ? 1 : 0),
    tags: [],
    startedAt: new Date(at).toISOString(),
    finishedAt: new Date(at + millis).toISOString(),
    seconds: millis / 1000,
    status,
    actions: 4,
    failedActions: fails ? 1 : 0,
    ...(fails && { failure, failedRows: [{ ...failure, status, service: "client", messageType: "ExecutionReport" }] }),
    ...(model.isUncounted && status === "PASSED" && { uncounted: true }),
    bugs,
  };
}

const MISHAPS = [
  { status: "INTERRUPTED", stopRequested: true, message: STOPPED, reaches: 0.5 },
  { status: "INTERRUPTED", message: "The runner stopped answering, so the run was interrupted.", reaches: 0.5 },
  { status: "RUN_FAILED", message: 'The service "client" did not log on within 30 s.', reaches: 0 },
  {
    status: "CANCELED",
    stopRequested: true,
    message: "The run was stopped before it started.",
    neverStarts: true,
    reaches: 0,
  },
];

function playRun(random, { name, cases: planned }, { day, at, trouble, ...facts }) {
  const mishap = random() < 0.015 * trouble ? MISHAPS[Math.floor(random() * MISHAPS.length)] : undefined;
  const reached = planned.slice(0, Math.ceil(planned.length * (mishap?.reaches ?? 1)));
  let clock = at + 500;
  const cases = reached.map((model, index) => {
    const isStopped = mishap?.message === STOPPED && index === reached.length - 1;
    const summary = playCase(random, model, { day, order: index + 1, at: clock, isStopped });
    clock = Date.parse(summary.finishedAt);
    return summary;
  });
  return {
    range: "",
    ...facts,
    matrix: name,
    status: mishap?.status ?? "EXECUTED",
    stopRequested: mishap?.stopRequested ?? false,
    problems: mishap ? [{ severity: "error", message: mishap.message }] : [],
    plannedCases: planned.length,
    createdAt: new Date(at - 1000).toISOString(),
    startedAt: mishap?.neverStarts ? null : new Date(at).toISOString(),
    finishedAt: new Date(clock + 100).toISOString(),
    cases,
  };
}

/**
 * Each matrix runs once a day for `days` days up to `until`, and some runs' failed cases once more. A matrix has `cases`
 * cases on average. `trouble` multiplies the share of flaky and broken cases and of broken runs.
 */
export function* madeUpRuns({
  matrices = 12,
  days = 45,
  cases = 8,
  trouble = 3,
  bugs = 12,
  seed = 7,
  until = Date.now(),
} = {}) {
  const random = randomFrom(seed);
  const library = Array.from({ length: matrices }, (_, index) =>
    makeMatrix(random, index, { days, cases, trouble, bugs }),
  );
  const slot = Math.floor(DAY / (matrices + 1));
  for (let day = 0; day < days; day++) {
    const release = `release 4.${Math.floor((day * 12) / Math.max(days, 120))}`;
    for (const [index, matrix] of library.entries()) {
      const at = until - (days - day) * DAY + index * slot;
      const environment = (day + index) % 5 === 0 ? "staging" : "uat";
      const facts = { day, at, trouble, environment, tags: ["nightly", release, ...matrix.tags] };
      const run = playRun(random, matrix, facts);
      yield run;
      const failed = matrix.cases.filter((_, position) => run.cases[position]?.status === "FAILED");
      if (failed.length === 0 || random() > 0.1) continue;
      const again = { ...facts, at: at + Math.floor(slot / 2), range: "2-", tags: [release, ...matrix.tags] };
      yield playRun(random, { ...matrix, cases: failed }, again);
    }
  }
}
