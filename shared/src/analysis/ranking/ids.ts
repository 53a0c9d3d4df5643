import { MASK, type PlainFields } from "../../message/plain.ts";

const ID_NAME = /(?:ID|Id|_id|^id|Token|Ref|Reference|RefNum|Number)$/;
/** These name a session, a firm or an instrument, which many orders share. */
const SHARED_ID = /Comp|Sub|Location|Security|Instrument|Party|Trader|User(?!Re)|Firm|Session|Market|Appl|Book|Seq/i;
const MOST_VALUES = 500;

/** Whether a field, by its name, tells one order or request from another. */
export const isIdField = (name: string) => ID_NAME.test(name) && !SHARED_ID.test(name);

/** A field that says what has become of a request. */
export const isStateField = (name: string) => /(?:Status|State|ExecType|ResponseType|Result)$/i.test(name);

/** The name and text of each plain value, at any depth. Masked and empty ones are left out. */
export function valuesOf(fields: PlainFields): [name: string, value: string][] {
  const values: [string, string][] = [];
  const visit = (name: string, value: PlainFields[string]): void => {
    if (values.length >= MOST_VALUES || !value || value === MASK) return;
    if (typeof value === "string") values.push([name, value]);
    else if (Array.isArray(value)) for (const entry of value) visit(name, entry);
    else for (const [member, inner] of Object.entries(value)) visit(member, inner);
  };
  visit("", fields);
  return values;
}

export const idsOf = (fields: PlainFields) =>
  valuesOf(fields).flatMap(([name, value]) => (isIdField(name) && value !== "*" && value !== "#" ? [value] : []));
