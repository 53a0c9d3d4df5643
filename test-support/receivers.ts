import { once } from "node:events";
import { createServer } from "node:http";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";

/** An HTTP server on loopback that keeps its `requests`. Set `answer(response, request)` for any answer but 200. */
export async function startReceiver() {
  const server = createServer(async (incoming, response) => {
    const body = Buffer.concat(await incoming.toArray()).toString();
    const request = { path: incoming.url, headers: incoming.headers, body };
    receiver.requests.push(request);
    receiver.answer(response, request);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const { port } = server.address();
  const receiver = {
    port,
    url: `http://127.0.0.1:${port}/hook`,
    requests: [],
    answer: (response, _request) => void response.end(),
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
  return receiver;
}

/**
 * An SMTP server on loopback that keeps its `mails`, parsed. It refuses the addresses in `refusals`, with their codes.
 * While `isSilent` it reads a mail, and never says that it has.
 */
export async function startMailServer(options = {}) {
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    authOptional: true,
    closeTimeout: 1,
    onRcptTo({ address }, _, done) {
      const responseCode = inbox.refusals.get(address);
      done(responseCode && Object.assign(new Error("No such mailbox"), { responseCode }));
    },
    async onData(stream, { envelope }, done) {
      const mail = await PostalMime.parse(Buffer.concat(await stream.toArray()));
      inbox.mails.push({ ...mail, recipients: envelope.rcptTo.map(({ address }) => address) });
      if (!inbox.isSilent) done();
    },
    ...options,
  });
  // A client that is killed resets its connection.
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.server.address();
  const inbox = {
    port,
    url: `smtp://127.0.0.1:${port}`,
    mails: [],
    refusals: new Map(),
    isSilent: false,
    to: (address) => inbox.mails.filter(({ recipients }) => recipients.includes(address)),
    close: () => new Promise((closed) => server.close(closed)),
  };
  return inbox;
}
