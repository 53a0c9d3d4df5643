import { messageOf } from "@tarpon/shared/problems";
import type { FixServerSettings } from "@tarpon/shared/services";
import { z } from "zod";
import type { ServiceState } from "../../services/service.ts";
import { storeKey } from "./common.ts";
import { Acceptor } from "./session/acceptor.ts";
import type { Identity, SessionContext } from "./session/context.ts";
import { SessionStore } from "./session/store.ts";
import type { Simulator } from "./simulators/simulator.ts";

export const MAX_CLIENTS = 1000;
const INDEX_KEY = "fix/clients";
const indexSchema = z.object({
  version: z.literal(1),
  clients: z.array(z.object({ sender: z.string(), target: z.string() })),
});

/** A server's sessions, one for each pair of CompIDs. They share nothing but the simulator. */
export class Clients {
  /** Those that have been opened since the start. */
  readonly opened: Acceptor[] = [];
  private readonly openings = new Map<string, Promise<Acceptor>>();
  private index: Promise<Identity[]> | undefined;
  private indexWritten: Promise<void> = Promise.resolve();

  constructor(
    private readonly context: SessionContext & { settings: FixServerSettings },
    private readonly state: ServiceState,
    private readonly simulator: Simulator,
  ) {}

  open(identity: Identity): Promise<Acceptor> {
    const key = storeKey(this.context.codec.beginString, identity);
    let opening = this.openings.get(key);
    if (opening) return opening;
    if (this.openings.size >= MAX_CLIENTS) {
      return Promise.reject(new Error(`A server takes ${MAX_CLIENTS} pairs of CompIDs at most.`));
    }
    opening = this.load(identity, key);
    this.openings.set(key, opening);
    opening.catch(() => this.openings.delete(key));
    return opening;
  }

  /** With those of earlier runs. */
  async all(): Promise<Acceptor[]> {
    await Promise.all((await this.known()).map((identity) => this.open({ ...identity })));
    return this.opened;
  }

  /** A failure has already been reported as an event. */
  async flush(): Promise<void> {
    await Promise.allSettled(this.openings.values());
    await Promise.allSettled([this.indexWritten, ...this.opened.map(({ store }) => store.flush())]);
  }

  private async load(identity: Identity, key: string): Promise<Acceptor> {
    const { context, state, simulator } = this;
    const { settings, recorder } = context;
    const resumes = !settings.resetOnLogon && !settings.resetOnDisconnect;
    const store = await SessionStore.open({ state, key, resumes, warn: recorder.warn }, context.clock());
    const session: Acceptor = new Acceptor(context, identity, store, {
      loggedOn() {},
      ended(reason, wasLoggedOn) {
        if (wasLoggedOn) simulator.loggedOut?.(session);
        else recorder.warn(`Refused the Logon of ${session.peer}. ${reason}`);
      },
      application: (message) => simulator.receive(message, session),
    });
    this.opened.push(session);
    this.indexWritten = this.indexWritten
      .then(() => this.addToIndex(identity))
      .catch((error) => recorder.warn(`The list of clients cannot be stored: ${messageOf(error)}`));
    return session;
  }

  private known(): Promise<Identity[]> {
    this.index ??= this.state.read(INDEX_KEY).then((text) => (text ? indexSchema.parse(JSON.parse(text)).clients : []));
    return this.index;
  }

  private async addToIndex({ sender, target }: Identity): Promise<void> {
    const clients = await this.known();
    if (clients.some((client) => client.sender === sender && client.target === target)) return;
    if (clients.push({ sender, target }) > MAX_CLIENTS) clients.shift();
    await this.state.write(INDEX_KEY, JSON.stringify({ version: 1, clients }));
  }
}
