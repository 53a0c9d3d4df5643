import { connect, isIP, type Socket } from "node:net";
import { checkServerIdentity, connect as connectTls, type SecureContextOptions } from "node:tls";
import type { FixClientSettings } from "@tarpon/shared/services";
import type { Router } from "../../../services/address-guard.ts";
import type { Codec } from "../codec/codec.ts";
import { Connection, type Receiver } from "./connection.ts";

const CONNECT_TIMEOUT_MS = 10_000;
const READ_BUFFER_BYTES = 64 * 1024;

/** Sailfish's files say 0.0.0.0 for this machine. */
export const hostOf = ({ socketConnectHost: host }: FixClientSettings) => (host === "0.0.0.0" ? "127.0.0.1" : host);

/** Calls `opened` once the connection, and any TLS handshake, is through. A failure shows as `receiver.closed`. */
export function dial(
  settings: FixClientSettings,
  route: Router,
  tls: SecureContextOptions | undefined,
  codec: Codec,
  receiver: Receiver,
  opened: () => void,
): Connection {
  const address = route(hostOf(settings), settings.socketConnectPort);
  let socket: Socket;
  if (tls) {
    const name = settings.sslServerName ?? hostOf(settings);
    const servername = isIP(name) ? undefined : name;
    socket = connectTls({
      ...tls,
      ...address,
      servername,
      rejectUnauthorized: settings.sslVerify,
      checkServerIdentity: (_host, certificate) => checkServerIdentity(name, certificate),
    });
  } else {
    // Reading into one buffer spares each message the stream's machinery and an allocation.
    const buffer = Buffer.allocUnsafeSlow(READ_BUFFER_BYTES);
    const callback = (length: number) => {
      connection.read(buffer, length);
      return true;
    };
    socket = connect({ ...address, onread: settings.receiveLimit ? undefined : { buffer, callback } });
  }
  const connection = new Connection(socket, codec, settings.receiveLimit, receiver);
  const timer = setTimeout(() => {
    socket.destroy(new Error(socket.connecting ? "the host does not answer" : "the TLS handshake gets no answer"));
  }, CONNECT_TIMEOUT_MS);
  socket.once("close", () => clearTimeout(timer));
  socket.once(tls ? "secureConnect" : "connect", () => {
    clearTimeout(timer);
    opened();
  });
  return connection;
}
