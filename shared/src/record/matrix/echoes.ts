import { MASK } from "../../message/index.ts";
import type { Origin } from "../flow/chains.ts";
import type { Exchange } from "../flow/exchange.ts";
import { allFields, type Field, isEnvelope } from "../layout.ts";

const keyOf = ({ session }: Exchange, { tag, text }: Field) => `${session}\x01${tag}\x01${text}`;

/** The values of a case so far. One that came back as it went out is checked by reference, and needs no wildcard. */
export class Echoes {
  private readonly firsts = new Map<string, Origin>();

  add(exchange: Exchange): void {
    for (const field of allFields(exchange.fields)) {
      // Two masks are equal, whatever they hide.
      if (!field.definition || isEnvelope(field) || field.text.includes(MASK)) continue;
      const key = keyOf(exchange, field);
      const first = this.firsts.get(key);
      if (!first || (exchange.sender && !first.exchange.sender)) this.firsts.set(key, { exchange, field });
    }
  }

  /** Two answers may agree by chance, so a row must have sent one of the two. */
  originOf(exchange: Exchange, field: Field): Origin | undefined {
    const first = this.firsts.get(keyOf(exchange, field));
    return exchange.sender || first?.exchange.sender ? first : undefined;
  }
}
