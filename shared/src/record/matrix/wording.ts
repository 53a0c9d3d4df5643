import { type Exchange, isFill, textAt } from "../flow/exchange.ts";
import { allFields } from "../layout.ts";
import { MsgType, NEW_ORDER_TYPES, Tag } from "../tags.ts";
import { nameOfValue } from "./literals.ts";
import type { Secrets } from "./secrets.ts";

// The names and descriptions of rows and cases.

const NOUNS = new Map(
  Object.entries({
    "3": "reject",
    "8": "report",
    "9": "cancelReject",
    D: "order",
    E: "list",
    F: "cancel",
    G: "replace",
    H: "status",
    V: "subscription",
    W: "snapshot",
    X: "update",
    j: "reject",
    q: "massCancel",
  }),
);
const MAX_NAMED_OUTCOMES = 4;

const lowerFirst = (text: string) => text.charAt(0).toLowerCase() + text.slice(1);
const upperFirst = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
const inWords = (name: string) =>
  name
    .replace(/(?<=[a-z])(?=[A-Z])|_/g, " ")
    .toLowerCase()
    .replace(/[^\w ]/g, "");

/** What a row's reference starts with. */
export const nounOf = ({ code, definition }: Exchange) =>
  NOUNS.get(code) ?? lowerFirst(definition.name.replace(/\W/g, "").replace(/^(?![A-Za-z])/, "message"));

/** `party` for NoPartyIDs, `mdEntry` for NoMDEntries. */
export const nounOfPart = (name: string) =>
  lowerFirst(
    name
      .replace(/\W|^No(?=[A-Z])|IDs$/g, "")
      .replace(/ies$/, "y")
      .replace(/s$/, "")
      .replace(/^MD/, "md"),
  ) || "entry";

export class Wording {
  constructor(private readonly secrets: Secrets) {}

  /** A description is an expression if it looks like one, so only tame values are shown. */
  private shown(exchange: Exchange, tag: number): string {
    const field =
      exchange.fields.find((each) => each.tag === tag) ?? allFields(exchange.fields).find((each) => each.tag === tag);
    if (!field || this.secrets.areIn(field)) return "";
    const name = field.definition && nameOfValue(field.text, field.definition);
    return name ? inWords(name) : /^[\w./:-]{1,30}$/.test(field.text) ? field.text : "";
  }

  private outcome(exchange: Exchange): string {
    if (exchange.code === MsgType.ExecutionReport) return this.shown(exchange, Tag.OrdStatus) || "reported";
    return exchange.code === MsgType.OrderCancelReject ? "cancel rejected" : inWords(exchange.definition.name);
  }

  ofRow(exchange: Exchange): string {
    const shown = (tag: number, before = "") => this.shown(exchange, tag).replace(/^(?=.)/, before);
    const sentence = (...words: string[]) => upperFirst(words.filter(Boolean).join(" "));
    const instrument = shown(Tag.Symbol) || shown(Tag.SecurityID);
    const { code } = exchange;
    if (code === "D")
      return sentence(shown(Tag.Side) || "order", shown(Tag.OrderQty), instrument, shown(Tag.Price, "at "));
    if (code === "G") return sentence("replace with", shown(Tag.OrderQty), instrument, shown(Tag.Price, "at "));
    if (code === "F") return "Cancel";
    if (isFill(exchange)) return sentence(`${this.outcome(exchange)}:`, shown(Tag.LastQty), shown(Tag.LastPx, "at "));
    return sentence(this.outcome(exchange), code === MsgType.ExecutionReport ? "" : instrument && `for ${instrument}`);
  }

  /** `Buy 100 ACME at 10.25 and 1 more order: partially filled, filled` */
  ofCase(exchanges: readonly Exchange[]): string {
    const first = exchanges[0] as Exchange;
    const more = exchanges.slice(1).filter(({ code }) => NEW_ORDER_TYPES.has(code)).length;
    const answers = exchanges.filter(({ stream, session }) => session === first.session && stream !== first.stream);
    const isNews = (answer: Exchange) =>
      answer.code !== MsgType.ExecutionReport || textAt(answer, Tag.OrdStatus) !== "0";
    const outcomes = new Set(
      (answers.some(isNews) ? answers.filter(isNews) : answers).map((each) => this.outcome(each)),
    );
    const orders = more ? ` and ${more} more order${more > 1 ? "s" : ""}` : "";
    return `${this.ofRow(first)}${orders}: ${[...outcomes].slice(0, MAX_NAMED_OUTCOMES).join(", ") || "no answer"}`;
  }
}
