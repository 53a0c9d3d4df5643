import type { Findings } from "../findings.ts";
import type { Chains, Origin } from "../flow/chains.ts";
import type { Exchange } from "../flow/exchange.ts";
import { type Field, isEnvelope, labelOf } from "../layout.ts";
import { Tag } from "../tags.ts";
import type { Echoes } from "./echoes.ts";
import { literalCell, type Use } from "./literals.ts";
import { textWithIds } from "./quoted-ids.ts";
import type { Secrets } from "./secrets.ts";
import { isChosenMoment, isMoment, momentToSend } from "./times.ts";

/** What the cells of one row need of their case. */
export interface CellScope {
  exchange: Exchange;
  use: Use;
  chains: Chains;
  echoes: Echoes;
  secrets: Secrets;
  findings: Findings;
  /** `${order.ClOrdID}`; undefined while no earlier row has the field. */
  referenceTo(origin: Origin): string | undefined;
  /** The static that stands for a secret. */
  standInFor(field: Field): string;
}

const ANY = "*";

/** The earlier field whose value this one repeats. */
function echoCell(field: Field, { exchange, echoes, referenceTo }: CellScope): string | undefined {
  const origin = echoes.originOf(exchange, field);
  return origin && referenceTo(origin);
}

function idCell(field: Field, scope: CellScope): string | undefined {
  const { use, chains, referenceTo } = scope;
  const origin = chains.origins.get(field);
  if (!origin) return use === "receive" && field.tag === Tag.RefSeqNum ? ANY : undefined;
  const reference = referenceTo(origin);
  if (reference || use === "receive") return reference ?? echoCell(field, scope) ?? ANY;
  return field.definition?.type === "Integer" ? "#{ClOrdID(9)}" : "#{ClOrdID()}";
}

function secretCell(field: Field, scope: CellScope): string {
  if (scope.use !== "receive") return scope.standInFor(field);
  const echo = echoCell(field, scope);
  if (!echo)
    scope.findings.note(scope.exchange.source, `${labelOf(field)} holds a secret, so any value passes for it.`);
  return echo ?? ANY;
}

function momentCell(field: Field, scope: CellScope): string | undefined {
  const { sendingTime } = scope.exchange;
  if (!isMoment(field, sendingTime)) return undefined;
  const echo = isChosenMoment(field, sendingTime) ? echoCell(field, scope) : undefined;
  return echo ?? (scope.use === "receive" ? ANY : momentToSend(field, sendingTime));
}

/** These count or sign the session's messages, and are the same in no two runs. */
const isOfSession = (field: Field) =>
  isEnvelope(field) &&
  field.tag !== Tag.ApplExtID &&
  (field.definition?.type === "Integer" || field.path[0]?.name === "trailer");

/** The cell of a field that is not a group. */
export function cellOf(field: Field, scope: CellScope): string {
  const { use, secrets } = scope;
  const id = idCell(field, scope);
  if (id) return id;
  if (secrets.areIn(field)) return secretCell(field, scope);
  if (use === "receive" && isOfSession(field)) return ANY;
  const isText = field.tag === Tag.Text || !field.definition || /Text$/.test(field.name);
  return (
    momentCell(field, scope) ??
    (isText ? textWithIds(field.text, scope) : undefined) ??
    literalCell(field.text, field.definition, use)
  );
}
