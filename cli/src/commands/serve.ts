import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { logError } from "../log.ts";
import { type OutputFlags, printJson } from "../output.ts";
import { onInterrupt } from "../signals.ts";

interface ServeFlags extends OutputFlags {
  port: number;
  dataDir: string;
}

function portOf(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("Give a number from 0 to 65535.");
}

async function serve({ port, dataDir, json }: ServeFlags): Promise<void> {
  const interrupted = new Promise<void>(onInterrupt);
  process.env.AWS_EC2_METADATA_DISABLED = "true";
  const { startStack } = await import("../stack/index.ts");
  const entry = realpathSync(process.argv[1] ?? "");
  const databaseUrl = process.env.DATABASE_URL;
  if (databaseUrl) console.error("Using the database that DATABASE_URL names.");
  const { url, apiKey, stop } = await startStack({
    port,
    dataDir,
    databaseUrl,
    mail: {
      smtpUrl: process.env.SMTP_URL,
      from: process.env.MAIL_FROM,
      onWritten: (to, file) => console.error(`No SMTP_URL is set, so the mail for ${to} is in ${file}`),
    },
    portalDir: join(dirname(entry), "web"),
    demoDir: join(dirname(entry), "../../examples/demo"),
    command: [...process.execArgv, entry],
    logError,
  });
  if (json) printJson({ url, apiKey });
  else {
    if (apiKey) console.error(`To use the API without signing up, this key is shown only now: ${apiKey}`);
    console.log(`Tarpon is ready at ${url} (Ctrl-C stops it)`);
  }
  await interrupted;
  await stop();
  // The queue's stand-in holds a timer for each abandoned long poll.
  process.exit(0);
}

export function register(program: Command): void {
  program
    .command("serve")
    .description("start the whole platform on this machine: portal, API, stores and runners")
    .option("--port <number>", "on 127.0.0.1; 0 takes any free one", portOf, 4400)
    .option("--data-dir <dir>", "where accounts, files and results are kept", ".tarpon")
    .option("--json", "print {url, apiKey} when ready; the key only on the first start")
    .action(serve);
}
