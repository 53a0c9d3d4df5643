import type { Message } from "@tarpon/shared/message";
import type { ServiceHost, Traffic } from "../../../services/service.ts";
import { resolveUdpPeer, type UdpPeer, UdpSocket } from "../../../transport/index.ts";
import type { Masking } from "../../../transport/masking.ts";
import type { BinaryCodec } from "../../binary/index.ts";
import type { Recorder } from "../recorder.ts";

export const nameOfPeer = ({ address, port }: UdpPeer) => `${address}:${port}`;

export interface RequestLineOptions {
  address: string;
  port: number;
  /** Absent, loopback for a server on loopback, and otherwise the system's choice. */
  networkInterface?: string;
  codec: BinaryCodec;
  recorder: Recorder;
  masking: Masking;
  answered(bytes: Buffer, peer: string): void;
}

/** A socket that talks to one request server. */
export class RequestLine {
  private constructor(
    private readonly options: RequestLineOptions,
    private readonly socket: UdpSocket,
    private readonly server: UdpPeer,
  ) {}

  static async open(options: RequestLineOptions, host: ServiceHost): Promise<RequestLine> {
    const { codec, recorder, masking, answered } = options;
    const server = await resolveUdpPeer(options.address, options.port, host);
    const networkInterface = options.networkInterface ?? (server.address.startsWith("127.") ? "127.0.0.1" : "0.0.0.0");
    const datagram = (bytes: Buffer, from: UdpPeer) => {
      const peer = nameOfPeer(from);
      if (from.address === server.address) return answered(bytes, peer);
      const reason = `The datagram is from ${peer}, and requests go to ${nameOfPeer(server)}.`;
      recorder.received(codec.unknown(bytes, reason), peer);
    };
    return new RequestLine(options, await UdpSocket.open({ networkInterface, masking, datagram }, host), server);
  }

  /** A request is its fields alone, with no header or length. */
  async send(message: Message): Promise<Traffic> {
    const { codec, recorder } = this.options;
    const bytes = codec.encode(message);
    await this.socket.send(bytes, this.server);
    return recorder.sent(codec.decode(codec.layout(message.name), bytes), nameOfPeer(this.server));
  }

  close(): Promise<void> {
    return this.socket.close();
  }
}
