import { EventEmitter, once } from "node:events";
import type { SecureContextOptions } from "node:tls";
import type { Message } from "@tarpon/shared/message";
import { messageOf } from "@tarpon/shared/problems";
import { type FixClientSettings, resetsOnLogon } from "@tarpon/shared/services";
import type { SequenceNumbers, Service, ServiceHost, Traffic } from "../../services/service.ts";
import { describeClosing, describeSocketError, isTlsError } from "../../transport/errors.ts";
import { awaitRoom } from "../../transport/link.ts";
import { readMaterial, tlsOptions } from "../../transport/tls.ts";
import { MsgType } from "./codec/tags.ts";
import { contextOf, NEVER_UNEXPECTED, numbersOf, setNumbers, storeKey } from "./common.ts";
import type { Identity, SessionContext } from "./session/context.ts";
import { Initiator } from "./session/initiator.ts";
import { type LogonWriter, logonWriter, settingBytes } from "./session/logon.ts";
import { SessionStore } from "./session/store.ts";
import type { Connection, Receiver } from "./transport/connection.ts";
import { dial, hostOf } from "./transport/dial.ts";

/** With reconnectInterval 0, the pause doubles from the first of these to the last. */
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [250, 8000];
const PAUSE_AFTER_SESSION_MS = 1000;
const MAX_RENUMBERINGS = 3;
const LEAST_READY_WAIT_MS = 2000;
const LONGEST_LOGON_WAIT_MS = 60_000;

/** Holds one session with a venue, and connects again when it is lost. */
export class FixClient implements Service {
  readonly neverUnexpected = NEVER_UNEXPECTED;
  readonly secretFields: ReadonlySet<string>;
  readonly context: SessionContext & { settings: FixClientSettings };
  private readonly identity: Identity;
  private readonly tls: SecureContextOptions | undefined;
  private readonly writeLogon: LogonWriter;
  private readonly address: string;
  private opening: Promise<Initiator> | undefined;
  private session: Initiator | undefined;
  private connection: Connection | undefined;
  private readonly connections = new Set<Connection>();
  /** Emits `change` when the client logs on, or an attempt ends. */
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private wantsSession = false;
  private retry: NodeJS.Timeout | undefined;
  private failures = 0;
  /** Why the last attempt or session ended. `isFinal` when trying again is unlikely to help. */
  private trouble: { reason: string; isFinal: boolean } | undefined;
  private warned: string | undefined;

  constructor(
    private readonly settings: FixClientSettings,
    private readonly host: ServiceHost,
  ) {
    this.context = contextOf(settings, host, { receivable: true, silent: settings.performanceMode });
    const { codec } = this.context;
    const name = (setting: "senderCompID" | "targetCompID" | "senderSubID" | "targetSubID") =>
      settingBytes(codec, setting, settings[setting]);
    this.identity = {
      sender: name("senderCompID") ?? "",
      target: name("targetCompID") ?? "",
      senderSub: name("senderSubID"),
      targetSub: name("targetSubID"),
    };
    const keySetting = settings.encryptPassword ? settings.encryptionKeyFilePath : undefined;
    this.writeLogon = logonWriter(codec, settings, readMaterial("encryptionKeyFilePath", keySetting, host));
    this.tls = tlsOptions(settings, host);
    this.secretFields = codec.secrets.fields;
    this.address = `${hostOf(settings)}:${settings.socketConnectPort}`;
  }

  get whyRowsSeeNothing(): string | undefined {
    return this.settings.performanceMode ? "performanceMode is on" : undefined;
  }

  get heartbeatMillis(): number {
    return this.settings.heartBtInt * 1000;
  }

  get connected(): boolean {
    return this.session?.state === "loggedOn";
  }

  get whyNotConnected(): string | undefined {
    if (this.connected) return undefined;
    if (this.session?.state === "loggingOut") return "It is logging out.";
    if (this.trouble) return this.trouble.reason;
    if (this.session?.state === "loggingOn") return `${this.address} has not answered the Logon.`;
    return this.connection ? `${this.address} has not accepted the connection.` : "It was not asked to log on.";
  }

  async start(): Promise<void> {
    const session = await this.openSession();
    session.renumber(this.settings.seqNumSender, this.settings.seqNumTarget);
    if (this.settings.doLogonOnStart) await this.connect();
  }

  /** Keeps trying for expectedTimeOfStarting, as the venue may be starting too, and lets the last attempt run its course. */
  async ready(): Promise<void> {
    if (!this.settings.doLogonOnStart) return;
    const lastAttemptAt = Date.now() + Math.max(LEAST_READY_WAIT_MS, this.settings.expectedTimeOfStarting);
    while (!this.connected) {
      const limit = this.connection ? lastAttemptAt + LONGEST_LOGON_WAIT_MS : lastAttemptAt;
      if (!this.wantsSession || this.trouble?.isFinal || Date.now() >= limit) throw new Error(this.whyNotConnected);
      await once(this.changes, "change", { signal: AbortSignal.timeout(limit - Date.now() + 1) }).catch(() => {});
    }
  }

