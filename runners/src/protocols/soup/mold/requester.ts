import type { Message } from "@tarpon/shared/message";
import type { MoldRequesterSettings } from "@tarpon/shared/services";
import type { Traffic } from "../../../services/service.ts";
import { RequestLine } from "./request-line.ts";
import { UdpService } from "./udp-service.ts";

/** Rows ask for any numbers in any order, so the answers have neither gaps nor duplicates. */
export class MoldRequester extends UdpService<MoldRequesterSettings> {
  private line: RequestLine | undefined;
  private hasHeard = false;

  /** A request leaves whether or not a server is there. */
  get whyRowsMayMiss(): string | undefined {
    return this.hasHeard ? undefined : `${this.settings.address}:${this.settings.port} has answered no request yet.`;
  }

  protected async open(): Promise<void> {
    const { codec, recorder, settings } = this;
    const { masking } = this.datagrams;
    const answered = (bytes: Buffer, peer: string) => {
      this.hasHeard = true;
      const { header, messages, remains } = this.datagrams.read(bytes);
      for (const message of [header, ...messages, remains]) if (message) recorder.received(message, peer);
    };
    this.line = await RequestLine.open({ ...settings, codec, recorder, masking, answered }, this.host);
  }

  protected async close(): Promise<void> {
    await this.line?.close();
  }

  async send(message: Message): Promise<Traffic> {
    if (!this.isOpen || !this.line) throw this.notConnected();
    return this.line.send(message);
  }
}
