import { CellError } from "@tarpon/shared/matrix";
import { type BigDecimal, quoteValue, toDecimal, toText, tryConvertTo, type Value } from "@tarpon/shared/message";
import type { ActionContext } from "../../../engine/action-context.ts";
import { FixClient } from "../client.ts";
import { FixServer } from "../server.ts";

export function fixService(context: ActionContext): FixClient | FixServer {
  const service = context.service();
  if (service instanceof FixClient || service instanceof FixServer) return service;
  throw new CellError("#service_name", "This action needs a FIX service.");
}

export function fixClient(context: ActionContext): FixClient {
  const service = context.service();
  if (service instanceof FixClient) return service;
  throw new CellError("#service_name", "This action needs a FIX client.");
}

export function cell({ input }: ActionContext, column: string): Value {
  const value = input.get(column) ?? null;
  if (value === null) throw new CellError(column, "It has no value.");
  return value;
}

export function optionalText({ input }: ActionContext, column: string): string | undefined {
  const value = input.get(column) ?? null;
  return value === null ? undefined : toText(value);
}

export function decimalCell(context: ActionContext, column: string): BigDecimal {
  const number = toDecimal(cell(context, column));
  if (!number) throw new CellError(column, `${quoteValue(cell(context, column))} is not a number.`);
  return number;
}

export function optionalSequenceNumber({ input }: ActionContext, column: string): number | undefined {
  const value = input.get(column) ?? null;
  const number = value === null ? undefined : tryConvertTo(value, "Integer");
  if (value === null || (typeof number === "number" && number > 0)) return number as number | undefined;
  throw new CellError(column, `${quoteValue(value)} is not a sequence number, which is a whole number from 1 on.`);
}
