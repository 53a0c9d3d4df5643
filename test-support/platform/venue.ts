import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { frame, tagValue } from "../../runners/src/protocols/fix/testing/wire.ts";

export interface Heard {
  sender: string;
  type: string;
  number: number;
  clOrdId?: string;
  isResent: boolean;
  raw: string;
  /** On the clock of `performance.now()`. */
  at: number;
}

const now = () => new Date().toISOString().replace(/-/g, "").replace("T", "-").slice(0, -1);

/** A FIX 4.4 venue that shares no code with the engine. It acknowledges each order, and keeps all that it hears. */
export class CountingVenue {
  readonly heard: Heard[] = [];
  readonly sessions = new Map<string, Socket>();
  private readonly lastSent = new Map<string, number>();
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((socket) => this.serve(socket));

  static async start(): Promise<CountingVenue> {
    const venue = new CountingVenue();
    await once(venue.server.listen(0, "127.0.0.1"), "listening");
    return venue;
  }

  /** A service that logs on here as `sender`, and keeps its sequence numbers. */
  client(name: string, sender: string, more: Record<string, string> = {}) {
    const { port } = this.server.address() as AddressInfo;
    const session = { beginString: "FIX.4.4", dictionaryName: "FIX_4_4", senderCompID: sender, targetCompID: "VENUE" };
    const address = { socketConnectHost: "127.0.0.1", socketConnectPort: `${port}` };
    const manner = { heartBtInt: "600", resetSeqNumFlag: "false", useDefaultApplVerID: "false" };
    return { name, type: "FIX-Client", settings: { ...session, ...address, ...manner, ...more } };
  }

  from(sender: string, type: string): Heard[] {
    return this.heard.filter((each) => each.sender === sender && each.type === type);
  }

  /** The ClOrdID of every order that came, resent ones too. */
  ordersOf(sender: string): (string | undefined)[] {
    return this.from(sender, "D").map(({ clOrdId }) => clOrdId);
  }

  send(to: string, type: string, fields = "", number = (this.lastSent.get(to) ?? 0) + 1): void {
    this.lastSent.set(to, Math.max(number, this.lastSent.get(to) ?? 0));
    this.sessions.get(to)?.write(frame(`35=${type}|34=${number}|49=VENUE|52=${now()}|56=${to}|${fields}`), "latin1");
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private serve(socket: Socket): void {
    let unread = "";
    this.sockets.add(socket);
    socket.setNoDelay(true).setEncoding("latin1");
    socket.on("error", () => {});
    socket.on("close", () => {
      for (const [sender, its] of this.sessions) if (its === socket) this.sessions.delete(sender);
    });
    socket.on("data", (text) => {
      const messages = (unread + text).split(/(?<=[^ -~]10=\d{3}[^ -~])/);
      unread = /[^ -~]10=\d{3}[^ -~]$/.test(messages.at(-1) ?? "") ? "" : (messages.pop() ?? "");
      for (const raw of messages) this.answer(socket, raw);
    });
  }

  private answer(socket: Socket, raw: string): void {
    const [sender = "", type = "", number, clOrdId, possDup] = [49, 35, 34, 11, 43].map((tag) => tagValue(raw, tag));
    this.heard.push({
      sender,
      type,
      number: Number(number),
      clOrdId,
      isResent: possDup === "Y",
      raw,
      at: performance.now(),
    });
    if (type === "A") {
      this.sessions.set(sender, socket);
      this.send(sender, "A", "98=0|108=600|");
    } else if (type === "D" && possDup !== "Y") {
      this.send(sender, "8", `6=0|11=${clOrdId}|14=0|17=E|37=O|39=0|54=1|55=ACME|58=${sender}|150=0|151=1|`);
    } else if (type === "1") this.send(sender, "0", `112=${tagValue(raw, 112)}|`);
    else if (type === "2") {
      const next = (this.lastSent.get(sender) ?? 0) + 1;
      this.send(sender, "4", `43=Y|122=${now()}|36=${next}|123=Y|`, Number(tagValue(raw, 7)));
    } else if (type === "5") {
      this.send(sender, "5");
      socket.end();
    }
  }
}

/** Rows that send an order on a service, and wait for its acknowledgement. */
export const trade = (service: string, id: string) =>
  `send | on: ${service} | type: NewOrderSingle | ClOrdID: ${id} | Symbol: ACME | Side: BUY | OrdType: MARKET | OrderQty: 1 | TransactTime: #{getDateTime()}
receive | on: ${service} | type: ExecutionReport | ClOrdID: ${id} | #timeout: 30000`;
