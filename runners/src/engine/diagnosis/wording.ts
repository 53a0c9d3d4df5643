import { generalPaths, generalText, isStateField, judgesAnotherValue, withoutKnownBugs } from "@tarpon/shared/analysis";
import { shortText } from "@tarpon/shared/contracts";
import { MASK } from "@tarpon/shared/message";
import { type Difference, fieldOf, quotedIfBlank } from "@tarpon/shared/report";
import type { Lead } from "./lead.ts";
import type { Request } from "./requests.ts";
import type { NamedValue, Seen } from "./seen.ts";

const MOST_SPELT_OUT = 3;
const MOST_IN_SIGNATURE = 5;
const LONGEST_VALUE = 60;
const LONGEST_TEXT = 200;
const ABSENCE = /^#(?: \(the expression gave null\))?$/;

/** As against a value. */
const isCondition = (expected: string) => /\bx\b|^Regexp\[|±/.test(expected) || judgesAnotherValue(expected);

export const quoted = (text: string) => shortText(text, LONGEST_TEXT);
export const ended = (text: string) => (/[.!?…]"?$/.test(text) ? text : `${text}.`);
export const idText = ([name, value]: NamedValue) => `${name} ${shortText(value, LONGEST_VALUE)}`;

function listed(items: readonly string[], most: number): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

function differenceText({ path, expected: written, actual, hint }: Difference, message: Seen): string {
  const expected = written && withoutKnownBugs(written);
  const show = (value: string) => {
    const label = message.label(fieldOf(path), value);
    return shortText(quotedIfBlank(value), LONGEST_VALUE) + (label ? ` (${label})` : "");
  };
  if (expected === MASK || actual === MASK) return `${path} differs`;
  if (actual === undefined) return hint && expected === undefined ? `${path} differs` : `${path} is absent`;
  if (expected === undefined || ABSENCE.test(expected)) return `${path} is ${show(actual)} where none was expected`;
  if (isCondition(expected)) return `${path} is ${show(actual)} (fails ${shortText(expected, LONGEST_VALUE)})`;
  const [found, wanted] = [show(actual), show(expected)];
  return found === wanted ? `${path} differs` : `${path} is ${found} instead of ${wanted}`;
}

export const statesOf = ({ differences }: Lead) => differences.filter(({ path }) => isStateField(fieldOf(path)));

/** `Price is 10.25 instead of 10.26 and LastPx is absent` */
export function differencesText(lead: Lead): string {
  const ordered = [...new Set([...statesOf(lead), ...lead.differences])];
  const texts = ordered.map((each, at) => (at < MOST_SPELT_OUT ? differenceText(each, lead.message) : ""));
  const more = texts.length - MOST_SPELT_OUT;
  if (more <= 0) return listed(texts, MOST_SPELT_OUT) || "its fields differ";
  return `${texts.slice(0, MOST_SPELT_OUT).join(", ")}, and ${more} more ${more === 1 ? "field differs" : "fields differ"}`;
}

/** When a state differs the other fields follow from it, and its values are no case's own. */
export function generalDifferences(lead: Lead): string {
  const state = statesOf(lead).at(-1);
  const expected = state?.expected && withoutKnownBugs(state.expected);
  if (!state?.actual || !expected || isCondition(expected)) {
    return listed(generalPaths(lead.differences.map(({ path }) => path)), MOST_IN_SIGNATURE).replace(" and ", ", ");
  }
  const name = fieldOf(state.path);
  const show = (value: string) => lead.message.label(name, value) ?? shortText(value, LONGEST_VALUE);
  return `${name}: ${show(state.actual)} instead of ${show(expected)}`;
}

export const requestText = ({ message, row }: Request, service: string) =>
  `${message.name} of row ${row}${message.service === service ? "" : ` on "${message.service}"`}`;

/** What follows "was rejected": the message, its text and its codes. */
export function rejectionText({ message, rejection, request }: Lead): { particular: string; general: string } {
  const { text = "", codes = [] } = rejection ?? {};
  const values = [...message.ids, ...(request?.message.values ?? []).filter(([, value]) => value.length > 1)];
  const known = { values: [...values, ...(request?.message.ids ?? [])].map(([, value]) => value) };
  const said = (words: string) => {
    const reasons = [...(words ? [`"${quoted(words)}"`] : []), ...codes];
    return ` by ${message.name}${reasons.length ? `: ${reasons.join(", ")}` : ", with no reason given"}.`;
  };
  return { particular: said(text), general: said(generalText(text, known)) };
}
