import { ReportPartWriter } from "../part-writer.ts";

const START = Date.parse("2025-03-04T09:30:00Z") * 1000;
const iso = (micros) => new Date(micros / 1000).toISOString();

export function memoryStore() {
  const entries = new Map();
  return { entries, put: async (key, bytes) => void entries.set(key, bytes), get: async (key) => entries.get(key) };
}

export async function textOf(pieces) {
  let text = "";
  for await (const piece of pieces) text += piece;
  return text;
}

/** Plays the engine's part: tells a listener of a run, with a clock that moves 100 µs a record. */
export class Recorder {
  at = START;
  nextId = 1;
  cases = [];

  constructor(listener, { labels = {}, ...header } = {}) {
    this.listener = listener;
    this.header = { format: 1, matrix: "orders.csv", startedAt: iso(START), plannedCases: 1, services: [], ...header };
    listener.onEvent({ type: "runStarted", run: this.header, labels });
  }

  tick() {
    this.at += 100;
    return this.at;
  }

  startCase(id, more = {}) {
    const order = this.cases.length + 1;
    const place = { order, matrixOrder: order, row: order * 10, type: "TestCase" };
    this.open = { ...place, id, description: "", hash: 1234567 * order, tags: [], startedAt: iso(this.at), ...more };
    this.tally = { status: "PASSED", actions: 0, failedActions: 0, bugs: [], since: this.at };
    this.listener.onEvent({ type: "caseStarted", case: this.open });
  }

  message(direction, name, fields, more = {}) {
    const service = more.service ?? "buyer";
    const [from, to] = direction === "sent" ? [service, "venue"] : ["venue", service];
    const text = Object.entries(fields).map(([field, value]) =>
      typeof value === "string" ? `${field}=${value}\x01` : "",
    );
    const raw = Buffer.from(`8=FIX.4.4\x01${text.join("")}`).toString("latin1");
    const place = { id: this.nextId++, at: this.tick(), service, direction, from, to };
    const message = { ...place, admin: false, namespace: "FIX_4_4", name, fields, raw, ...more };
    this.listener.onEvent({ type: "message", message, persist: true });
    return message;
  }

  action(name, more = {}) {
    const row = this.open.row + 1 + (this.tally.actions % 8);
    const action = { row, action: name, status: "PASSED", at: this.tick(), micros: 80, ...more };
    const { tally } = this;
    tally.actions++;
    tally.bugs.push(...(action.bugs ?? []));
    if (action.status === "FAILED") {
      tally.failedActions++;
      tally.status = "FAILED";
      tally.failure ??= { row: action.row, action: name, reason: action.reason };
    } else if (action.status === "CONDITIONALLY_PASSED" && tally.status === "PASSED") tally.status = action.status;
    this.listener.onEvent({ type: "action", action });
    return action;
  }

  serviceEvent(message, more = {}) {
    const event = { service: "buyer", at: this.tick(), level: "INFO", type: "INFO", message, ...more };
    this.listener.onEvent({ type: "service", event });
    return event;
  }

  finishCase(more = {}) {
    const { since, ...tally } = this.tally;
    const summary = { ...this.open, ...tally, finishedAt: iso(this.at), seconds: (this.at - since) / 1e6, ...more };
    this.cases.push(summary);
    this.listener.onEvent({ type: "caseFinished", case: summary });
    return summary;
  }

  summary(more = {}) {
    const count = (status) => this.cases.filter((testCase) => testCase.status === status).length;
    const counts = {
      passed: count("PASSED"),
      conditionallyPassed: count("CONDITIONALLY_PASSED"),
      failed: count("FAILED"),
    };
    return {
      ...this.header,
      status: "EXECUTED",
      finishedAt: iso(this.at),
      ...counts,
      cases: this.cases,
      problems: [],
      ...more,
    };
  }

  async finish(more = {}) {
    const run = this.summary(more);
    this.listener.onEvent({ type: "runFinished", run });
    await this.listener.settle?.();
    return run;
  }
}

export function recordInMemory(header = {}, options = {}) {
  const store = memoryStore();
  const writer = new ReportPartWriter(store, options);
  return { store, writer, run: new Recorder(writer, header) };
}
