import { isDeepStrictEqual } from "node:util";
import type { Assignment } from "@tarpon/shared/contracts";
import { DictionarySet } from "@tarpon/shared/dictionary";
import { Environment, type ManagedService, type ServiceState } from "../services/index.ts";
import { BetweenRuns } from "./messages/index.ts";
import { fetchPinned } from "./pinned-files.ts";
import type { Session } from "./session.ts";

export interface HeldEnvironment {
  environment: Environment;
  dictionaries: DictionarySet;
}

interface Held extends HeldEnvironment {
  pins: Assignment["dictionaries"];
  fence: number;
  idle?: BetweenRuns;
}

const isServer = ({ type }: ManagedService) => type.declaration.role === "server";

/** A run starts from the settings that it pinned, whatever an earlier matrix did to the services. */
async function reconcile(environment: Environment, configs: Assignment["services"]): Promise<void> {
  const isPinned = ({ config }: ManagedService) => configs.some((pinned) => isDeepStrictEqual(pinned, config));
  const stale = environment.all().filter((service) => !isPinned(service));
  // Otherwise its clients would sit out their reconnect interval.
  if (stale.some(isServer)) await environment.stopAll();
  await Promise.all(stale.map(({ name }) => environment.remove(name)));
  const dropped = environment.all().filter((each) => !isServer(each) && each.isRunning && !each.running().connected);
  await Promise.all(dropped.map((service) => service.stop()));
  const held = new Set(environment.all().map(({ name }) => name));
  for (const config of configs) if (!held.has(config.name)) environment.add(config);
}

/** The environments whose connections this runner holds between runs, by scope. */
export class Environments {
  private readonly held = new Map<string, Held>();

  constructor(private readonly session: Session) {}

  async prepare(assignment: Assignment): Promise<HeldEnvironment> {
    const { scope, dictionaries: pins, services, fence } = assignment;
    // A service keeps the dictionary that it started with.
    if (!isDeepStrictEqual(this.held.get(scope)?.pins, pins)) await this.close(scope);
    const held = this.held.get(scope) ?? (await this.open(assignment));
    this.held.set(scope, held);
    held.fence = fence;
    await reconcile(held.environment, services);
    return held;
  }

  async keepOnly(scopes: readonly string[]): Promise<void> {
    await Promise.all([...this.held.keys()].filter((scope) => !scopes.includes(scope)).map((each) => this.close(each)));
  }

  async close(scope: string): Promise<void> {
    const held = this.held.get(scope);
    await held?.environment.stopAll();
    await held?.idle?.close();
    this.held.delete(scope);
  }

  private async open({ runId, scope, dictionaries: pins, fence }: Assignment): Promise<Held> {
    const dictionaries = new DictionarySet();
    for (const pin of pins) dictionaries.add(await fetchPinned(this.session, pin), pin.name);
    const state = (service: string) => this.stateOf(scope, service, () => held.fence);
    // No `readLocalFile`: a tenant's settings never name a file of this machine.
    const environment = new Environment({ services: [], dictionaries, state: scope === runId ? undefined : state });
    const idle = scope === runId ? undefined : await BetweenRuns.open(this.session, scope, environment);
    const held: Held = { environment, dictionaries, pins, fence, idle };
    return held;
  }

  private stateOf(scope: string, service: string, fence: () => number): ServiceState {
    const { storage, workspaceId } = this.session;
    const at = (key: string) => ({ workspaceId, scope, service, key });
    return {
      read: (key) => storage.serviceState.read(at(key)),
      write: (key, value) => storage.serviceState.write(at(key), value, fence()),
      remove: (key) => storage.serviceState.remove(at(key), fence()),
    };
  }
}
