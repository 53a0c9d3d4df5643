import { checkBinaryValue } from "../dictionary/binary/index.ts";
import type { ServiceTypeDeclaration } from "./declaration.ts";
import { itchClientActions, itchCountActions } from "./itch-actions.ts";
import {
  type ItchFeedSettings,
  type ItchServerSettings,
  type ItchTcpClientSettings,
  type ItchUdpClientSettings,
  itchServerSettings,
  itchTcpClientSettings,
  itchUdpClientSettings,
} from "./itch-settings.ts";
import { idleLinkSettings } from "./link-settings.ts";
import { type Idle, warningsFor } from "./setting-kinds.ts";

export { ITCH_CONNECTION_ACTIONS } from "./itch-actions.ts";
export * from "./itch-settings.ts";

const checkValue = checkBinaryValue("itch");

const idleOnClients = (settings: ItchFeedSettings): Idle[] => [
  ["preprocessor", settings.preprocessor, "Java plug-ins cannot run here"],
  ["storeMessages", !settings.storeMessages && settings.persistMessages, "persistMessages decides what is stored"],
];

export const itchTcpClient: ServiceTypeDeclaration<ItchTcpClientSettings> = {
  type: "ITCH-TCP-Client",
  description: "Reads ITCH market data over TCP, and asks for replays and snapshots.",
  role: "client",
  settingsElement: "itchtcpClientSettings",
  settings: itchTcpClientSettings,
  example: { dictionaryName: "DEMO_ITCH", address: "127.0.0.1", port: "9893", marketDataGroup: "1" },
  actions: itchClientActions,
  checkValue,
  outline: ({ address = "?", port = "?" }) => `Connects to ${address}:${port}`,
  ineffective: (settings) =>
    warningsFor([
      ...idleOnClients(settings),
      ...idleLinkSettings(settings),
      ["networkInterface", settings.networkInterface, "the system chooses the interface for TCP"],
      ["disposeWhenSessionClosed", settings.disposeWhenSessionClosed, "the service goes on without a connection"],
      ["username", settings.username && !settings.doLoginOnStart && !settings.doLiteLoginOnStart, "it sends no login"],
      ["password", settings.password && !settings.doLoginOnStart, "doLoginOnStart is off"],
      ["flag1", settings.flag1 && !settings.doLiteLoginOnStart, "doLiteLoginOnStart is off"],
    ]),
};

export const itchUdpClient: ServiceTypeDeclaration<ItchUdpClientSettings> = {
  type: "ITCH-UDP-Client",
  description: "Reads ITCH market data from a multicast group or a UDP port, and reports gaps.",
  role: "client",
  settingsElement: "itchClientSettings",
  settings: itchUdpClientSettings,
  example: { dictionaryName: "DEMO_ITCH", address: "239.255.98.1", port: "9891" },
  actions: itchClientActions,
  checkValue,
  outline: ({ address = "?", port = "?" }) => `Listens to ${address}:${port}`,
  ineffective: (settings) => warningsFor([...idleOnClients(settings), ["useSSL", settings.useSSL, "UDP has no TLS"]]),
};

export const itchServer: ServiceTypeDeclaration<ItchServerSettings> = {
  type: "ITCH-Multicast-Server",
  description: "Publishes the matrix's ITCH messages on two UDP feeds, and replays them over TCP.",
  role: "server",
  settingsElement: "itchMulticastSettings",
  settings: itchServerSettings,
  example: {
    dictionaryName: "DEMO_ITCH",
    primaryAddress: "239.255.98.1",
    primaryPort: "9891",
    tcpPort: "9893",
    marketDataGroup: "1",
  },
  actions: itchCountActions,
  checkValue,
  outline: ({ primaryAddress = "?", primaryPort = "?" }) => `Publishes to ${primaryAddress}:${primaryPort}`,
  ineffective: (settings) =>
    warningsFor([
      ...idleLinkSettings(settings),
      ["secondaryAddress", settings.secondaryAddress && !settings.secondaryPort, "secondaryPort is not set"],
    ]),
};
