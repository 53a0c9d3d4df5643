import type { z } from "zod";
import { flag, type Idle, pem, secret, text } from "./setting-kinds.ts";
import { type CommonSettings, integerSetting, textSetting } from "./settings.ts";

// Settings of the sockets that protocols share. Spread them into `commonSettings.extend({ ... })`.

export const tlsSettings = {
  useSSL: flag(false, "Use TLS."),
  sslKeyStore: pem("This side's certificate and private key: PEM text, PKCS#12 in base64, or a file of either.", {
    secret: true,
  }),
  sslKeyStorePassword: secret("The password of the key store or private key."),
  sslCertificate: pem("This side's certificate chain, in place of a key store: a PEM file or PEM text."),
  sslPrivateKey: pem("The key of sslCertificate: a PEM file or PEM text.", { secret: true }),
  sslTrustedCertificates: pem(
    "The authorities to trust: a PEM file or PEM text. A server that has them demands client certificates.",
  ),
  sslVerify: flag(true, "Verify the other side's certificate."),
  sslEnabledProtocols: text("Comma list, such as TLSv1.2,TLSv1.3."),
  sslCipherSuites: text("Comma list of cipher suites, by their Java or OpenSSL names."),
};
export type TlsSettings = z.output<z.ZodObject<typeof tlsSettings>>;

/** TLS as Sailfish's binary and TCP/IP services name it. */
export const linkSettings = {
  ...tlsSettings,
  sslProtocol: text("Java's name for a family of TLS versions. Accepted, with no effect: see sslEnabledProtocols."),
  keyStoreType: text("Accepted, with no effect: the kind of key store is told from its content."),
};

export const clientLinkSettings = {
  ...linkSettings,
  sslServerName: text("The name that the server's certificate must bear, when it is not the host's."),
};

export const hostSetting = () => textSetting().describe("The host to connect to; 0.0.0.0 is this machine.");
export const portSetting = () => integerSetting(1, 65535).describe("The port to connect to.");
export const listenPortSetting = () =>
  integerSetting(0, 65535).describe("The port to listen on; 0 takes any free one.");
export const listenAddressSetting = () =>
  textSetting().default("127.0.0.1").describe("The address to listen on; 0.0.0.0 is all.");

export const networkInterfaceSetting = () =>
  textSetting()
    .default("127.0.0.1")
    .describe("The network interface for UDP, by name (eth0) or address; 0.0.0.0 leaves the choice to the system.");

export const multicastTtlSetting = () =>
  integerSetting(0, 255)
    .default(0)
    .describe("How far multicast goes: 0 is this machine, 1 its network, and each router takes 1 more.");

/** For a service whose incoming messages are numbered. */
export const gapSettings = {
  countOverGaps: flag(false, "Let a count pass although messages are missing, or could not be decoded."),
};

/** Nothing, for a service that has no such setting. */
export const countOverGapsOf = (settings: CommonSettings & { countOverGaps?: boolean }) => settings.countOverGaps;

const NEEDING_TLS = [
  "sslKeyStore",
  "sslKeyStorePassword",
  "sslCertificate",
  "sslPrivateKey",
  "sslTrustedCertificates",
  "sslEnabledProtocols",
  "sslCipherSuites",
] as const;

export const idleTlsSettings = (settings: TlsSettings): Idle[] => [
  ["sslVerify", !settings.sslVerify && !settings.useSSL, "useSSL is off"],
  ["sslKeyStore", settings.sslKeyStore && settings.sslCertificate, "sslCertificate takes its place"],
  ...NEEDING_TLS.map((name): Idle => [name, settings[name] && !settings.useSSL, "useSSL is off"]),
];

type LinkSettings = CommonSettings & TlsSettings & { sslProtocol?: string; sslServerName?: string };

/** For a type that has `linkSettings` or `clientLinkSettings`. */
export const idleLinkSettings = (settings: LinkSettings): Idle[] => [
  ["sslProtocol", settings.useSSL && settings.sslProtocol?.includes("v"), "sslEnabledProtocols chooses the versions"],
  ["sslServerName", settings.sslServerName && !settings.useSSL, "useSSL is off"],
  ...idleTlsSettings(settings),
];
