import { parseExpression } from "@tarpon/shared/expression";
import { CellError } from "@tarpon/shared/matrix";
import {
  asDateTime,
  Big,
  type BigDecimal,
  EXACTLY,
  epochMillisOf,
  isTemporal,
  Message,
  quoteValue,
  toText,
  tryParseScalar,
  type Value,
} from "@tarpon/shared/message";
import { messageOf } from "@tarpon/shared/problems";
import type { ActionContext, ActionHandler } from "../../../engine/action-context.ts";
import { cell, decimalCell } from "./cells.ts";

// Sailfish's older checks on the distance between two numbers or times.

function millisOf(value: Value, column: string): number {
  const time = typeof value === "string" ? tryParseScalar(value, "LocalDateTime") : value;
  if (time === undefined || !isTemporal(time))
    throw new CellError(column, `${quoteValue(value)} is not a date and time.`);
  return epochMillisOf(asDateTime(time));
}

const timeCell = (context: ActionContext, column: string) => millisOf(cell(context, column), column);

/** Text in the pattern that the column `<column>Format` gives. */
function formattedTimeCell(context: ActionContext, column: string): number {
  const given = cell(context, column);
  if (isTemporal(given)) return millisOf(given, column);
  const parts: Record<string, string> = { text: toText(given), pattern: toText(cell(context, `${column}Format`)) };
  const scope = { resolve: ({ name }: { name: string }) => parts[name] ?? null, tolerance: EXACTLY };
  try {
    return millisOf(parseExpression("#{toDateTime(${text}, ${pattern})}").evaluate(scope), column);
  } catch (error) {
    throw new CellError(column, messageOf(error));
  }
}

function expectUnderDelta(context: ActionContext, difference: BigDecimal): undefined {
  const delta = decimalCell(context, "Delta");
  if (difference.compareTo(delta) < 0) return undefined;
  throw new CellError("Delta", `The difference is ${toText(difference)}, which is not less than ${toText(delta)}.`);
}

const fieldMinusString = (context: ActionContext) =>
  timeCell(context, "DateField") - formattedTimeCell(context, "DateString");

function sendingTimeOf(context: ActionContext, column: string): number {
  const given = cell(context, column);
  const message = typeof given === "string" ? context.reference(given) : given;
  const header = message instanceof Message ? message.get("header") : undefined;
  const time = header instanceof Message ? header.get("SendingTime") : undefined;
  if (time === undefined)
    throw new CellError(column, `${quoteValue(given)} is not a FIX message with a SendingTime(52).`);
  return millisOf(time, column);
}

export const differenceHandlers = {
  FIX_DeltaField: (context) =>
    expectUnderDelta(
      context,
      decimalCell(context, "DeltaMessageMinuend").subtract(decimalCell(context, "DeltaMessageSubtracter")),
    ),
  FIX_DateDeltaField: (context) =>
    expectUnderDelta(
      context,
      Big(formattedTimeCell(context, "DeltaMessageMinuend") - formattedTimeCell(context, "DeltaMessageSubstracter")),
    ),
  FIX_DateFieldMinusDateString: (context) => expectUnderDelta(context, Big(fieldMinusString(context))),
  FIX_DateStringMinusDateField: (context) => expectUnderDelta(context, Big(fieldMinusString(context)).negate()),

  FIX_CheckLatency(context) {
    const latency = Big(sendingTimeOf(context, "EndRef") - sendingTimeOf(context, "StartRef"));
    const [least, most] = [decimalCell(context, "LatencyMin"), decimalCell(context, "LatencyMax")];
    if (latency.compareTo(least) >= 0 && latency.compareTo(most) <= 0) return undefined;
    throw new Error(`The latency is ${toText(latency)} ms, which is not from ${toText(least)} to ${toText(most)}.`);
  },

  DiffBetweenDateFieldsInSec: (context) =>
    BigInt(Math.trunc((timeCell(context, "endDate") - timeCell(context, "startDate")) / 1000)),
} satisfies Record<string, ActionHandler>;
