import type { z } from "zod";
import { HEADER_NAME } from "../dictionary/http/attributes.ts";
import type { ServiceTypeDeclaration } from "./declaration.ts";
import { gapSettings } from "./link-settings.ts";
import { flag, type Idle, pem, secret, text, warningsFor } from "./setting-kinds.ts";
import { commonSettings, dictionarySetting, integerSetting, textSetting } from "./settings.ts";

export const MAX_HTTP_MESSAGE_BYTES = 64 * 1024 * 1024;
const DEFAULT_MESSAGE_BYTES = 1024 * 1024;

const size = (description: string) =>
  integerSetting(1, MAX_HTTP_MESSAGE_BYTES).default(DEFAULT_MESSAGE_BYTES).describe(description);

const url = (schemes: RegExp, example: string) =>
  textSetting().refine((given) => schemes.test(given) && URL.canParse(given), `must be an address such as ${example}`);

/** Reads `a=1;b=2`, where `\;` is a semicolon in a value. `undefined` when an entry is not a header. */
export function parseCustomHeaders(given = ""): [name: string, value: string][] | undefined {
  const entries = given.split(/(?<!\\);/).filter((entry) => entry.trim());
  const headers = entries.map((entry): [string, string] => {
    const [name = "", ...value] = entry.split("=");
    return [name.trim(), value.join("=").trim().replaceAll("\\;", ";")];
  });
  return headers.every(([name, value]) => HEADER_NAME.test(name) && /^[\t -~]+$/.test(value)) ? headers : undefined;
}

const httpSettings = commonSettings.extend({
  dictionaryName: dictionarySetting({ neededToStart: true }),
  URI: url(/^https?:\/\//i, "https://venue.example:8443/api")
    .default("http://localhost:8080")
    .describe("The server, and the path of messages that have no URI of their own."),
  userName: text("The user, for Basic authentication or for tokenRequestUrl."),
  password: secret("The password of userName."),
  customHeaders: textSetting()
    .refine(parseCustomHeaders, "must be headers in ASCII, as in Name=value;Other=value")
    .optional()
    .meta({ description: "Headers of every request, as in Name=value;Other=value.", secret: true }),
  tokenRequestUrl: url(/^https?:\/\//i, "https://venue.example/oauth/token")
    .optional()
    .describe("Where to get an OAuth 2 token, which each request then bears."),
  clientId: text("The OAuth client. Without userName, the grant is client_credentials."),
  clientSecret: secret("The secret of clientId."),
  scope: text("The OAuth scope to ask for."),
  requestTimeout: integerSetting(1)
    .default(30_000)
    .describe("Milliseconds to connect, and then for the whole of a reply."),
  idleTimeout: integerSetting(0)
    .default(0)
    .describe("Milliseconds after which an unused connection is closed; 0 leaves it to the server."),
  maxHTTPMessageSize: size("The most bytes in the body of a reply, both as sent and unpacked."),
  rejectUnexpectedFields: flag(
    true,
    "Reject a message with a field that the dictionary lacks. Off, such a field is stored as text.",
  ),
  ...gapSettings,
  secretFields: text("Comma list of further fields and headers whose values are masked in every record."),
  clientCertificate: pem("This side's certificate chain: a PEM file or PEM text."),
  privateKey: pem("The key of clientCertificate: a PEM file or PEM text.", { secret: true }),
  keyPhrase: secret("The password of privateKey."),
  sslTrustedCertificates: pem("The authorities to trust: a PEM file or PEM text."),
  sslVerify: flag(true, "Verify the server's certificate."),
});
export type HttpSettings = z.output<typeof httpSettings>;

const webSocketSettings = httpSettings.extend({
  URI: url(/^(?:ws|http)s?:\/\//i, "wss://venue.example:8443/stream")
    .default("ws://localhost:8080")
    .describe("The address to connect to."),
  idleTimeout: integerSetting(0)
    .default(0)
    .describe("Milliseconds of silence before a ping. As long again ends the connection; 0 sends no pings."),
  autoConnect: flag(true, "Connect when the service starts."),
  maxWebSocketFrameSize: size("The most bytes in a message that comes in, with its fragments joined."),
  textFrames: flag(false, "Send JSON in text frames, not binary ones."),
});
export type WebSocketSettings = z.output<typeof webSocketSettings>;

function idleSettings(settings: HttpSettings): Idle[] {
  const usesTls = [settings.URI, settings.tokenRequestUrl].some((each) => /^(?:https|wss):/i.test(each ?? ""));
  const idle = (why: string, isSo: boolean, ...names: (keyof HttpSettings)[]) =>
    names.map((name): Idle => [name, isSo && settings[name], why]);
  return [
    ...idle("HTTP and WebSocket traffic is not captured", true, "performDump"),
    ...idle("there is no userName", !settings.userName, "password"),
    ...idle("there is no tokenRequestUrl", !settings.tokenRequestUrl, "clientId", "scope"),
    ...idle("there is no clientId", !settings.clientId, "clientSecret"),
    ...idle("the URI does not use TLS", !usesTls, "clientCertificate", "privateKey", "sslTrustedCertificates"),
    ...idle("there is no privateKey", !settings.privateKey, "keyPhrase"),
  ];
}

/** Leaves out what may be secret: a user and a query. */
const outline = ({ URI = "localhost:8080" }) => URI.replace(/\/\/.*@/, "//").replace(/\?.*/, "");

export const httpClient: ServiceTypeDeclaration<HttpSettings> = {
  type: "HTTP-Client",
  description: "Sends JSON requests to a REST API, with Basic or OAuth 2 authentication, and receives the replies.",
  role: "client",
  settingsElement: "httpClientSettings",
  settings: httpSettings,
  example: { dictionaryName: "ORDERS_REST", URI: "http://127.0.0.1:8080" },
  outline,
  ineffective: (settings) =>
    warningsFor([
      ...idleSettings(settings),
      ["sendMessageTimeout", settings.sendMessageTimeout !== 1000, "requestTimeout limits a request"],
    ]),
};

export const soapClient: ServiceTypeDeclaration<HttpSettings> = {
  ...httpClient,
  type: "SOAP-Client",
  description: "Calls a SOAP 1.1 service over HTTP, and receives the replies.",
  example: { dictionaryName: "POSITIONS_SOAP", URI: "http://127.0.0.1:8080/soap" },
};

export const webSocketClient: ServiceTypeDeclaration<WebSocketSettings> = {
  type: "WebSocket-Client",
  description: "Sends and receives JSON messages, text or bytes over a WebSocket.",
  role: "client",
  settingsElement: "webSocketClientSettings",
  settings: webSocketSettings,
  example: { dictionaryName: "TRADES_STREAM", URI: "ws://127.0.0.1:8080/stream" },
  outline,
  ineffective: (settings) => warningsFor(idleSettings(settings)),
};
