import type { Chains, Origin } from "../flow/chains.ts";
import type { Exchange } from "../flow/exchange.ts";
import { idKindOf } from "../flow/ids.ts";
import { allFields } from "../layout.ts";
import type { CellScope } from "./cells.ts";
import { quoted } from "./literals.ts";

// Texts that quote an id of their message, or of its request.

/** A short id, above all a number, turns up in a text by chance. */
const isTelling = (id: string) => id.length >= (/^\d+$/.test(id) ? 5 : 2);
const isWordCharacter = (character: string) => /\w/.test(character);

const MAX_QUOTABLE_IDS = 100;
const MAX_QUOTES = 50;
const quotables = new WeakMap<Exchange, Origin[]>();

/** The longest first, as one id may start with another. */
function quotableBy(exchange: Exchange, { requests, origins }: Chains): Origin[] {
  const quotable =
    quotables.get(exchange) ??
    allFields([...exchange.fields, ...(requests.get(exchange)?.fields ?? [])])
      .filter((field) => idKindOf(field) && isTelling(field.text))
      .slice(0, MAX_QUOTABLE_IDS)
      .flatMap((field) => origins.get(field) ?? [])
      .sort((one, other) => other.field.text.length - one.field.text.length);
  quotables.set(exchange, quotable);
  return quotable;
}

/** An id in a text, and the words before it. */
interface Quote {
  before: string;
  origin: Origin;
}

function quotesIn(text: string, { exchange, chains }: CellScope): { quotes: Quote[]; rest: string } {
  const quotable = quotableBy(exchange, chains).filter(({ field }) => text.includes(field.text));
  const quotes: Quote[] = [];
  let copied = 0;
  for (let at = 0; quotable.length && at < text.length && quotes.length < MAX_QUOTES; at++) {
    if (isWordCharacter(text.charAt(at - 1))) continue;
    const origin = quotable.find(
      ({ field: { text: id } }) => text.startsWith(id, at) && !isWordCharacter(text.charAt(at + id.length)),
    );
    if (!origin) continue;
    quotes.push({ before: text.slice(copied, at), origin });
    copied = at + origin.field.text.length;
    at = copied - 1;
  }
  return { quotes, rest: text.slice(copied) };
}

const asPattern = (text: string) => text.replace(/[\\^$.|?*+()[\]{}]/g, "\\$&");

/** As in `"Unknown order " + ${order.ClOrdID}`. An id that is new in this very message takes a pattern. */
export function textWithIds(text: string, scope: CellScope): string | undefined {
  const { quotes, rest } = quotesIn(text, scope);
  const { exchange, referenceTo } = scope;
  // A row cannot quote the id that it is generating.
  if (!quotes.length || (exchange.sender && quotes.some(({ origin }) => origin.exchange === exchange)))
    return undefined;
  const references = quotes.map(({ origin }) => referenceTo(origin));
  if (references.every(Boolean)) {
    const pieces = quotes.flatMap(({ before }, at) => [quoted(before), references[at]]);
    return [...pieces, ...(rest ? [quoted(rest)] : [])].join(" + ");
  }
  if (exchange.sender) return undefined;
  const pieces = quotes.map(({ before, origin }, at) =>
    references[at]
      ? `${quoted(asPattern(before))} + #{toRegex(${references[at]})}`
      : quoted(asPattern(before) + origin.field.text.replace(/\S+/g, "\\S+")),
  );
  return `#{Regex(${[...pieces, ...(rest ? [quoted(asPattern(rest))] : [])].join(" + ")})}`;
}
