import { z } from "zod";
import type { ActionDeclaration } from "../matrix/action-declaration.ts";
import type { ServiceTypeDeclaration } from "./declaration.ts";
import { type DatabaseTarget, JdbcUrlError, readJdbcUrl, tryReadJdbcUrl, withoutPasswords } from "./jdbc/index.ts";
import { commonSettings, flagSetting, integerSetting, textSetting } from "./settings.ts";

export type { DatabaseTarget, DatabaseTls, SqlDialect } from "./jdbc/index.ts";

const MIB = 1024 * 1024;

/** A URL as read. It prints without its password. */
class JdbcUrl {
  constructor(
    readonly target: DatabaseTarget,
    private readonly shown: string,
  ) {}

  toString(): string {
    return this.shown;
  }
}

function toJdbcUrl(text: string, context: z.RefinementCtx): JdbcUrl {
  try {
    return new JdbcUrl(readJdbcUrl(text), withoutPasswords(text));
  } catch (error) {
    if (!(error instanceof JdbcUrlError)) throw error;
    context.addIssue({ code: "custom", message: error.message });
    return z.NEVER;
  }
}

const databaseSettings = commonSettings.extend({
  url: textSetting().transform(toJdbcUrl).meta({
    description: "The JDBC URL of a PostgreSQL, MySQL, MariaDB, SQL Server or Oracle database.",
    mayHoldSecret: true,
  }),
  username: textSetting().optional().describe("Takes the place of a user in the URL."),
  password: textSetting().optional().meta({ description: "Takes the place of a password in the URL.", secret: true }),
  jdbcDriver: textSetting().optional().describe("Accepted, with no effect: the URL picks the driver."),
  idleTimeout: integerSetting(0).optional().describe("Accepted, with no effect: the connection stays open."),
  connectTimeout: integerSetting(1).default(10_000).describe("Milliseconds that connecting to one host may take."),
  queryTimeout: integerSetting(1)
    .default(30_000)
    .describe("Milliseconds after which a statement is cancelled, unless its row has a #timeout."),
  maxRows: integerSetting(1, 1_000_000).default(10_000).describe("A result with more rows fails."),
  maxResultSize: integerSetting(1024, 128 * MIB)
    .default(4 * MIB)
    .describe("A result of more bytes fails."),
  sslVerify: flagSetting().default(true).describe("Check the server's certificate when the URL demands TLS."),
  sslTrustedCertificates: textSetting()
    .optional()
    .meta({ description: "PEM certificates to trust, in place of the public authorities.", kind: "pem" }),
});
export type DatabaseSettings = z.output<typeof databaseSettings>;

const dbQuery: ActionDeclaration = {
  name: "DB_Query",
  description:
    "Runs one SQL statement. A column that it names as @{NAME} is a bound parameter; any other is checked against every row of the result, and #messages_count against their number. Returns the first row's columns, Rows and RowCount.",
  kind: "map",
  requires: ["#service_name"],
  anyFields: true,
  patterns: true,
  verifies: true,
  columns: {
    DB_QUERY: {
      description: "The statement.",
      required: true,
      verbatim: true,
    },
    "#retry_for": { description: "Milliseconds for which a SELECT is repeated until the row's checks pass." },
  },
  returns: "map",
  example: [
    {
      "#action": "DB_Query",
      "#service_name": "db",
      "#reference": "found",
      DB_QUERY: "SELECT upper('@{Symbol}') AS name, 10.25 AS price",
      Symbol: "acme",
      NAME: "ACME",
      "#messages_count": "1",
    },
    { "#action": "CheckMessage", IsCheap: "${found:PRICE} < 11" },
  ],
};

function ineffective({ url: { target }, performDump, dictionaryName, sslTrustedCertificates }: DatabaseSettings) {
  const idle: [setting: string, asked: unknown, message: string][] = [
    ["url", target.ignored.length, `These options of url have no effect: ${target.ignored.join(", ")}.`],
    ["performDump", performDump, "performDump has no effect: a database's traffic is not captured."],
    ["dictionaryName", dictionaryName, "dictionaryName has no effect: the database says what its columns are."],
    [
      "sslTrustedCertificates",
      sslTrustedCertificates && (target.tls !== "verified" || target.dialect === "oracle"),
      target.dialect === "oracle"
        ? "sslTrustedCertificates has no effect on Oracle: use NODE_EXTRA_CA_CERTS on the runner."
        : "sslTrustedCertificates has no effect: url does not demand verified TLS.",
    ],
  ];
  return idle.filter(([, asked]) => asked).map(([setting, , message]) => ({ setting, message }));
}

export const databaseClient: ServiceTypeDeclaration<DatabaseSettings> = {
  type: "DB-Client",
  description: "Runs SQL on PostgreSQL, MySQL, MariaDB, SQL Server or Oracle.",
  role: "client",
  settingsElement: "dbClientSettings",
  settings: databaseSettings,
  example: { url: "jdbc:postgresql://127.0.0.1:5432/trades", username: "tester" },
  actions: [dbQuery],
  ineffective,
  outline({ url = "" }) {
    const { addresses: [address] = [], database } = tryReadJdbcUrl(url) ?? {};
    return address ? `${database ?? "Database"} at ${address.host}:${address.port}` : "Database at ?";
  },
  separateSecrets(settings) {
    const { url = "", password } = settings;
    const target = tryReadJdbcUrl(url);
    if (!target) return settings;
    const moved = password || target.password;
    return { ...settings, url: withoutPasswords(url), ...(moved && { password: moved }) };
  },
};

export const oracleClient: ServiceTypeDeclaration<DatabaseSettings> = {
  ...databaseClient,
  type: "ORACLE-DB-Client",
  description: "Sailfish's name for DB-Client. It takes the URL of any of the databases.",
  settingsElement: "oracleClientSettings",
  example: { url: "jdbc:oracle:thin:@//127.0.0.1:1521/TRADES", username: "tester" },
};
