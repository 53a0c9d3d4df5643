import type { Message } from "@tarpon/shared/message";
import { type NtgClientSettings, reconnectsNtg } from "@tarpon/shared/services";
import type { Service, ServiceHost, Traffic } from "../../services/service.ts";
import { type Conversation, type Link, TcpClient } from "../../transport/index.ts";
import { acceptsLogon, LOGON_REPLIES, NtgWire, textIn } from "./wire.ts";

/** `over` follows a Logout from either side: the connection may stay open, but is not made again. */
type Session = "none" | "asked" | "loggedOn" | "over";

export class NtgClient implements Service {
  readonly secretFields: ReadonlySet<string>;
  private readonly wire: NtgWire;
  private readonly tcp: TcpClient;
  private readonly logon: Message | undefined;
  private session: Session = "none";
  /** Why the gateway last refused a logon or ended the session, on this connection. */
  private refusal: string | undefined;
  private isStopping = false;

  constructor(
    private readonly settings: NtgClientSettings,
    private readonly host: ServiceHost,
  ) {
    const { login, password, newPassword, doLoginOnStart } = settings;
    this.wire = new NtgWire(host, settings, "client", [password, newPassword]);
    this.secretFields = this.wire.codec.secretFields;
    const credentials = { CompID: login, Username: login, Password: password, NewPassword: newPassword };
    if (doLoginOnStart)
      this.logon = this.wire.compose("Logon", { ...credentials, MessageVersion: settings.messageVersion });
    this.tcp = new TcpClient(
      {
        host: settings.serverIP,
        port: settings.serverPort,
        settings,
        converse: (link) => this.converse(link),
        connectTimeoutMs: settings.connectTimeout,
        loginTimeoutMs: doLoginOnStart ? settings.loginTimeout : undefined,
        reconnectMs: reconnectsNtg(settings) ? settings.reconnectTimeout : undefined,
        reconnectAttempts: settings.reconnectAttempts,
      },
      host,
    );
  }

  get heartbeatMillis(): number {
    return this.settings.autosendHeartbeat ? this.settings.heartbeatTimeout : 0;
  }

  get connected(): boolean {
    return this.tcp.connected;
  }

  get isLoggedOn(): boolean {
    return this.connected && this.session === "loggedOn";
  }

  get whyNotConnected(): string | undefined {
    if (!this.connected) return this.tcp.whyNotConnected;
    if (this.session === "asked") return `${this.tcp.address} has not answered the Logon.`;
    return this.isLoggedOn ? undefined : (this.refusal ?? "No Logon was sent, or a Logout followed it.");
  }

  start = () => this.connect();
  ready = () => this.tcp.ready();
  connect = () => this.tcp.connect();

  /** No Logout, as in Sailfish: tests of cancel-on-disconnect rely on that. */
  disconnect = (force: boolean) => this.tcp.disconnect(force);

  async stop(): Promise<void> {
    const { link } = this.tcp;
    if (link && this.isLoggedOn && this.wire.codec.has("Logout")) {
      this.isStopping = true;
      link.guarded(() => {
        this.transmit(link, this.wire.compose("Logout", { Reason: "ClientRequest", LogoutReason: "ClientRequest" }));
        link.after(this.settings.logoutTimeout, () => link.close());
      });
      await link.closed;
    }
    await this.tcp.disconnect();
  }

  async send(message: Message): Promise<Traffic> {
    const link = await this.tcp.linkToSendOn();
    if (!this.settings.lowLevelService && !this.isLoggedOn && message.name !== "Logon") {
      throw new Error(`Nothing was sent: ${this.host.name} is not logged on, and lowLevelService is off.`);
    }
    return this.transmit(link, message);
  }

  private transmit(link: Link, message: Message): Traffic {
    const traffic = this.wire.send(link, message);
    if (message.name === "Logon" && this.session !== "loggedOn") this.session = "asked";
    if (message.name === "Logout" && this.session === "loggedOn") {
      this.session = "over";
      this.tcp.expectEnd();
    }
    return traffic;
  }

  private converse(link: Link): Conversation {
    this.session = "none";
    this.refusal = undefined;
    this.isStopping = false;
    this.wire.keepAlive(link, () => this.session === "loggedOn");
    const conversation = this.wire.converse(link, {
      received: (message) => this.received(link, message),
      closed: () => {
        if (this.session === "over") this.tcp.giveUp("The session was ended by a Logout.");
        this.session = "none";
      },
    });
    if (this.logon) this.transmit(link, this.logon);
    return conversation;
  }

  private received(link: Link, message: Message): void {
    const { name } = message;
    if (name === "Logout") this.loggedOut(link, message);
    else if (name === "Heartbeat" && this.session === "loggedOn") this.wire.sendHeartbeat(link);
    else if (this.session !== "asked") return;
    else if (acceptsLogon(message)) {
      this.session = "loggedOn";
      this.tcp.loggedIn();
      this.host.event("INFO", "LOGGEDIN", `Logged on to ${link.peer}.`);
    } else if (name === "Reject" || LOGON_REPLIES.includes(name)) this.refused(link, message);
  }

  private refused(link: Link, message: Message): void {
    const details = [`RejectCode ${textIn(message, "RejectCode")}`, textIn(message, "RejectReason").trim()];
    this.session = "none";
    this.refusal = `${link.peer} refused the Logon: ${details.filter(Boolean).join(", ")}.`;
    // After a row's own Logon, the matrix may want to try another, or to see who closes the connection.
    if (this.logon || message.name === "Reject") this.tcp.giveUp(this.refusal);
  }

  /** The connection is left for the gateway to close, or NAT_WaitDisconnect would prove nothing. */
  private loggedOut(link: Link, message: Message): void {
    const reason = (textIn(message, "Reason") || textIn(message, "LogoutReason")).trim();
    const wasAsked = this.session === "asked";
    this.session = "over";
    this.refusal = `${link.peer} sent a Logout${reason ? `: ${reason}` : ""}.`;
    if (this.isStopping) link.close();
    else if (wasAsked && !this.connected) this.tcp.giveUp(this.refusal);
  }
}
