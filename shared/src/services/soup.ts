import { checkBinaryValue } from "../dictionary/binary/index.ts";
import type { ServiceTypeDeclaration } from "./declaration.ts";
import { itchClientActions } from "./itch-actions.ts";
import { idleLinkSettings } from "./link-settings.ts";
import { type Idle, warningsFor } from "./setting-kinds.ts";
import {
  type MoldClientSettings,
  type MoldRequesterSettings,
  type MoldServerSettings,
  moldClientSettings,
  moldRequesterSettings,
  moldServerSettings,
  ouchClientSettings,
  type SoupClientSettings,
  type SoupReceiverSettings,
  type SoupServerSettings,
  soupClientSettings,
  soupServerSettings,
} from "./soup-settings.ts";

export * from "./soup-settings.ts";

// In Sailfish the SOUP clients are kinds of ITCH client, so they take its actions.

const checkValue = checkBinaryValue("soup");

const idleOnReceivers = (settings: SoupReceiverSettings): Idle[] => [
  ["storeMessages", !settings.storeMessages, "persistMessages decides that"],
  ["preprocessor", settings.preprocessor, "Java plug-ins cannot run here"],
];

const idleOnUdpClients = (settings: MoldClientSettings | MoldRequesterSettings): Idle[] => [
  ...idleOnReceivers(settings),
  ["useSSL", settings.useSSL, "UDP has no TLS"],
];

const LOGIN_SETTINGS = ["username", "password", "member", "version", "requestedSession"] as const;

export const soupClient: ServiceTypeDeclaration<SoupClientSettings> = {
  type: "SOUP-TCP-Client",
  description: "Logs in to a SoupBinTCP server, such as a Nasdaq ITCH feed, and resumes after a lost connection.",
  role: "client",
  settingsElement: "soupTcpClientSettings",
  settings: soupClientSettings,
  example: {
    dictionaryName: "NASDAQ_ITCH_5_0",
    address: "127.0.0.1",
    port: "8888",
    doLoginOnStart: "true",
    username: "FIRM",
    sendHeartBeats: "true",
  },
  actions: itchClientActions,
  checkValue,
  outline: ({ username, address = "?", port = "?" }) => `${username ? `${username} at` : "To"} ${address}:${port}`,
  ineffective: (settings) =>
    warningsFor([
      ...idleLinkSettings(settings),
      ...idleOnReceivers(settings),
      ...LOGIN_SETTINGS.map(
        (name): Idle => [name, settings[name] && !settings.doLoginOnStart, "doLoginOnStart is off"],
      ),
      ["disposeWhenSessionClosed", settings.disposeWhenSessionClosed, "the service stays, and can connect again"],
    ]),
};

export const ouchClient: ServiceTypeDeclaration<SoupClientSettings> = {
  ...soupClient,
  type: "OUCH-TCP-Client",
  description: "Enters orders at an OUCH gateway, over SoupBinTCP.",
  settingsElement: "ouchTcpClientSettings",
  settings: ouchClientSettings,
  example: { ...soupClient.example, dictionaryName: "NASDAQ_OUCH_5_0" },
};

export const soupServer: ServiceTypeDeclaration<SoupServerSettings> = {
  type: "SOUP-TCP-Server",
  description: "Lets SoupBinTCP and OUCH clients log in, sends them the matrix's rows, and replays what they missed.",
  role: "server",
  settingsElement: "soupTcpServerSettings",
  settings: soupServerSettings,
  example: { dictionaryName: "NASDAQ_OUCH_5_0", port: "8888", sendHeartBeats: "true" },
  checkValue,
  outline: ({ port = "8888" }) => `Listens on ${port === "0" ? "any free port" : `port ${port}`}`,
  ineffective: (settings) => warningsFor(idleLinkSettings(settings)),
};

export const moldClient: ServiceTypeDeclaration<MoldClientSettings> = {
  type: "SOUP-UDP-Client",
  description: "Listens to a MoldUDP64 feed, multicast or unicast, and reports or recovers its gaps.",
  role: "client",
  settingsElement: "soupClientSettings",
  settings: moldClientSettings,
  example: { dictionaryName: "NASDAQ_ITCH_5_0", address: "239.192.0.1", port: "26400" },
  actions: itchClientActions,
  checkValue,
  outline: ({ address = "?", port = "?" }) => `Listens to ${address}:${port}`,
  ineffective: (settings) =>
    warningsFor([
      ...idleOnUdpClients(settings),
      ["requestAddress", settings.requestAddress !== "127.0.0.1" && !settings.requestPort, "requestPort is not set"],
    ]),
};

export const moldRequester: ServiceTypeDeclaration<MoldRequesterSettings> = {
  type: "SOUP-Unicast-UDP-Client",
  description: "Asks a MoldUDP64 server to send messages again, and receives its answers.",
  role: "client",
  settingsElement: "soupUnicastClientSettings",
  settings: moldRequesterSettings,
  example: { dictionaryName: "NASDAQ_ITCH_5_0", address: "127.0.0.1", port: "26401" },
  actions: itchClientActions,
  checkValue,
  outline: ({ address = "?", port = "?" }) => `Asks ${address}:${port}`,
  ineffective: (settings) => warningsFor(idleOnUdpClients(settings)),
};

export const moldServer: ServiceTypeDeclaration<MoldServerSettings> = {
  type: "SOUP-UDP-Server",
  description: "Publishes the matrix's rows as a MoldUDP64 feed, and sends them again on request.",
  role: "server",
  settingsElement: "soupUdpServerSettings",
  settings: moldServerSettings,
  example: { dictionaryName: "NASDAQ_ITCH_5_0", address: "239.192.0.1", port: "26400", requestPort: "26401" },
  checkValue,
  outline: ({ address = "?", port = "?" }) => `Publishes to ${address}:${port}`,
};

export const soupServiceTypes = [soupClient, ouchClient, soupServer, moldClient, moldRequester, moldServer];
