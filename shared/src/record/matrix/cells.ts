import type { Chains, Origin } from "../flow/chains.ts";
import type { Exchange } from "../flow/exchange.ts";
import { idKindOf } from "../flow/ids.ts";
import { allFields, type Field, isEnvelope } from "../layout.ts";
import { Tag } from "../tags.ts";
import { literalCell, quoted, type Use } from "./literals.ts";
import type { Secrets } from "./secrets.ts";
import { isMoment, momentToSend } from "./times.ts";

/** What the cells of one row need of their case. */
export interface CellScope {
  exchange: Exchange;
  use: Use;
  chains: Chains;
  secrets: Secrets;
  /** `${order.ClOrdID}`; undefined while no earlier row has the field. */
  referenceTo(origin: Origin): string | undefined;
  /** The static that stands for a secret. */
  standInFor(field: Field): string;
}

const ANY = "*";
/** A short id, above all a number, turns up in a text by chance. */
const isTelling = (id: string) => id.length >= (/^\d+$/.test(id) ? 5 : 2);
const isWordCharacter = (character: string) => /\w/.test(character);

const MAX_QUOTABLE_IDS = 100;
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

/** A text that quotes ids of its message, or of the request, as in `"Unknown order " + ${order.ClOrdID}`. */
function textWithIds(text: string, { exchange, chains, referenceTo }: CellScope): string | undefined {
  const quotable = quotableBy(exchange, chains).filter(({ field }) => text.includes(field.text));
  const pieces: string[] = [];
  let copied = 0;
  for (let at = 0; quotable.length && at < text.length && pieces.length < 100; at++) {
    if (isWordCharacter(text.charAt(at - 1))) continue;
    const origin = quotable.find(
      ({ field: { text: id } }) => text.startsWith(id, at) && !isWordCharacter(text.charAt(at + id.length)),
    );
    if (!origin) continue;
    const reference = referenceTo(origin);
    // The id is new in this very message, so the text cannot be foretold.
    if (!reference) return exchange.sender ? undefined : ANY;
    pieces.push(quoted(text.slice(copied, at)), reference);
    copied = at + origin.field.text.length;
    at = copied - 1;
  }
  if (!pieces.length) return undefined;
  return [...pieces, ...(copied < text.length ? [quoted(text.slice(copied))] : [])].join(" + ");
}

function idCell(field: Field, { use, chains, referenceTo }: CellScope): string | undefined {
  const origin = chains.origins.get(field);
  if (!origin) return use === "receive" && field.tag === Tag.RefSeqNum ? ANY : undefined;
  const reference = referenceTo(origin);
  if (reference || use === "receive") return reference ?? ANY;
  return field.definition?.type === "Integer" ? "#{ClOrdID(9)}" : "#{ClOrdID()}";
}

/** The cell of a field that is not a group. */
export function cellOf(field: Field, scope: CellScope): string {
  const { use, exchange, secrets } = scope;
  const isFilter = use === "receive";
  const id = idCell(field, scope);
  if (id) return id;
  if (secrets.areIn(field)) return isFilter ? ANY : scope.standInFor(field);
  // These count or sign the session's messages, and are the same in no two runs.
  const isOfSession = isEnvelope(field) && (field.definition?.type === "Integer" || field.path[0]?.name === "trailer");
  if (isFilter && (isOfSession || isMoment(field))) return ANY;
  const moment = isMoment(field) ? momentToSend(field, exchange.sendingTime) : undefined;
  const isText = field.tag === Tag.Text || !field.definition || /Text$/.test(field.name);
  return (
    moment ?? (isText ? textWithIds(field.text, scope) : undefined) ?? literalCell(field.text, field.definition, use)
  );
}
