import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished, test } from "vitest";
import { folderMailer, MAX_OUTBOX_MAILS } from "./folder.ts";
import { smtpMailer, smtpOptionsOf } from "./smtp.ts";

const PASSWORD = "p@ss/word";
const MAIL = {
  to: "o'neil@example.com",
  subject: 'Join "Börse"\r\nBcc: thief@example.com',
  text: `<b>Grüße</b>\n.\nhttp://127.0.0.1:4400/invitation/#${"x".repeat(100)}`,
};

async function startSmtp() {
  const received = [];
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    onAuth: ({ password }, _, done) => done(password === PASSWORD ? null : new Error("Wrong password"), { user: "u" }),
    async onData(stream, { envelope }, done) {
      const mail = await PostalMime.parse(Buffer.concat(await stream.toArray()));
      received.push({ ...mail, recipients: envelope.rcptTo.map(({ address }) => address) });
      done();
    },
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((closed) => server.close(closed)));
  const urlWith = (password) =>
    `smtp://tarpon:${encodeURIComponent(password)}@127.0.0.1:${server.server.address().port}`;
  return { received, mailerWith: (password) => smtpMailer(urlWith(password), "Tarpon <tarpon@example.com>") };
}

test("SMTP delivers users' text as text, to the one recipient", async () => {
  const { received, mailerWith } = await startSmtp();
  await mailerWith(PASSWORD).check();
  await mailerWith(PASSWORD).send(MAIL);
  expect(received).toMatchObject([
    {
      recipients: [MAIL.to],
      from: { name: "Tarpon", address: "tarpon@example.com" },
      subject: 'Join "Börse" Bcc: thief@example.com',
      text: `${MAIL.text}\n`,
    },
  ]);
  expect([received[0].html, received[0].bcc]).toEqual([undefined, undefined]);
});

test("a server that refuses fails both the check and the mail", async () => {
  const { mailerWith } = await startSmtp();
  await expect(mailerWith("wrong").check()).rejects.toThrow("Wrong password");
  await expect(mailerWith("wrong").send(MAIL)).rejects.toThrow("Wrong password");
});

test("a password leaves the machine only over TLS, and never in a complaint", () => {
  expect(smtpOptionsOf("smtp://u:p@mail.example.com")).toMatchObject({ port: 587, requireTLS: true });
  expect(smtpOptionsOf("smtps://u:p@mail.example.com")).toMatchObject({ port: 465, secure: true });
  expect(smtpOptionsOf("smtp://[::1]:25")).toMatchObject({ host: "::1", port: 25, requireTLS: false });
  for (const url of ["http://u:secret@host", "u:secret@host", "smtp://u:secret%@host", "smtp://"]) {
    expect(() => smtpOptionsOf(url)).toThrow(/^The mail server must be written (?!.*secret)/);
  }
  const text = fc.string({ unit: "grapheme", minLength: 1 });
  const survives = fc.property(text, text, (user, pass) => {
    const url = `smtp://${encodeURIComponent(user)}:${encodeURIComponent(pass)}@mail.example.com`;
    expect(smtpOptionsOf(url).auth).toEqual({ user, pass });
  });
  fc.assert(survives, { seed: 5 });
});

test("the outbox folder is private, and keeps the newest mails", async () => {
  const folder = mkdtempSync(join(tmpdir(), "tarpon-mail-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (let old = 0; old < MAX_OUTBOX_MAILS; old++) writeFileSync(join(folder, `2001-${1000 + old}.txt`), "");
  const written = [];
  await folderMailer(folder, (_, file) => written.push(file)).send(MAIL);
  expect(readFileSync(written[0], "utf8")).toBe(
    `To: ${MAIL.to}\nSubject: Join "Börse" Bcc: thief@example.com\n\n${MAIL.text}\n`,
  );
  expect(statSync(written[0]).mode & 0o777).toBe(0o600);
  expect([readdirSync(folder).length, readdirSync(folder).sort()[0]]).toEqual([MAX_OUTBOX_MAILS, "2001-1001.txt"]);
});
