import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { createServer as createTlsServer, type SecureContextOptions } from "node:tls";
import type { TlsSettings } from "@tarpon/shared/services";
import type { ServiceHost } from "../services/service.ts";
import { describeSocketError } from "./errors.ts";
import { acceptedSockets } from "./taps.ts";
import { serverTlsOptions } from "./tls.ts";

const MAX_CONNECTIONS = 1024;

export interface ListeningPlace {
  /** Loopback when absent. */
  address?: string;
  port: number;
}

/** Accepts TCP or TLS connections, and hands on each socket that is ready for use. */
export class Listener {
  private readonly tls: SecureContextOptions | undefined;
  /** With those whose TLS handshake is not through. */
  private readonly sockets = new Set<Socket>();
  private server: Server | undefined;

  constructor(
    private readonly place: ListeningPlace,
    private readonly settings: TlsSettings,
    private readonly host: ServiceHost,
    private readonly welcome: (socket: Socket) => void,
  ) {
    this.tls = serverTlsOptions(settings, host);
  }

  /** Once started, the one that it has. */
  get port(): number {
    return (this.server?.address() as AddressInfo | null)?.port ?? this.place.port;
  }

  async start(): Promise<void> {
    const { address = "127.0.0.1", port } = this.place;
    const server = this.tls ? this.secureServer(this.tls) : createServer(this.accept);
    server.maxConnections = MAX_CONNECTIONS;
    server.on("connection", (socket) => {
      this.sockets.add(socket);
      socket.once("close", () => this.sockets.delete(socket));
    });
    try {
      await once(server.listen(port, address), "listening");
    } catch (error) {
      throw new Error(`Cannot listen on ${address}:${port}: ${describeSocketError(error as Error)}.`, { cause: error });
    }
    server.on("error", (error) => this.warn(`Cannot accept a connection: ${describeSocketError(error)}.`));
    this.server = server;
    this.host.event("INFO", "INFO", `Listening on ${address}:${this.port}.`);
  }

  /** Accepts no more, lets `farewell` end the sessions, and drops what is left. */
  async stop(farewell: () => Promise<unknown>): Promise<void> {
    const { server } = this;
    this.server = undefined;
    const closed = server && new Promise((resolve) => server.close(resolve));
    await farewell();
    for (const socket of this.sockets) socket.destroy();
    await closed;
  }

  private readonly accept = (socket: Socket): void => {
    acceptedSockets.add(socket);
    this.welcome(socket);
  };

  private secureServer(tls: SecureContextOptions): Server {
    const requestCert = tls.ca !== undefined;
    const rejectUnauthorized = requestCert && this.settings.sslVerify;
    const options = { ...tls, requestCert, rejectUnauthorized, handshakeTimeout: 10_000 };
    return createTlsServer(options, this.accept).on("tlsClientError", (error, socket) => {
      const cause = socket.authorizationError
        ? `its certificate is not trusted (${socket.authorizationError})`
        : describeSocketError(error);
      this.warn(`Refused a TLS connection: ${cause}.`);
      socket.destroy();
    });
  }

  private warn(message: string): void {
    this.host.event("WARN", "INFO", message);
  }
}
