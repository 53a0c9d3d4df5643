import { EventEmitter, once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";
import { brief, frame, withHeader } from "./wire.ts";

/** The other end of a real socket, played line by line. */
export class Peer {
  private unread = "";
  private isClosed = false;
  private readonly changes = new EventEmitter();

  constructor(
    readonly socket,
    private readonly from,
    private readonly to,
  ) {
    socket.setNoDelay(true).setEncoding("latin1");
    socket.on("data", (text) => {
      this.unread += text;
      this.changes.emit("change");
    });
    socket.on("error", () => {});
    socket.on("close", () => {
      this.isClosed = true;
      this.changes.emit("change");
    });
    onTestFinished(() => void socket.destroy());
  }

  framed(fields) {
    return frame(withHeader(fields, this.from, this.to));
  }

  send(...messages) {
    this.write(messages.map((fields) => this.framed(fields)).join(""));
  }

  write(bytes) {
    this.socket.write(bytes, "latin1");
  }

  async nextRaw() {
    for (;;) {
      const [head, length] = /^8=[^=]+=(\d+)./s.exec(this.unread) ?? [];
      const size = head ? head.length + Number(length) + 7 : Infinity;
      if (this.unread.length >= size) {
        const raw = this.unread.slice(0, size);
        this.unread = this.unread.slice(size);
        return raw;
      }
      if (this.isClosed) return `closed${this.unread}`;
      await once(this.changes, "change");
    }
  }

  async next() {
    return brief(await this.nextRaw());
  }
}

/** A port whose connections the test plays as VENUE. */
export async function listenAsVenue(port = 0) {
  const waiting = [];
  const server = createServer((socket) => waiting.push(new Peer(socket, "VENUE", "CLIENT")));
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const accept = async () => {
    if (!waiting.length) await once(server, "connection");
    return waiting.shift();
  };
  return {
    port: server.address().port,
    waiting,
    accept,
    /** Returns the connection, with the client's Logon as `logon`. */
    async answerLogon(answer = "35=A|34=1|98=0|108=30|141=Y|") {
      const peer = await accept();
      peer.logon = await peer.next();
      peer.send(answer);
      return peer;
    },
  };
}

export const dialAs = (port, name = "CLIENT") => new Peer(connect(port, "127.0.0.1"), name, "VENUE");

/** Returns the connection, with the server's answer as `answer`. */
export async function logOnAs(port, name = "CLIENT", logon = "35=A|34=1|98=0|108=30|") {
  const peer = dialAs(port, name);
  peer.send(logon);
  peer.answer = await peer.next();
  return peer;
}
