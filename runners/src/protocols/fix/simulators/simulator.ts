import type { Draft } from "../codec/encoder.ts";
import type { WireMessage } from "../codec/wire-message.ts";
import type { Acceptor } from "../session/acceptor.ts";

/** What answers a server's clients. */
export interface Simulator {
  /** A valid application message, in sequence. */
  receive(message: WireMessage, client: Acceptor): void;
  loggedOut?(client: Acceptor): void;
}

/** A client that is away gets the message by resend, if it comes back without resetting its numbers. */
export function reply(client: Acceptor, draft: Draft): void {
  if (client.state === "loggedOn") client.outbox.send(draft);
  else client.outbox.keepForLater(draft);
}
