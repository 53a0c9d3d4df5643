import type { Message } from "@tarpon/shared/message";
import type { NtgServerSettings } from "@tarpon/shared/services";
import type { Service, ServiceHost, Traffic } from "../../services/service.ts";
import { awaitRoom, type Conversation, type Link, TcpServer } from "../../transport/index.ts";
import type { BinaryMessage } from "../binary/index.ts";
import { acceptsLogon, LOGON_REPLIES, NtgWire, textIn } from "./wire.ts";

const [ACCEPTED, WRONG_CREDENTIALS, NOT_LOGGED_ON] = [0, 1, 107];

/** The gateway's side of the session. The matrix's rows answer everything else. */
export class NtgServer implements Service {
  readonly secretFields: ReadonlySet<string>;
  private readonly wire: NtgWire;
  private readonly tcp: TcpServer;
  private readonly sessions = new Set<Link>();

  constructor(
    private readonly settings: NtgServerSettings,
    private readonly host: ServiceHost,
  ) {
    this.wire = new NtgWire(host, settings, "server", [settings.password]);
    this.secretFields = this.wire.codec.secretFields;
    // A dictionary that cannot answer is told now, and not to the first client.
    if (settings.answerLogon) this.logonReply(ACCEPTED);
    const { serverIP: address, serverPort: port } = settings;
    this.tcp = new TcpServer({ address, port, settings, converse: (link) => this.converse(link) }, host);
  }

  get heartbeatMillis(): number {
    return this.settings.autosendHeartbeat ? this.settings.heartbeatTimeout : 0;
  }

  get connected(): boolean {
    return this.clients().length > 0;
  }

  get isLoggedOn(): boolean {
    return this.clients().some((link) => this.sessions.has(link));
  }

  start = () => this.tcp.start();
  ready = async () => {};
  stop = () => this.tcp.stop();
  disconnect = (force: boolean) => this.tcp.disconnect(force);

  async send(message: Message): Promise<Traffic> {
    const [link, ...others] = this.clients();
    if (!link) throw new Error(`Nothing was sent: ${this.host.name} has no client.`);
    if (others.length) {
      const mend = "Give each client a server of its own.";
      throw new Error(`Nothing was sent: ${this.host.name} has ${others.length + 1} clients. ${mend}`);
    }
    await awaitRoom(link, link.peer, this.settings);
    return this.transmit(link, message);
  }

  /** Those that rows can send to. */
  private clients(): Link[] {
    return [...(this.settings.answerLogon ? this.sessions : this.tcp.links)].filter((link) => link.isWritable);
  }

  private transmit(link: Link, message: Message): Traffic {
    const traffic = this.wire.send(link, message);
    if (acceptsLogon(traffic.message) && !this.sessions.has(link)) {
      this.sessions.add(link);
      this.host.event("INFO", "LOGGEDIN", `${link.peer} logged on.`);
    }
    return traffic;
  }

  private converse(link: Link): Conversation {
    const { answerLogon } = this.settings;
    const isEarly = ({ name }: Message) => answerLogon && name !== "Logon" && !this.sessions.has(link);
    this.wire.keepAlive(link, () => this.sessions.has(link));
    return this.wire.converse(link, {
      refusalOf: (message) => (isEarly(message) ? "It came before the logon." : undefined),
      received: (message) => {
        if (!answerLogon || !link.isWritable) return;
        if (isEarly(message)) this.rejectEarly(link, message);
        else if (message.name === "Logon") this.answerLogon(link, message);
        else if (message.name === "Logout") this.answerLogout(link);
      },
      closed: () => {
        if (this.sessions.delete(link)) this.host.event("INFO", "LOGGEDOFF", `${link.peer} is gone.`);
      },
    });
  }

  private logonReply(RejectCode: number): Message {
    const name = LOGON_REPLIES.find((each) => this.wire.codec.has(each)) ?? "LogonReply";
    return this.wire.compose(name, { RejectCode });
  }

  private answerLogon(link: Link, logon: Message): void {
    const user = textIn(logon, "CompID") || textIn(logon, "Username");
    const { login = user, password = textIn(logon, "Password") } = this.settings;
    const isKnown = user === login && textIn(logon, "Password") === password;
    this.transmit(link, this.logonReply(isKnown ? ACCEPTED : WRONG_CREDENTIALS));
    if (isKnown) return;
    this.host.event("WARN", "INFO", `${link.peer} was refused: its login or password is wrong.`);
    link.close();
  }

  private answerLogout(link: Link): void {
    this.transmit(link, this.wire.compose("Logout", { Reason: "Logged out", LogoutReason: "Logged out" }));
    link.close();
  }

  private rejectEarly(link: Link, { name, layout }: BinaryMessage): void {
    // Two sides that rejected each other's Reject would never stop.
    if (name === "Reject") return;
    const RejectedMessageType = String.fromCharCode(layout?.type ?? 0);
    const fields = { RejectCode: NOT_LOGGED_ON, RejectReason: "Not logged on", RejectedMessageType };
    this.transmit(link, this.wire.compose("Reject", fields));
  }
}
