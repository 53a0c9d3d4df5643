import { createServer, type RequestListener, type Server } from "node:http";
import { messageOf } from "@tarpon/shared/problems";
import { CommandError } from "../output.ts";
import { listenOnLoopback, refuse } from "./servers.ts";

export interface FrontDoor {
  server: Server;
  url: string;
  /** Until this is called, every request is told to come back. */
  open(answer: RequestListener): void;
}

/** A web page can point a name of its own at 127.0.0.1, and would then count as the portal's origin. */
export const isLoopbackHost = (host = "") => /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(host);

function explain(port: number, error: NodeJS.ErrnoException): never {
  const cause =
    error.code === "EADDRINUSE"
      ? `Port ${port} is in use, perhaps by another Tarpon server.`
      : `Cannot listen on port ${port}: ${messageOf(error)}.`;
  throw new CommandError(`${cause} Choose another with --port.`);
}

/** Takes the port before anything slow or lasting is done. */
export async function takePort(port: number): Promise<FrontDoor> {
  let answer: RequestListener = (_, response) => refuse(response, 503, "Tarpon is starting.");
  const server = createServer((request, response) => {
    if (isLoopbackHost(request.headers.host)) answer(request, response);
    else refuse(response, 403, "Tarpon answers only as 127.0.0.1 or localhost.");
  });
  const url = await listenOnLoopback(server, port).catch((error) => explain(port, error));
  return {
    server,
    url,
    open(listener) {
      answer = listener;
    },
  };
}
