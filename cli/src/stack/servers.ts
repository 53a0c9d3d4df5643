import { once } from "node:events";
import type { IncomingMessage, RequestListener, Server, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

export const LOOPBACK = "127.0.0.1";

/** Longer than any client keeps an idle connection, so that none is closed under a request. */
const KEEP_ALIVE_MILLIS = 120_000;

/** Returns the server's URL. Port 0 takes any free one. */
export async function listenOnLoopback(server: Server, port = 0): Promise<string> {
  server.keepAliveTimeout = KEEP_ALIVE_MILLIS;
  await once(server.listen(port, LOOPBACK), "listening");
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`;
}

export function closeServer(server: Server): Promise<void> {
  return new Promise((closed) => {
    server.close(() => closed());
    server.closeAllConnections();
  });
}

export function refuse(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { "content-type": "text/plain; charset=utf-8", connection: "close" }).end(`${text}\n`);
}

export type Screen = (request: IncomingMessage, response: ServerResponse, pass: () => void) => void;

/** Puts `screen` in front of whatever answers the server's requests. */
export function screenRequests(server: Server, screen: Screen): void {
  const listeners = server.listeners("request") as RequestListener[];
  server.removeAllListeners("request").on("request", (request, response) =>
    screen(request, response, () => {
      for (const listener of listeners) listener(request, response);
    }),
  );
}
