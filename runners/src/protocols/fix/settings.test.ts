import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fixClient, fixServer, parseSettings } from "@tarpon/shared/services";
import { describe, expect, it } from "vitest";
import { commonSettings } from "../../../../shared/src/services/settings.ts";
import { asText, CLIENT, SERVER } from "./testing/services.ts";

const problemsOf = ({ type, role }, given) =>
  parseSettings({ name: "s", type, settings: asText({ ...(role === "client" ? CLIENT : SERVER), ...given }) }).problems;

/** Values that nothing comes of, alone or beside the defaults. */
const IDLE = {
  evolutionOptimize: true,
  fileStorePath: "logs",
  logHeartbeats: true,
  maxLatency: 5,
  sslKeyStore: "x",
  sslKeyStorePassword: "x",
  sslCertificate: "x",
  sslPrivateKey: "x",
  sslTrustedCertificates: "x",
  sslVerify: false,
  sslEnabledProtocols: "TLSv1.2",
  sslCipherSuites: "x",
  defaultApplVerID: 7,
};
const IDLE_ON_CLIENTS = {
  idleTimeout: 5,
  encryptionKeyFilePath: "x",
  seqNumSender: 5,
  seqNumTarget: 5,
  sslServerName: "x",
};
const IDLE_ON_SERVERS = {
  listenerNames: "x",
  useDataDictionary: false,
  senderSubID: "x",
  targetSubID: "x",
  targetCompID: "x",
};

const engineSource = readdirSync(import.meta.dirname, { recursive: true })
  .filter((name) => name.endsWith(".ts") && !name.includes("test"))
  .map((name) => readFileSync(join(import.meta.dirname, name), "utf8"))
  .join("");

describe.each([
  ["client", fixClient, { ...IDLE, ...IDLE_ON_CLIENTS }],
  ["server", fixServer, { ...IDLE, ...IDLE_ON_SERVERS }],
])("a %s", (_, declaration, idle) => {
  it("has no warning by default", () => {
    expect(problemsOf(declaration, {})).toEqual([]);
  });

  it.each(Object.entries(idle))("warns of %s=%s", (setting, value) => {
    expect(problemsOf(declaration, { beginString: "FIX.4.4", [setting]: value })).toEqual([
      { severity: "warning", setting, message: expect.stringContaining(`${setting} has no effect: `) },
    ]);
  });

  it("has no setting that the engine does not read, but for those", () => {
    const own = Object.keys(declaration.settings.shape).filter((name) => !(name in commonSettings.shape));
    expect(own.filter((name) => !(name in idle) && !new RegExp(`\\b${name}\\b`).test(engineSource))).toEqual([]);
  });
});

it.each([
  ["heartBtInt", 0],
  ["beginString", "FIX.5.0"],
  ["startTime", "25:00:00"],
  ["startDate", "S"],
  ["secretTags", "Password"],
  ["defaultApplVerID", "latest"],
  ["seqNumberfromLogoutRegexp", "(\\d+)"],
])("refuses %s=%s", (setting, value) => {
  expect(problemsOf(fixClient, { [setting]: value })).toMatchObject([{ severity: "error", setting }]);
});
