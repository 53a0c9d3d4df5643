import type { z } from "zod";
import { connectionActions } from "./connection-actions.ts";
import type { ServiceTypeDeclaration } from "./declaration.ts";
import {
  clientLinkSettings,
  gapSettings,
  hostSetting,
  idleLinkSettings,
  linkSettings,
  listenAddressSetting,
  listenPortSetting,
  multicastTtlSetting,
  networkInterfaceSetting,
  portSetting,
} from "./link-settings.ts";
import { flag, type Idle, text, warningsFor } from "./setting-kinds.ts";
import { commonSettings, dictionarySetting, integerSetting, textSetting } from "./settings.ts";

export interface FieldCondition {
  field: string;
  values: string[];
  excludes: boolean;
}

/** Reads `A=1;B=![2,3]`. `undefined` when it is not of that form. */
export function readMessageFilter(expression: string): FieldCondition[] | undefined {
  const conditions: FieldCondition[] = [];
  for (const clause of expression.split(";").filter((each) => each.trim())) {
    const [, field, not, list, single] =
      /^([^=\s]+)\s*=\s*(!?)(?:\[([^[\]]*)\]|([^[\]\s][^[\]]*))$/.exec(clause.trim()) ?? [];
    if (!field) return undefined;
    const values = (list ?? single ?? "").split(",").map((value) => value.trim());
    conditions.push({ field, values, excludes: not === "!" });
  }
  return conditions;
}

const streamSettings = commonSettings.extend({
  dictionaryName: dictionarySetting({ neededToStart: true }),
  templates: textSetting().optional().meta({
    description: "The FAST templates, as XML or a file. Needless when the dictionary is the template file itself.",
    kind: "lines",
  }),
  streamBlockEncoded: flag(true, "A length goes before each block of messages."),
  skipInitialByteAmount: integerSetting(0, 1000)
    .default(0)
    .describe("Bytes that are not FAST, after each block's length, or else before each message. Sent as zeros."),
});
export type FastStreamSettings = z.output<typeof streamSettings>;

const clientSettings = {
  ...gapSettings,
  sequenceField: textSetting()
    .default("MsgSeqNum")
    .describe("The field that numbers the messages, by which gaps are found; none turns that off."),
  messageFilterExpression: textSetting()
    .refine(readMessageFilter, "must be conditions such as A=1;B=![2,3]")
    .optional()
    .describe("Keeps only the messages whose fields have these values, or with ! do not: A=1;B=![2,3]."),
  lengthPresent: flag(true, "Accepted, with no effect: see streamBlockEncoded."),
  beginString: text("Accepted, with no effect."),
  applVerID: text("Accepted, with no effect."),
  idleTimeout: integerSetting(0).default(0).describe("Accepted, with no effect."),
};
export type FastReceivingSettings = FastStreamSettings & Partial<z.output<z.ZodObject<typeof clientSettings>>>;

const resetting = () => flag(true, "Forget the operators' previous values after each datagram.");

const tcpClientSettings = streamSettings.extend({
  address: hostSetting(),
  port: portSetting(),
  autoconnect: flag(false, "Connect at the start, and not only at FAST_Connect."),
  networkInterface: text("Accepted, with no effect on TCP."),
  resetContextAfterEachUdpPacket: flag(true, "Accepted, with no effect on TCP."),
  ...clientSettings,
  ...clientLinkSettings,
});
export type FastTcpClientSettings = z.output<typeof tcpClientSettings>;

const udpClientSettings = streamSettings.extend({
  address: textSetting().describe("The multicast group to join, or an address of this machine."),
  port: integerSetting(1, 65535).describe("The port that the feed is sent to."),
  networkInterface: networkInterfaceSetting(),
  resetContextAfterEachUdpPacket: resetting(),
  autoconnect: flag(false, "Accepted, with no effect: it listens from the start."),
  ...clientSettings,
});
export type FastUdpClientSettings = z.output<typeof udpClientSettings>;

const tcpServerSettings = streamSettings.extend({
  address: listenAddressSetting(),
  port: listenPortSetting(),
  ...linkSettings,
});
export type FastTcpServerSettings = z.output<typeof tcpServerSettings>;

const udpServerSettings = streamSettings.extend({
  address: textSetting().describe("The multicast group, or the host, to send to."),
  port: integerSetting(1, 65535).describe("The port to send to."),
  networkInterface: networkInterfaceSetting(),
  multicastTtl: multicastTtlSetting(),
  resetContextAfterEachUdpPacket: resetting(),
});
export type FastUdpServerSettings = z.output<typeof udpServerSettings>;

export const FAST_ACTION_NAMES = {
  connect: "FAST_Connect",
  disconnect: "FAST_Disconnect",
  isConnected: "FAST_isConnected",
  isDisconnected: "FAST_isDisconnected",
};
const actions = connectionActions(FAST_ACTION_NAMES, "recovery");

const outline = ({ address = "127.0.0.1", port = "?" }: Partial<Record<string, string>>) => `${address}:${port}`;
const example = { dictionaryName: "templates", address: "127.0.0.1", port: "9400" };
const idleLength = ({ lengthPresent, streamBlockEncoded }: FastReceivingSettings): Idle => [
  "lengthPresent",
  !lengthPresent && streamBlockEncoded,
  "streamBlockEncoded says whether a length is present",
];

export const fastTcpClient: ServiceTypeDeclaration<FastTcpClientSettings> = {
  type: "FAST-TCP-Client",
  description: "Sends and receives FAST 1.1 messages over TCP, with no logon or heartbeat of its own.",
  role: "client",
  settingsElement: "fastClientSettings",
  settings: tcpClientSettings,
  example,
  actions,
  outline,
  ineffective: (settings) => warningsFor([...idleLinkSettings(settings), idleLength(settings)]),
};

export const fastUdpClient: ServiceTypeDeclaration<FastUdpClientSettings> = {
  type: "FAST-UDP-Client",
  description: "Listens to a FAST 1.1 feed, by multicast or plain UDP. It cannot send.",
  role: "client",
  settingsElement: "fastClientSettings",
  settings: udpClientSettings,
  example: { ...example, address: "239.1.2.3" },
  actions,
  outline,
  ineffective: (settings) => warningsFor([idleLength(settings)]),
};

export const fastTcpServer: ServiceTypeDeclaration<FastTcpServerSettings> = {
  type: "FAST-TCP-Server",
  description: "The other side of a FAST TCP client, to test with. `send` goes to every client.",
  role: "server",
  settingsElement: "fastServerSettings",
  settings: tcpServerSettings,
  example,
  outline,
  ineffective: (settings) => warningsFor(idleLinkSettings(settings)),
};

export const fastUdpServer: ServiceTypeDeclaration<FastUdpServerSettings> = {
  type: "FAST-UDP-Server",
  description: "Publishes a FAST feed to test with: each `send` is one datagram.",
  role: "server",
  settingsElement: "fastServerSettings",
  settings: udpServerSettings,
  example: { ...example, address: "239.1.2.3" },
  outline,
};

export const FAST_TYPES = [fastTcpClient, fastUdpClient, fastTcpServer, fastUdpServer];
