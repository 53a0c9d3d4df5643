import type { ServiceTypeDeclaration } from "./declaration.ts";
import { fixClientActions, fixSessionActions } from "./fix-actions.ts";
import {
  type FixClientSettings,
  type FixServerSettings,
  type FixSettings,
  fixClientSettings,
  fixServerSettings,
  SAILFISH_STORE_PATH,
} from "./fix-settings.ts";
import { idleTlsSettings } from "./link-settings.ts";
import { type Idle, warningsFor } from "./setting-kinds.ts";

export * from "./fix-settings.ts";

const idleOnBothSides = (settings: FixSettings): Idle[] => [
  ["evolutionOptimize", settings.evolutionOptimize, "it is internal to Sailfish"],
  [
    "fileStorePath",
    settings.fileStorePath !== SAILFISH_STORE_PATH,
    "the platform keeps the sequence numbers itself, and the command line keeps them in --state-dir",
  ],
  ["logHeartbeats", settings.logHeartbeats, "every Heartbeat is stored anyway"],
  ["maxLatency", settings.maxLatency !== 120 && !settings.checkLatency, "checkLatency is off"],
  ...idleTlsSettings(settings),
];

export const resetsOnLogon = (settings: FixClientSettings) => /^(true|y)$/i.test(settings.resetSeqNumFlag);

/** Sailfish writes its default, 9, into every file. */
const namesAVersion = ({ defaultApplVerID = "9" }: FixSettings) => defaultApplVerID !== "9";

const sendsApplVerID = ({ useDefaultApplVerID, beginString = "FIXT.1.1" }: FixClientSettings) =>
  useDefaultApplVerID ?? beginString === "FIXT.1.1";

export const fixClient: ServiceTypeDeclaration<FixClientSettings> = {
  type: "FIX-Client",
  castsLiterals: true,
  description: "Logs on to a FIX venue, from FIX 4.0 to 5.0 SP2, over TCP or TLS.",
  role: "client",
  settingsElement: "fixClientSettings",
  settings: fixClientSettings,
  example: {
    dictionaryName: "FIX_4_4",
    senderCompID: "FIRM",
    targetCompID: "VENUE",
    socketConnectHost: "127.0.0.1",
    socketConnectPort: "9880",
  },
  hasSequenceNumbers: true,
  actions: fixClientActions,
  outline: ({ senderCompID = "?", targetCompID = "?", socketConnectHost = "?", socketConnectPort = "?" }) =>
    `${senderCompID} → ${targetCompID} at ${socketConnectHost}:${socketConnectPort}`,
  ineffective: (settings) =>
    warningsFor([
      ...idleOnBothSides(settings),
      ["idleTimeout", settings.idleTimeout, "silence is judged by heartBtInt"],
      ["sslServerName", settings.sslServerName && !settings.useSSL, "useSSL is off"],
      ["ignoreAbsenceOf141tag", settings.ignoreAbsenceOf141tag && !resetsOnLogon(settings), "resetSeqNumFlag is off"],
      ["defaultApplVerID", namesAVersion(settings) && !sendsApplVerID(settings), "useDefaultApplVerID is off"],
      ["encryptionKeyFilePath", settings.encryptionKeyFilePath && !settings.encryptPassword, "encryptPassword is off"],
      ["seqNumSender", settings.seqNumSender > 1 && resetsOnLogon(settings), "resetSeqNumFlag starts from 1"],
      ["seqNumTarget", settings.seqNumTarget > 1 && resetsOnLogon(settings), "resetSeqNumFlag starts from 1"],
    ]),
};

export const fixServer: ServiceTypeDeclaration<FixServerSettings> = {
  type: "FIX-Server",
  castsLiterals: true,
  description: "Accepts FIX clients, and answers them with a simulator or with the matrix's own rows.",
  role: "server",
  settingsElement: "fixServerSettings",
  settings: fixServerSettings,
  example: {
    dictionaryName: "FIX_4_4",
    senderCompID: "VENUE",
    socketAcceptPort: "9880",
    applicationClassName: "venue",
  },
  hasSequenceNumbers: true,
  actions: fixSessionActions,
  outline: ({ senderCompID, socketAcceptPort: port = "?" }) =>
    `${senderCompID ? `${senderCompID} listens` : "Listens"} on ${port === "0" ? "any free port" : `port ${port}`}`,
  ineffective: (settings) =>
    warningsFor([
      ...idleOnBothSides(settings),
      ["listenerNames", settings.listenerNames, "Java plug-ins cannot run here"],
      ["useDataDictionary", !settings.useDataDictionary, "the dictionary is always used"],
      ["defaultApplVerID", namesAVersion(settings), "a server answers with the version that the client named"],
      [
        "targetCompID",
        settings.targetCompID && !settings.checkCompIDs,
        "any client may log on, as checkCompIDs is off",
      ],
      ["senderSubID", settings.senderSubID, "a server answers with the names that the client used"],
      ["targetSubID", settings.targetSubID, "a server answers with the names that the client used"],
    ]),
};
