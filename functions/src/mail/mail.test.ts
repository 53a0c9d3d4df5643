import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import PostalMime from "postal-mime";
import { expect, onTestFinished, test } from "vitest";
import { startMailServer, startReceiver } from "../../../test-support/receivers.ts";
import { describeMailFault } from "./faults.ts";
import { folderMailer, MAX_OUTBOX_MAILS } from "./folder.ts";
import { sesMailer } from "./ses.ts";
import { smtpMailer, smtpOptionsOf } from "./smtp.ts";

const PASSWORD = "p@ss/word";
const MAIL = {
  to: "o'neil@example.com",
  subject: 'Join "Börse"\r\nBcc: thief@example.com',
  text: `<b>Grüße</b>\n.\nhttp://127.0.0.1:4400/invitation/#${"x".repeat(100)}`,
};

const FROM = "Tarpon <tarpon@example.com>";

async function startSmtp() {
  const server = await startMailServer({
    authOptional: false,
    onAuth: ({ password }, _, done) => done(password === PASSWORD ? null : new Error("Wrong password"), { user: "u" }),
  });
  onTestFinished(server.close);
  const urlWith = (password) => `smtp://tarpon:${encodeURIComponent(password)}@127.0.0.1:${server.port}`;
  return { received: server.mails, mailerWith: (password) => smtpMailer(urlWith(password), FROM) };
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
  const fault = await mailerWith("wrong").send(MAIL).catch(describeMailFault);
  expect(fault).toMatchObject({ cause: "The mail server refused the platform's login.", isFinal: false });
});

test("SES gets a signed request with both parts, and its refusals reach no tenant", async () => {
  const ses = await startReceiver();
  onTestFinished(ses.close);
  const answer = (status, body, headers = {}) => {
    ses.answer = (response) => response.writeHead(status, headers).end(JSON.stringify(body));
  };
  const credentials = { accessKeyId: "test", secretAccessKey: "test" };
  const mailer = sesMailer({ region: "eu-west-2", credentials, endpoint: `http://127.0.0.1:${ses.port}` }, FROM);

  answer(200, { MessageId: "1", SendingEnabled: true });
  await mailer.send({ ...MAIL, html: "<p>Grüße</p>", id: "an-id" });
  await mailer.check();
  expect(ses.requests.map(({ path }) => path)).toEqual(["/v2/email/outbound-emails", "/v2/email/account"]);
  expect(ses.requests[0].headers.authorization).toContain("/eu-west-2/ses/aws4_request");
  const { Content, Destination } = JSON.parse(ses.requests[0].body);
  expect(Destination).toEqual({ ToAddresses: [MAIL.to] });
  const mail = await PostalMime.parse(Buffer.from(Content.Raw.Data, "base64"));
  expect([mail.text.trim(), mail.html.trim(), mail.bcc]).toEqual([MAIL.text, "<p>Grüße</p>", undefined]);
  expect(mail.headers).toContainEqual(expect.objectContaining({ key: "tarpon-id", value: "an-id" }));

  answer(200, { SendingEnabled: false });
  await expect(mailer.check()).rejects.toThrow("paused");
  answer(400, { message: "arn:aws:ses:secret is not verified" }, { "x-amzn-errortype": "MessageRejected" });
  await expect(mailer.send(MAIL)).rejects.toThrow("not verified");
  const { cause } = await mailer.send(MAIL).catch(describeMailFault);
  expect(cause).toBe("The mail was not accepted. The server's log says why.");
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
