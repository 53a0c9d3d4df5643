import type { Socket } from "node:net";
import { Message, toText } from "@tarpon/shared/message";
import type { FixServerSettings } from "@tarpon/shared/services";
import type { SequenceNumbers, Service, ServiceHost, Traffic } from "../../services/service.ts";
import { awaitRoom } from "../../transport/link.ts";
import { Listener } from "../../transport/listener.ts";
import { Clients } from "./clients.ts";
import { contextOf, NEVER_UNEXPECTED, numbersOf, setNumbers } from "./common.ts";
import { Doorway } from "./doorway.ts";
import type { Acceptor } from "./session/acceptor.ts";
import type { SessionContext } from "./session/context.ts";
import { createSimulator } from "./simulators/index.ts";

/** Accepts FIX clients, and answers them with a simulator or with the matrix's rows. */
export class FixServer implements Service {
  readonly neverUnexpected = NEVER_UNEXPECTED;
  readonly secretFields: ReadonlySet<string>;
  readonly context: SessionContext & { settings: FixServerSettings };
  private readonly listener: Listener;
  private readonly clients: Clients;
  private readonly doorways = new Set<Doorway>();

  constructor(
    private readonly settings: FixServerSettings,
    private readonly host: ServiceHost,
  ) {
    this.context = contextOf(settings, host, { receivable: settings.keepMessagesInMemory, silent: false });
    this.secretFields = this.context.codec.secrets.fields;
    const place = { address: settings.socketAcceptAddress, port: settings.socketAcceptPort };
    this.listener = new Listener(place, settings, host, (socket) => this.welcome(socket));
    this.clients = new Clients(this.context, host.state, createSimulator(settings.applicationClassName, this.context));
  }

  get whyRowsSeeNothing(): string | undefined {
    return this.settings.keepMessagesInMemory ? undefined : "keepMessagesInMemory is off";
  }

  /** The longest that a client has asked for, so that a stall beyond it is beyond that of each. */
  get heartbeatMillis(): number {
    return Math.max(0, ...this.clients.opened.map((session) => session.heartbeatMillis));
  }

  get connected(): boolean {
    return this.loggedOn().length > 0;
  }

  /** Once started. */
  get port(): number {
    return this.listener.port;
  }

  start(): Promise<void> {
    return this.listener.start();
  }

  private welcome(socket: Socket): void {
    const doorway = new Doorway(socket, this.context, this.clients);
    doorway.connection.allowCapture(this.host.taps);
    this.doorways.add(doorway);
    void doorway.connection.closed.then(() => this.doorways.delete(doorway));
  }

  async ready(): Promise<void> {}

  async stop(): Promise<void> {
    const patience = this.settings.forceDisconnectByDispose ? 0 : undefined;
    await this.listener.stop(() => this.closeAll((session) => session.logout("", patience)));
    await this.clients.flush();
  }

  /** Ends every client's session, and goes on listening. */
  disconnect(force: boolean): Promise<void> {
    return this.closeAll((session) => (force ? session.end("Disconnected without a Logout.") : session.logout()));
  }

  private async closeAll(end: (session: Acceptor) => void): Promise<void> {
    const doorways = [...this.doorways];
    for (const { current, connection } of doorways) {
      if (current) end(current);
      else connection.close();
    }
    await Promise.all(doorways.map(({ connection }) => connection.closed));
  }

  send(message: Message): Promise<Traffic> {
    const draft = this.context.codec.encode(message);
    return this.sendToAll(addresseeOf(message), (session) => session.send(draft));
  }

  sendDirty(message: Message): Promise<Traffic> {
    // A wrong TargetCompID may be the point of the row.
    const addressee = addresseeOf(message);
    const isKnown = this.clients.opened.some(({ peer }) => peer === addressee);
    return this.sendToAll(isKnown ? addressee : undefined, (session) => session.sendDirty(message));
  }

  sendRaw(bytes: string): Promise<Traffic> {
    return this.sendToAll(undefined, (session) => session.outbox.sendRaw(bytes));
  }

  private loggedOn(): Doorway[] {
    return [...this.doorways].filter(
      ({ current, connection }) => current?.state === "loggedOn" && connection.isWritable,
    );
  }

  /** Returns the last copy. */
  private async sendToAll(addressee: string | undefined, send: (session: Acceptor) => Traffic): Promise<Traffic> {
    const chosen = () => this.loggedOn().filter(({ current }) => !addressee || current?.peer === addressee);
    for (const { connection, current } of chosen()) {
      if (connection.isCongested) await awaitRoom(connection, current?.peer ?? "a client", this.settings);
    }
    const doorways = chosen();
    const traffic = doorways.map(({ current }) => current && send(current)).at(-1);
    if (!traffic)
      throw new Error(
        `Nothing was sent: ${addressee ? `${addressee} is not` : "no client is"} logged on to ${this.host.name}.`,
      );
    await Promise.all(doorways.map(({ connection }) => connection.released));
    return traffic;
  }

  async sequenceNumbers(): Promise<SequenceNumbers[]> {
    return (await this.clients.all()).map(numbersOf);
  }

  async sequenceNumbersWith(peer: string | undefined): Promise<SequenceNumbers> {
    return numbersOf(await this.sessionWith(peer));
  }

  async setSequenceNumbers(change: Partial<SequenceNumbers>): Promise<SequenceNumbers> {
    const session = await this.sessionWith(change.peer);
    if (session.state === "offline" && this.settings.resetOnLogon) {
      this.context.recorder.warn("These numbers last only until the next Logon, as resetOnLogon starts from 1.");
    }
    return setNumbers(session, change);
  }

  /** A client that has never come can be named too, when the server knows its own name. */
  private async sessionWith(peer: string | undefined): Promise<Acceptor> {
    const all = await this.clients.all();
    const named = all.filter((session) => !peer || session.peer === peer);
    const [session, another] = named.length > 1 ? named.filter(({ state }) => state !== "offline") : named;
    if (session && !another) return session;
    const { senderCompID } = this.settings;
    const { charset } = this.context.codec;
    if (peer && senderCompID && !named.length) {
      return this.clients.open({ sender: charset.encode(senderCompID), target: charset.encode(peer) });
    }
    const names = all.map((known) => known.peer).join(", ");
    throw new Error(
      all.length ? `Name one of the clients of ${this.host.name}: ${names}.` : `${this.host.name} has had no client.`,
    );
  }
}

function addresseeOf(message: Message): string | undefined {
  const header = message.get("header");
  const target = header instanceof Message ? header.get("TargetCompID") : undefined;
  return target === undefined || target === null ? undefined : toText(target);
}
