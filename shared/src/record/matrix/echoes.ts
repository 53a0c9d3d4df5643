import { MASK } from "../../message/index.ts";
import type { Origin } from "../flow/chains.ts";
import type { Exchange } from "../flow/exchange.ts";
import { allFields, type Field, isEnvelope } from "../layout.ts";

/** The values of a case so far. One that came back as it went out is checked by reference, and needs no wildcard. */
export class Echoes {
  /** By text: for each session and tag, the first field that was sent, or else the first that was received. */
  private readonly firsts = new Map<string, Origin[]>();

  private firstLike({ session }: Exchange, { tag, text }: Field): Origin | undefined {
    return this.firsts.get(text)?.find(({ exchange, field }) => field.tag === tag && exchange.session === session);
  }

  add(exchange: Exchange): void {
    for (const field of allFields(exchange.fields)) {
      // Two masks are equal, whatever they hide.
      if (!field.definition || isEnvelope(field) || field.text.includes(MASK)) continue;
      const [first, origin] = [this.firstLike(exchange, field), { exchange, field }];
      if (first) {
        if (exchange.sender && !first.exchange.sender) Object.assign(first, origin);
      } else if (!this.firsts.get(field.text)?.push(origin)) this.firsts.set(field.text, [origin]);
    }
  }

  /** Two answers may agree by chance, so a row must have sent one of the two. */
  originOf(exchange: Exchange, field: Field): Origin | undefined {
    const first = this.firstLike(exchange, field);
    return exchange.sender || first?.exchange.sender ? first : undefined;
  }
}
