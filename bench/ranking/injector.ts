// A proxy between the clients and the venue, which spoils the planned messages and notes what became of them.
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import type { Answer, Client } from "./script.ts";
import type { Trial } from "./trials.ts";
import { bytesOf, type Frame, framer, TAGS } from "./wire.ts";

/** The message that explains a trial's failure, as its client will see it. */
export interface Delivery {
  client: Client;
  sequenceNumber: string;
  /** Epoch milliseconds. */
  at: number;
}

const [TYPE, SEQUENCE, SENDER, TARGET, SENT_AT, CLIENT_ID] = ["35", "34", "49", "56", "52", "11"];
const keyOf = ({ id, earlier }: Pick<Answer, "id" | "earlier">) => `${id} ${earlier}`;

/** Numbers what it writes afresh, so that a dropped or added message leaves no gap. */
function writerTo(socket: Socket): (frame: Frame) => string {
  let written = 0;
  return (frame) => {
    socket.write(bytesOf(frame.set(SEQUENCE, `${++written}`)), "latin1");
    return `${written}`;
  };
}

function rejectOf(request: Frame, as: "order" | "session" | "business"): Frame {
  const of = (tag: string) => request.get(tag) ?? "";
  const reply = (type: string, body: Record<number, string>): Frame =>
    new Map([
      [TYPE, type],
      [SEQUENCE, ""],
      [SENDER, of(TARGET)],
      [TARGET, of(SENDER)],
      [SENT_AT, of(SENT_AT)],
      ...Object.entries({ ...body, 58: "Not allowed for this account" }),
    ]);
  const reference = { 45: of(SEQUENCE), 372: of(TYPE) };
  if (as === "session") return reply("3", { ...reference, 373: "5" });
  if (as === "business") return reply("j", { ...reference, 379: of(CLIENT_ID), 380: "0" });
  const refused = { 11: of(CLIENT_ID), 37: "NONE", 39: "8" };
  if (of(TYPE) === "F") return reply("9", { ...refused, 41: of("41"), 434: "1" });
  const terms = { 38: of("38"), 44: of("44"), 54: of("54"), 55: of("55") };
  return reply("8", { ...refused, ...terms, 6: "0", 14: "0", 17: `R${of(SEQUENCE)}`, 150: "8", 151: "0" });
}

export class Injector {
  readonly deliveries = new Map<Trial, Delivery>();
  private readonly server = createServer((socket) => this.link(socket));
  private readonly sockets: Socket[] = [];
  private readonly clients = new Map<string, (frame: Frame) => string>();
  private readonly byAnswer = new Map<string, Trial>();
  private readonly byRequest = new Map<string, Trial>();
  private readonly answered = new Map<string, number>();
  /** The answers to be overtaken, and once they have come, their frames. */
  private readonly held = new Map<string, Frame | undefined>();

  constructor(
    trials: readonly Trial[],
    private readonly venuePort: number,
  ) {
    for (const trial of trials) {
      const { tampering, target } = trial;
      if (tampering.does === "reject") this.byRequest.set(target.id, trial);
      else this.byAnswer.set(keyOf(target), trial);
      if (tampering.does === "overtake") this.held.set(keyOf(tampering.earlier), undefined);
    }
  }

  async listen(): Promise<number> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    return (this.server.address() as AddressInfo).port;
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private link(client: Socket): void {
    const venue = connect(this.venuePort, "127.0.0.1");
    const [toClient, toVenue] = [writerTo(client), writerTo(venue)];
    for (const [socket, peer] of [[client, venue] as const, [venue, client] as const]) {
      this.sockets.push(socket.setNoDelay());
      socket.on("error", () => peer.destroy()).on("end", () => peer.end());
    }
    const requested = (frame: Frame) => {
      this.clients.set(frame.get(SENDER) as string, toClient);
      const trial = this.byRequest.get(frame.get(CLIENT_ID) ?? "");
      if (trial?.tampering.does === "reject") this.deliver(rejectOf(frame, trial.tampering.as), trial);
      else toVenue(frame);
    };
    client.on("data", framer(requested));
    venue.on("data", framer(this.answer));
  }

  private deliver(frame: Frame, trial?: Trial): void {
    const client = frame.get(TARGET) as Client;
    const sequenceNumber = this.clients.get(client)?.(frame);
    if (trial && sequenceNumber) this.deliveries.set(trial, { client, sequenceNumber, at: Date.now() });
  }

  private readonly answer = (frame: Frame): void => {
    const id = frame.get(CLIENT_ID) ?? "";
    const earlier = this.answered.get(id) ?? 0;
    this.answered.set(id, earlier + 1);
    const key = keyOf({ id, earlier });
    const trial = this.byAnswer.get(key);
    if (this.held.has(key)) this.held.set(key, frame);
    else if (trial) this.spoil(frame, trial);
    else this.deliver(frame);
  };

  private spoil(frame: Frame, trial: Trial): void {
    const { tampering } = trial;
    if (tampering.does === "drop") return;
    if (tampering.does === "delay") {
      setTimeout(() => this.deliver(frame, trial), tampering.millis);
      return;
    }
    if (tampering.does === "misroute") frame.set(TARGET, tampering.to);
    for (const [name, value] of Object.entries(tampering.does === "edit" ? tampering.fields : {})) {
      if (value === undefined) frame.delete(TAGS[name] as string);
      else frame.set(TAGS[name] as string, value);
    }
    this.deliver(frame, trial);
    const overtaken = tampering.does === "overtake" && this.held.get(keyOf(tampering.earlier));
    if (overtaken) this.deliver(overtaken);
  }
}
