import { runOptionsSchema } from "@tarpon/shared/contracts";
import { textFile } from "@tarpon/shared/files";
import { compileMatrix } from "@tarpon/shared/matrix";
import { onTestFinished } from "vitest";
import { freePort } from "../../../../../test-support/ports.ts";
import { runMatrix } from "../../../engine/index.ts";
import { Environment } from "../../../services/index.ts";
import { asText, CLIENT, dictionaries, SERVER } from "./services.ts";
import { TIME } from "./wire.ts";

export const clientConfig = (name, port, settings = {}) => ({
  name,
  type: "FIX-Client",
  settings: asText({ ...CLIENT, socketConnectPort: port, logoutTimeout: 1, ...settings }),
});

/** The services `client` and `server`. */
export async function clientAndServer(client = {}, server = {}) {
  const port = await freePort();
  const settings = asText({
    ...SERVER,
    socketAcceptPort: port,
    applicationClassName: "venue",
    logoutTimeout: 1,
    ...server,
  });
  return [{ name: "server", type: "FIX-Server", settings }, clientConfig("client", port, client)];
}

export const row = (action, cells = {}, service = "client") => ({
  "#action": action,
  "#service_name": service,
  ...cells,
});

export const ORDER_CELLS = {
  Symbol: "ACME",
  Side: "1",
  OrdType: "2",
  OrderQty: "100",
  Price: "10",
  TransactTime: TIME,
};

export const sendOrder = (ClOrdID, cells = {}, service = "client") =>
  row("send", { "#message_type": "NewOrderSingle", ClOrdID, ...ORDER_CELLS, ...cells }, service);

export const receive = (type, cells = {}, service = "client") =>
  row("receive", { "#message_type": type, "#timeout": "8000", ...cells }, service);

export function csvOf(rows) {
  const all = [{ "#action": "test case start" }, ...rows, { "#action": "test case end" }];
  const columns = [...new Set(all.flatMap(Object.keys))];
  const line = (cells) => cells.map((cell = "") => `"${`${cell}`.replaceAll('"', '""')}"`).join(",");
  return [columns, ...all.map((cells) => columns.map((column) => cells[column]))].map(line).join("\n");
}

/** Runs the rows as one case, going on after a failure. `failures` has the reason of each failed row. */
export async function runRows(services, rows, listeners = []) {
  const options = runOptionsSchema.parse({ continueOnFailed: true });
  const compilation = compileMatrix(textFile("test.csv", csvOf(rows)), { services, dictionaries, options });
  const environment = new Environment({ services, dictionaries });
  onTestFinished(() => environment.stopAll());
  const events = [];
  const keeper = { onEvent: (event) => events.push(event) };
  const summary = await runMatrix({ compilation, environment, options, listeners: [keeper, ...listeners] });
  if (summary.status !== "EXECUTED") throw new Error(JSON.stringify(summary.problems));
  const actions = events.flatMap(({ action }) => action ?? []);
  const messages = events.flatMap(({ message }) => message ?? []);
  const failures = actions.filter(({ status }) => status === "FAILED").map(({ reason }) => reason);
  return { actions, messages, failures };
}
