import { Socket } from "node:net";
import { MAX_CAPTURE_BYTES } from "@tarpon/shared/contracts";
import { messageOf, type Problem } from "@tarpon/shared/problems";
import type { Environment, ManagedService } from "../services/index.ts";
import type { Tap } from "../transport/taps.ts";
import { type CaptureStore, isChosen, settingsOf, whyNotCaptured } from "./choice.ts";
import { Connections } from "./connections.ts";
import { Datagrams } from "./datagrams.ts";
import { KnownSecrets } from "./known-secrets.ts";
import { fileHeader } from "./packets.ts";
import { Timeline } from "./timeline.ts";

const MEGABYTE = 1024 * 1024;
const MAX_UNJUDGED_BYTES = 16 * MEGABYTE;

export interface CaptureRequest {
  environment: Environment;
  store: CaptureStore;
  /** The run's option. */
  option: boolean | undefined;
  /** False for a service of a run beside this one. */
  isOurs(service: string): boolean;
}

const listed = (names: Iterable<string>) => Array.from(names, (name) => `"${name}"`).join(", ");

/** Writes what crosses a run's sockets as a pcap file, from now until `finish`. A fault ends it, and never the run. */
export class Capture {
  private readonly secrets = new KnownSecrets();
  private readonly timeline = new Timeline(() => this.guarded(() => this.flush(false)));
  private readonly connections = new Connections(this.timeline, this.secrets, (record) => this.write(record));
  private readonly datagrams = new Datagrams(this.timeline, this.secrets, (record) => this.write(record));
  private readonly followed = new Set<ManagedService>();
  private readonly subscriptions = new Set<() => void>();
  private readonly leftOut = new Map<string, Set<string>>();
  private readonly decrypted = new Set<string>();
  private records: Buffer[] = [];
  private size = 0;
  private isFull = false;
  /** Why it ended before the run did. */
  private cutShort: string | undefined;

  constructor(private readonly request: CaptureRequest) {
    const { environment, isOurs } = request;
    this.subscriptions.add(
      environment.onTraffic((crossing) => {
        if (isOurs(crossing.service)) this.guarded(() => this.secrets.learn(crossing));
      }),
    );
    this.subscriptions.add(
      environment.onEvent(({ type, service }) => {
        if (type === "STARTING") this.guarded(() => this.follow([environment.get(service)]));
      }),
    );
    this.guarded(() => this.follow(environment.all()));
  }

  /** Stops at once, and resolves when the file is whole. Returns what a reader of it must know. */
  async finish(): Promise<Problem[]> {
    this.guarded(() => this.flush(true));
    this.stop();
    const unsaved = await this.request.store.close().catch(messageOf);
    return [
      unsaved ? `The traffic capture is not whole, as it could not be stored: ${unsaved}` : this.cutShort,
      ...[...this.leftOut].map(([why, names]) => `The traffic capture leaves out ${listed(names)}: ${why}.`),
      this.decrypted.size > 0 &&
        `The traffic capture has the TLS connections of ${listed(this.decrypted)} as plain text.`,
    ].flatMap((message) => (message ? { severity: "warning", message } : []));
  }

  private follow(services: ManagedService[]): void {
    const { isOurs, option } = this.request;
    const ours = services.filter(({ name }) => isOurs(name));
    for (const service of ours) if (!whyNotCaptured(service)) this.secrets.addSettings(settingsOf(service) ?? {});
    const catchUps: (() => void)[] = [];
    for (const service of ours.filter((each) => !this.followed.has(each) && isChosen(each, option))) {
      const { name, taps } = service;
      const why = whyNotCaptured(service);
      if (why) {
        const isUp = service.isRunning || service.status === "STARTING";
        if (isUp) this.leftOut.set(why, (this.leftOut.get(why) ?? new Set<string>()).add(name));
        continue;
      }
      if (!this.size) this.write(fileHeader());
      this.followed.add(service);
      for (const tap of taps.open) catchUps.push(this.watch(name, tap, false));
      this.subscriptions.add(taps.onOpen((tap) => this.guarded(() => this.watch(name, tap, true))));
    }
    for (const catchUp of catchUps) catchUp();
  }

  /** Returns the way to take in what it had begun to read or write. */
  private watch(service: string, tap: Tap, isNew: boolean): () => void {
    const { socket, role } = tap;
    if ("encrypted" in socket) this.decrypted.add(service);
    const { watcher, catchUp = () => {} } =
      socket instanceof Socket
        ? this.connections.watcherOf(tap, socket, role, isNew)
        : { watcher: this.datagrams.watcherOf(tap, socket) };
    const unwatch = tap.watch({
      ...watcher,
      crossed: (direction, bytes, peer) => this.guarded(() => watcher.crossed(direction, bytes, peer)),
      closed: () => {
        watcher.closed();
        this.subscriptions.delete(unwatch);
      },
    });
    this.subscriptions.add(unwatch);
    return catchUp;
  }

  private get maxBytes(): number {
    return this.request.store.maxBytes ?? MAX_CAPTURE_BYTES;
  }

  private write(record: Buffer): void {
    this.isFull ||= this.size + record.length > this.maxBytes;
    if (this.isFull) return;
    this.records.push(record);
    this.size += record.length;
  }

  private flush(isLast: boolean): void {
    const unjudged = this.timeline.flush(isLast);
    const { records } = this;
    this.records = [];
    if (records.length) this.request.store.write(Buffer.concat(records));
    if (this.isFull) throw new Error(`It has reached its limit of ${+(this.maxBytes / MEGABYTE).toFixed(2)} MB.`);
    if (unjudged > MAX_UNJUDGED_BYTES) {
      throw new Error(`Over ${MAX_UNJUDGED_BYTES / MEGABYTE} MB have crossed that may be part of a secret.`);
    }
  }

  private guarded(work: () => void): void {
    if (this.cutShort) return;
    try {
      work();
    } catch (error) {
      const time = new Date().toISOString().slice(11, 19);
      this.cutShort = `The traffic capture lacks what crossed from about ${time} UTC on. ${messageOf(error)}`;
      this.stop();
    }
  }

  private stop(): void {
    this.timeline.cancel();
    for (const unsubscribe of this.subscriptions) unsubscribe();
    this.subscriptions.clear();
  }
}
