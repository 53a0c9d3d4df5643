import { randomUUID } from "node:crypto";
import { access, constants, mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Mailer, oneLine } from "./mailer.ts";

export const MAX_OUTBOX_MAILS = 1000;

/** An outbox on disk, for a laptop. No route serves it: only the server's own user can read a link in it. */
export function folderMailer(folder: string, onWritten?: (to: string, file: string) => void): Mailer {
  const open = () => mkdir(folder, { recursive: true, mode: 0o700 });
  return {
    transport: "Outbox folder",
    reachesRecipients: false,
    async send({ to, subject, text }) {
      await open();
      const file = join(folder, `${new Date().toISOString().replaceAll(":", "")}-${randomUUID().slice(0, 8)}.txt`);
      await writeFile(file, `To: ${oneLine(to)}\nSubject: ${oneLine(subject)}\n\n${text}\n`, { mode: 0o600 });
      onWritten?.(to, file);
      const oldest = (await readdir(folder)).sort().slice(0, -MAX_OUTBOX_MAILS);
      for (const name of oldest) await rm(join(folder, name), { force: true });
    },
    async check() {
      await open();
      await access(folder, constants.W_OK);
    },
  };
}