  async stop(): Promise<void> {
    await this.disconnect(false);
    // A failure has already been reported as an event.
    await this.session?.store.flush().catch(() => {});
  }

  async connect(): Promise<void> {
    const session = await this.openSession();
    // The end of a Logout that is under way would otherwise undo this wish.
    if (session.state === "loggingOut") await this.connection?.closed;
    this.wantsSession = true;
    if (this.connection) return;
    this.trouble = undefined;
    this.failures = 0;
    this.attempt(session);
  }

  async disconnect(force: boolean): Promise<void> {
    const { session } = this;
    this.wantsSession = false;
    clearTimeout(this.retry);
    if (force) session?.end("Disconnected without a Logout.");
    else session?.logout();
    if (session?.state === "offline") this.connection?.close();
    await Promise.all(Array.from(this.connections, ({ closed }) => closed));
  }

  send(message: Message): Traffic | Promise<Traffic> {
    const { session, connection } = this;
    if (session?.state !== "loggedOn" || !connection?.isWritable) throw this.nothingSent("logged on");
    if (connection.isCongested)
      return awaitRoom(connection, session.peer, this.settings).then(() => this.send(message));
    return this.whenWritten(connection, session.send(this.context.codec.encode(message)));
  }

  sendDirty(message: Message): Traffic | Promise<Traffic> {
    const { session, connection } = this;
    const isLogon = this.context.codec.schema.typeNamed(message.name)?.code === MsgType.Logon;
    if (session && !connection && isLogon) return this.logOnDirty(session, message);
    if (!session || session.state === "offline" || !connection?.isWritable) throw this.nothingSent("connected");
    if (!connection.isCongested) return this.whenWritten(connection, session.sendDirty(message));
    return awaitRoom(connection, session.peer, this.settings).then(() => this.sendDirty(message));
  }

  sendRaw(bytes: string): Traffic | Promise<Traffic> {
    const { session, connection } = this;
    if (!session || session.state === "offline" || !connection?.isWritable) throw this.nothingSent("connected");
    return this.whenWritten(connection, session.outbox.sendRaw(bytes));
  }

  private whenWritten({ released }: Connection, traffic: Traffic): Traffic | Promise<Traffic> {
    return released ? released.then(() => traffic) : traffic;
  }

  private nothingSent(needed: string): Error {
    const why = this.whyNotConnected ?? "The connection is closing.";
    return new Error(`Nothing was sent: ${this.host.name} is not ${needed}. ${why}`);
  }

  async sequenceNumbers(): Promise<SequenceNumbers[]> {
    return [numbersOf(await this.openSession())];
  }

  async sequenceNumbersWith(peer: string | undefined): Promise<SequenceNumbers> {
    return numbersOf(await this.sessionWith(peer));
  }

  async setSequenceNumbers(change: Partial<SequenceNumbers>): Promise<SequenceNumbers> {
    const session = await this.sessionWith(change.peer);
    if (session.state === "offline" && resetsOnLogon(this.settings)) {
      this.context.recorder.warn("These numbers last only until the next Logon, as resetSeqNumFlag starts from 1.");
    }
    return setNumbers(session, change);
  }

  /** Shows the rows the accepted messages with these numbers once more. */
  showAgain(first: number, last: number): void {
    const { session } = this;
    for (const message of session?.history.between(first, last) ?? []) {
      this.context.recorder.received(this.settings.targetCompID, message);
    }
  }

  private async sessionWith(peer: string | undefined): Promise<Initiator> {
    if (peer && peer !== this.settings.targetCompID) throw new Error(`${this.host.name} has no session with ${peer}.`);
    return this.openSession();
  }

  private openSession(): Promise<Initiator> {
    const { context, identity, settings } = this;
    const options = {
      state: this.host.state,
      key: storeKey(context.codec.beginString, identity),
      resumes: !resetsOnLogon(settings) && !settings.resetOnDisconnect,
      warn: context.recorder.warn,
    };
    const listener = {
      loggedOn: () => this.loggedOn(),
      ended: (reason: string, wasLoggedOn: boolean) => this.sessionEnded(reason, wasLoggedOn),
      application() {},
    };
    this.opening ??= SessionStore.open(options, context.clock()).then(
      (store) => {
        this.session = new Initiator(context, identity, store, listener, this.writeLogon);
        return this.session;
      },
      (error) => {
        this.opening = undefined;
        throw new Error(`The stored sequence numbers cannot be read: ${messageOf(error)}`, { cause: error });
      },
    );
    return this.opening;
  }

