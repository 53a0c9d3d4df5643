import type { Dictionary } from "@tarpon/shared/dictionary";
import type { Message, PlainFields } from "@tarpon/shared/message";
import type { CommonSettings, ServiceEvent, ServiceTypeDeclaration } from "@tarpon/shared/services";
import type { ActionHandler } from "../engine/action-context.ts";
import type { Taps } from "../transport/taps.ts";
import type { Router } from "./address-guard.ts";

/** Something came, or should have come, that no row can see. While it is not repaired, a count would prove nothing. */
export interface Loss {
  readonly reason: string;
  /** The missing messages have come after all. */
  isRepaired?: boolean;
}

export const SEQUENCE_GAP = "SequenceGap";
export const UNKNOWN_MESSAGE = "UnknownMessage";
/** The names under which the store has what was lost. */
export const LOST_MESSAGE_NAMES = [SEQUENCE_GAP, UNKNOWN_MESSAGE] as const;

/** A message that crossed a service's connection. */
export interface Traffic {
  direction: "sent" | "received";
  /** The other side's name. */
  peer: string;
  admin: boolean;
  /** Holds real secrets, so that a row can check one; `secretFields` masks them on the way to any record. */
  message: Message;
  /** The bytes on the wire, one character per byte, with secrets masked. */
  raw: string;
  /** Why it was refused. It is stored, but no row can receive it. */
  rejected?: string;
  /** On a rejected message that stands for a gap, or that could not be decoded. */
  loss?: Loss;
  /** Stored, but kept from the rows by the service's settings. */
  unreceivable?: boolean;
  /** A quicker way to the same result as `toPlainFields(message, secretFields)`. */
  plainFields?(): PlainFields;
}

/** Small named values that outlive a restart, such as sequence numbers. One service has one to itself. */
export interface ServiceState {
  read(key: string): Promise<string | undefined>;
  write(key: string, value: string): Promise<void>;
  remove(key: string): Promise<void>;
}

/** The sequence numbers of one session. */
export interface SequenceNumbers {
  /** The other side's name. */
  peer: string;
  nextToSend: number;
  nextExpected: number;
}

/** What a service is given by the environment that holds it. */
export interface ServiceHost {
  name: string;
  /** The one that `dictionaryName` names, if it names one. */
  dictionary: Dictionary | undefined;
  state: ServiceState;
  /** Reads a file that a setting names. Only the command line offers it: a tenant's path is never opened. */
  readLocalFile?(path: string): Buffer;
  /** Every outgoing connection takes its address from this, at each attempt: a hosted runner refuses some. */
  route: Router;
  /** A capture sees only the sockets that are given to this. */
  taps?: Taps;
  /** Call it for every message, in wire order; for a sent one, before `send` returns. */
  traffic(traffic: Traffic): void;
  /** The types `STARTED`, `WARNING` (cannot connect at present) and `ERROR` also become the service's status. */
  event(level: ServiceEvent["level"], type: ServiceEvent["type"], message: string): void;
}

/** The row that sends. */
export interface SendingRow {
  /** Its `#timeout` in milliseconds; 0 when the cell is blank. */
  readonly timeout: number;
  /** Aborted when the run is stopped. */
  readonly signal: AbortSignal;
}

export interface Service {
  /** Resolves once a server listens, or a client has begun to connect. Rejects with a sentence for the user. */
  start(): Promise<void>;
  /** Resolves once rows can use it; for a client, logged on. Rejects, in bounded time, with what was refused and why. */
  ready(): Promise<void>;
  /** Leaves no socket or timer behind. */
  stop(): Promise<void>;

  /** Returns the message as sent. Throws a sentence for the user when nothing was sent. */
  send(message: Message, row?: SendingRow): Traffic | Promise<Traffic>;
  sendDirty?(message: Message, row?: SendingRow): Traffic | Promise<Traffic>;

  /** A client is logged on; a server has a client. */
  readonly connected: boolean;
  /** For a service that counts as connected before its logon: what `CheckLogon` asks in place of `connected`. */
  readonly isLoggedOn?: boolean;
  /** How often its peer expects to hear from it, where it has sessions with heartbeats. */
  readonly heartbeatMillis?: number;
  connect?(): Promise<void>;
  /** `force` closes without the protocol's goodbye. */
  disconnect?(force: boolean): Promise<void>;
  /** One for each session. Works on a service that was never started, too. */
  sequenceNumbers?(): Promise<SequenceNumbers[]>;
  /** Changes and stores those given. `peer` may be left out while there is one session. */
  setSequenceNumbers?(change: Partial<SequenceNumbers>): Promise<SequenceNumbers>;
  /** Why a client is not connected, as a sentence for the user. */
  readonly whyNotConnected?: string;
  /** The setting that keeps every message from the rows. A count of 0 would then prove nothing. */
  readonly whyRowsSeeNothing?: string;
  /** Called as each case begins, so that a late answer to the last one can be kept from its rows. */
  beforeCase?(runKey: object): void;
  /** A row's filter, in the terms of the messages that this service reads. Throws when it could never match. */
  adaptFilter?(filter: Message): Message;
  /** Why messages may be passing it by unnoticed, as on a feed that was never heard. No count passes meanwhile. */
  readonly whyRowsMayMiss?: string;
  /** Called before a row looks for a message; the fake service answers here. */
  beforeReceive?(filter: Message): void;

  /** Field names and tag numbers whose values never reach a record. */
  readonly secretFields?: ReadonlySet<string>;
  /** Fields that `#fail_unexpected` overlooks. */
  readonly neverUnexpected?: ReadonlySet<string>;
}

export interface ServiceType<Settings extends CommonSettings = CommonSettings> {
  declaration: ServiceTypeDeclaration<Settings>;
  /** Opens nothing yet. Throws a sentence for the user when the settings cannot work. */
  create(settings: Settings, host: ServiceHost): Service | Promise<Service>;
  /** A handler for each of the declaration's actions, by name. */
  actions?: Readonly<Record<string, ActionHandler>>;
}
