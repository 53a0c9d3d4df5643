import { DeferredFilter } from "@tarpon/shared/compare";
import { parseExpression } from "@tarpon/shared/expression";
import { type ActionName, CellError } from "@tarpon/shared/matrix";
import {
  ANY_VALUE,
  asDateTime,
  epochMillisOf,
  Filter,
  isTemporal,
  LocalTime,
  Message,
  NO_VALUE,
  quoteValue,
  strictEquals,
  toText,
  tryConvertTo,
  tryParseScalar,
  typeNameOf,
  type Value,
} from "@tarpon/shared/message";
import { messageOf } from "@tarpon/shared/problems";
import type { ActionHandler } from "../action-context.ts";
import type { RunningRow } from "../running-row.ts";

const MILLIS = { h: 3_600_000, m: 60_000, s: 1000 };
const MILLIS_PER_DAY = 24 * MILLIS.h;

function evaluate(row: RunningRow, column: string, text: string, argument: Value = null): Value {
  try {
    return parseExpression(text, {}).evaluate({ ...row.run.scope, resolve: () => argument });
  } catch (error) {
    throw new CellError(column, messageOf(error));
  }
}

function plainCell(row: RunningRow, column: string): Value {
  const value = row.cell(column);
  if (value === undefined) throw new CellError(column, "It is null.");
  if (value instanceof Filter) throw new CellError(column, `${value.describe()} is a condition, not a value.`);
  return value;
}

/** Epoch milliseconds; a time alone counts from 1970-01-01. */
function instantOf(row: RunningRow, name: string): { millis: number; isTimeOfDay: boolean } {
  const column = row.cell(name) === undefined && row.cell(`${name}Message`) !== undefined ? `${name}Message` : name;
  const value = plainCell(row, column);
  const micros = value instanceof Message ? row.run.times?.get(value) : undefined;
  if (micros !== undefined) return { millis: Math.floor(micros / 1000), isTimeOfDay: false };
  const time =
    typeof value === "string" ? (tryParseScalar(value, "LocalDateTime") ?? tryParseScalar(value, "LocalTime")) : value;
  if (time !== undefined && isTemporal(time)) {
    return { millis: epochMillisOf(asDateTime(time)), isTimeOfDay: time instanceof LocalTime };
  }
  const millis = tryConvertTo(value, "Long");
  if (millis !== undefined) return { millis: Number(millis), isTimeOfDay: false };
  throw new CellError(column, `${quoteValue(value)} is not a sent or received message, a time, or milliseconds.`);
}

async function waitUntil(row: RunningRow, column: string, millis: number): Promise<undefined> {
  if (millis < Date.now()) throw new CellError(column, `${new Date(millis).toISOString()} has passed.`);
  while (Date.now() < millis) await row.sleep(millis - Date.now());
}

export const generalHandlers: Record<ActionName<"General">, ActionHandler<RunningRow>> = {
  SetVariables(row) {
    for (const [column, value] of row.input.entries()) {
      if (value === ANY_VALUE || value === NO_VALUE || value instanceof DeferredFilter) plainCell(row, column);
    }
    return row.input;
  },

  Compare(row) {
    const [first, second] = [plainCell(row, "firstArg"), plainCell(row, "secondArg")];
    if (strictEquals(first, second)) return undefined;
    const typed = (value: Value) =>
      quoteValue(value) + (typeNameOf(first) === typeNameOf(second) ? "" : ` (${typeNameOf(value)})`);
    throw new Error(`${typed(first)} is not ${typed(second)}.`);
  },

  CheckMessage(row) {
    for (const [column] of row.input.entries()) {
      const value = plainCell(row, column);
      const result = typeof value === "boolean" ? value : evaluate(row, column, toText(value));
      if (result === false) throw new CellError(column, "The condition is false.");
      if (result !== true) throw new CellError(column, `The condition gave ${quoteValue(result)}, not true or false.`);
    }
    return undefined;
  },

  CheckLatency(row) {
    const [first, second] = [instantOf(row, "First"), instantOf(row, "Second")];
    const period = first.isTimeOfDay || second.isTimeOfDay ? MILLIS_PER_DAY : Number.POSITIVE_INFINITY;
    const latency = (second.millis % period) - (first.millis % period);
    const fault = row.judge(BigInt(latency), row.cell("CheckDelta") ?? null);
    if (fault) throw new CellError("CheckDelta", `The latency is ${latency} ms, but ${fault}.`);
    return undefined;
  },

  Sleep: async (row) => void (await row.sleep(row.timeout)),

  WaitTillTime(row) {
    const given = plainCell(row, "till_date");
    const literal = typeof given === "string" ? tryParseScalar(given, "LocalDateTime") : given;
    const time = literal ?? evaluate(row, "till_date", "#{getDateTime(${pattern})}", given);
    if (!isTemporal(time)) throw new CellError("till_date", `${quoteValue(time)} is not a date and time.`);
    return waitUntil(row, "till_date", epochMillisOf(asDateTime(time)));
  },

  TimeSync(row) {
    const text = row.text("TimeSync").replace(/\s/g, "");
    const [, clock = "", terms = ""] = /^([\d:.]+)((?:[+-]\d{1,9}[hms])*)$/.exec(text) ?? [];
    const time = tryParseScalar(clock.replace(/^\d:/, "0$&"), "LocalTime");
    if (!(time instanceof LocalTime)) {
      throw new CellError("TimeSync", `${quoteValue(text)} is not a time such as 09:30:00 or 09:30:00+1h+5m.`);
    }
    const now = Date.now();
    let millis = now - (now % MILLIS_PER_DAY) + epochMillisOf(asDateTime(time));
    for (const [, amount, unit] of terms.matchAll(/([+-]\d+)([hms])/g)) {
      millis += Number(amount) * MILLIS[unit as keyof typeof MILLIS];
    }
    return waitUntil(row, "TimeSync", millis);
  },

  async AskForContinue({ run: { control, waiter }, description, timeout }) {
    control.pause(description ?? "");
    await waiter.whilePaused(timeout ? performance.now() + timeout : undefined);
    if (control.paused) control.resume();
    return undefined;
  },

  GetEnvironmentName: (row) => row.run.setting.environmentName ?? "default",

  MarkerAML3: () => undefined,
};