  private attempt(session: Initiator): void {
    const { schedule, clock } = this.context;
    if (schedule.isOpen(clock())) this.open(session, (connection) => session.logOn(connection));
    else this.attemptFailed(`The session is open only ${schedule}.`, true);
  }

  /** A Logon row on a client that is offline opens the connection, so that a venue's answer to a bad one can be tested. */
  private logOnDirty(session: Initiator, logon: Message): Promise<Traffic> {
    session.outbox.draftDirty(logon);
    return new Promise((resolve, reject) => {
      const connection = this.open(session, () =>
        resolve(this.whenWritten(connection, session.logOnDirty(connection, logon))),
      );
      void connection.closed.then(() => reject(this.nothingSent("connected")));
    });
  }

  private open(session: Initiator, opened: (connection: Connection) => void): Connection {
    const { codec, recorder } = this.context;
    clearTimeout(this.retry);
    const isCurrent = () => this.connection === connection;
    const receiver: Receiver = {
      message(message, swallowed) {
        if (isCurrent()) session.receive(message, swallowed);
        else recorder.rejected(session.peer, message, "It came after the session had ended.");
      },
      garbled(bytes, reason) {
        recorder.garbled(session.peer, bytes, reason);
        if (isCurrent()) session.noteGarbled(bytes, reason);
      },
      tick: () => isCurrent() && session.tick(),
      closed: (error) => {
        this.connections.delete(connection);
        if (isCurrent()) this.connectionLost(session, error);
      },
    };
    const connection = dial(this.settings, this.host.route, this.tls, codec, receiver, () => {
      connection.allowCapture(this.host.taps);
      opened(connection);
    });
    this.connection = connection;
    this.connections.add(connection);
    return connection;
  }

  private connectionLost(session: Initiator, error: NodeJS.ErrnoException | undefined): void {
    const isTls = error !== undefined && isTlsError(error);
    if (session.state === "offline") {
      const cause = error ? describeSocketError(error) : "the attempt was given up";
      this.attemptFailed(`Cannot connect to ${this.address}: ${cause}.`, isTls);
    } else if (session.state !== "loggingOn") session.end(describeClosing(session.peer, error));
    else if (error && isTls) {
      session.verdict = "refused";
      session.end(`Cannot connect to ${this.address}: ${describeSocketError(error)}.`);
    } else if (session.garbledAnswer) session.end(`${this.address} ${session.garbledAnswer}`);
    else {
      const { senderCompID, targetCompID, useSSL } = this.settings;
      // With TLS 1.3, a server judges the client's certificate after the handshake.
      const transport = useSSL ? "the client certificate" : "useSSL";
      session.end(
        `${this.address} closed the connection without answering the Logon of ${senderCompID} to ${targetCompID}. ` +
          `Check the CompIDs, beginString and ${transport}, and that the session is not logged on elsewhere.`,
      );
    }
  }

  private loggedOn(): void {
    if (this.warned) this.context.recorder.event("INFO", "STARTED", `Connected to ${this.address}.`);
    this.trouble = this.warned = undefined;
    this.failures = 0;
    this.changes.emit("change");
  }

  private sessionEnded(reason: string, wasLoggedOn: boolean): void {
    const verdict = this.session?.verdict;
    if (verdict === "renumbered" && this.failures < MAX_RENUMBERINGS) {
      this.failures++;
      this.settle(reason, false, 0);
      return;
    }
    if (wasLoggedOn || verdict) this.wantsSession &&= this.settings.autorelogin;
    if (wasLoggedOn) this.settle(reason, false, this.settings.reconnectInterval * 1000 || PAUSE_AFTER_SESSION_MS);
    else this.attemptFailed(reason, verdict !== undefined);
  }

  private attemptFailed(reason: string, isFinal: boolean): void {
    if (this.wantsSession || isFinal) {
      if (reason !== this.warned) this.context.recorder.event("WARN", "WARNING", reason);
      this.warned = reason;
    }
    // A refused Logon is retried at leisure: venues lock an account after a few bad passwords.
    const backOff = isFinal ? LONGEST_PAUSE_MS : Math.min(FIRST_PAUSE_MS * 2 ** this.failures++, LONGEST_PAUSE_MS);
    this.settle(reason, isFinal, this.settings.reconnectInterval * 1000 || backOff);
  }

  private settle(reason: string, isFinal: boolean, pauseMs: number): void {
    const { session } = this;
    this.connection = undefined;
    this.trouble = { reason: this.context.codec.secrets.maskText(reason), isFinal };
    clearTimeout(this.retry);
    if (this.wantsSession && session) this.retry = setTimeout(() => this.attempt(session), pauseMs);
    this.changes.emit("change");
  }
}
