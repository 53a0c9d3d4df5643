import { type Message, toText } from "@tarpon/shared/message";
import type { ItchServerSettings } from "@tarpon/shared/services";
import type { ServiceHost } from "../../services/service.ts";
import type { Conversation, Link } from "../../transport/index.ts";
import { itchMasking } from "./masking.ts";
import { type ByteStream, packetStream } from "./packet-stream.ts";
import { codeOf, type Packets } from "./packets.ts";
import type { Recorder } from "./recorder.ts";
import { type ReplayCache, Status } from "./replay-cache.ts";

export interface ReplayContext {
  settings: ItchServerSettings;
  host: ServiceHost;
  packets: Packets;
  recorder: Recorder;
  cache: ReplayCache;
}

/** One client of the replay server. As in Sailfish, it may ask for a replay before it has logged in. */
export class ReplaySession implements Conversation {
  private readonly stream: ByteStream;
  private isLoggedIn = false;

  constructor(
    private readonly link: Link,
    private readonly context: ReplayContext,
  ) {
    const { packets, recorder, settings } = context;
    this.stream = packetStream({
      packet: (bytes) => {
        const packet = packets.read(bytes);
        recorder.receivedPacket(packet, link.peer);
        for (const message of packet.messages) if (message.fault === undefined) this.answer(message);
      },
      garbled: (bytes, reason) => recorder.garbled(bytes, link.peer, reason),
      lost: (reason) => link.close(`What ${link.peer} sends cannot be read. ${reason}`),
    });
    link.allowCapture(context.host, itchMasking(packets, this.stream));
    if (!settings.loginTimeout) return;
    link.after(settings.loginTimeout * 1000, () => {
      if (!this.isLoggedIn) link.close(`${link.peer} did not log in within ${settings.loginTimeout} s.`);
    });
  }

  data(chunk: Buffer): void {
    this.stream.push(chunk);
  }

  closed(reason: string): void {
    this.stream.end();
    this.context.host.event("INFO", this.isLoggedIn ? "LOGGEDOFF" : "INFO", reason);
  }

  private answer(request: Message): void {
    if (request.name === "LoginRequest") this.logIn(request, ["Username", "Password"]);
    else if (request.name === "LoginRequestLite") this.logIn(request, ["Username"]);
    else if (request.name === "ReplayRequest") this.replay(request);
    else if (request.name === "LogoutRequest") this.link.close(`${this.link.peer} logged out.`);
  }

  private logIn(request: Message, needed: string[]): void {
    const { link } = this;
    const { packets, settings, host } = this.context;
    // A field that the dictionary lacks cannot be asked for.
    const isAccepted = needed.every((field) => request.get(field) !== "");
    this.reply(packets.compose("LoginResponse", {}, { Status: isAccepted ? Status.accepted : Status.loginFailed }));
    if (!isAccepted || this.isLoggedIn) return;
    this.isLoggedIn = true;
    host.event("INFO", "LOGGEDIN", `${link.peer} logged in.`);
    const seconds = settings.sessionIdleTimeout;
    link.whenIdle("received", seconds * 1000, () => link.close(`${link.peer} was silent for ${seconds} s.`));
  }

  private replay(request: Message): void {
    const { packets, cache, settings } = this.context;
    const [FirstMessage, Count] = [request.get("FirstMessage") ?? 0, request.get("Count") ?? 0];
    const group = codeOf(request.get("MarketDataGroup")) ?? settings.marketDataGroup & 0xff;
    const found = cache.find({ group, sequence: Number(toText(FirstMessage)) }, Number(toText(Count)));
    const status = typeof found === "number" ? found : Status.accepted;
    const isEchoed = status === Status.accepted || status === Status.wrongGroup;
    const range = isEchoed ? { FirstMessage, Count } : { FirstMessage: 0, Count: 0 };
    this.reply(packets.compose("ReplayResponse", range, { MarketDataGroup: group, Status: status }), group);
    if (typeof found !== "number") for (const packet of found) this.write(packet);
  }

  private reply(message: Message, group = this.context.settings.marketDataGroup): void {
    this.write(this.context.packets.write(message, { group, sequence: 0 }));
  }

  private write(packet: Buffer): void {
    if (this.link.write(packet)) this.context.recorder.sent(packet, this.link.peer);
  }
}
