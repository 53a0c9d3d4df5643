import { runOptionsSchema } from "@tarpon/shared/contracts";
import { DictionarySet } from "@tarpon/shared/dictionary";
import { textFile } from "@tarpon/shared/files";
import { compileMatrix } from "@tarpon/shared/matrix";
import { clientConfig, receive, row } from "../../../protocols/fix/testing/matrix.ts";
import { listenAsVenue } from "../../../protocols/fix/testing/peer.ts";
import { tagValue } from "../../../protocols/fix/testing/wire.ts";
import { csvOf, environmentOf } from "../../../transport/testing/matrix.ts";
import { runMatrix } from "../../index.ts";

const builtIn = new DictionarySet();

/** An ExecutionReport that acknowledges the order, but for the tags given. */
export function report(id, tags = {}) {
  const all = { 6: 0, 11: id, 14: 0, 17: `E${id}`, 37: `O${id}`, 39: 0, 44: 10, 54: 1, 55: "ACME", 150: 0, 151: 100 };
  const body = Object.entries({ ...all, ...tags }).filter(([, value]) => value !== undefined);
  return `35=8|${body.map(([tag, value]) => `${tag}=${value}|`).join("")}`;
}

/**
 * A FIX venue on a socket that answers each order with what `answer` returns, and each TestRequest with a Heartbeat.
 * `send` is for answers that the test times itself.
 */
export async function scriptedVenue(answer, settings = {}) {
  const listening = await listenAsVenue();
  let [peer, number] = [undefined, 1];
  const send = (...messages) => peer.send(...messages.map((fields) => fields.replace("|", `|34=${++number}|`)));
  const venue = { send, drop: () => peer.socket.destroy(), service: clientConfig("client", listening.port, settings) };
  void (async () => {
    peer = await listening.answerLogon();
    for (let raw = await peer.nextRaw(); !raw.startsWith("closed"); raw = await peer.nextRaw()) {
      const type = tagValue(raw, 35);
      if (type === "1") send(`35=0|112=${tagValue(raw, 112)}|`);
      else if (type === "5") send("35=5|");
      else if (/[A-Z]/.test(type)) send(...[answer(tagValue(raw, 11), (tag) => tagValue(raw, tag)) ?? []].flat());
    }
  })();
  return venue;
}

let probes = 0;

/** Rows that end once all that was sent before has been answered, so that no test depends on a timeout's length. */
export function settled(service = "client") {
  const TestReqID = `probe-${++probes}`;
  return [
    row("send", { "#message_type": "TestRequest", TestReqID }, service),
    receive("Heartbeat", { TestReqID }, service),
  ];
}

export const missed = (cells, type = "ExecutionReport", service = "client") =>
  receive(type, { "#timeout": "1", ...cells }, service);

/** Each list of rows is a case, whose first row is row 3 in the first. */
export async function runCases(services, cases, { dictionaries = builtIn, onEvent, ...request } = {}) {
  const [start, end] = ["start", "end"].map((edge) => ({ "#action": `test case ${edge}` }));
  const rows = cases.flatMap((each, at) => (at ? [end, { ...start, "#id": `T${at + 1}` }, ...each] : each));
  const options = runOptionsSchema.parse({});
  const compilation = compileMatrix(textFile("test.csv", csvOf(rows, { "#id": "T1" })), {
    services,
    dictionaries,
    options,
  });
  const { environment } = environmentOf(services, { dictionaries });
  const events = [];
  const keeper = {
    onEvent(event) {
      events.push(event);
      onEvent?.(event);
    },
  };
  const listeners = [keeper, ...(request.listeners ?? [])];
  const summary = await runMatrix({ compilation, environment, options, ...request, listeners });
  if (summary.status !== "EXECUTED") throw new Error(JSON.stringify(summary.problems));
  const causes = summary.cases.map(({ failure }) => failure?.cause);
  return {
    ...summary,
    events,
    causes,
    said: causes.map((cause) => cause && `${cause.kind}: ${cause.sentence}`),
    diagnoses: events.flatMap(({ action }) => action?.diagnosis ?? []),
    messages: events.flatMap(({ message }) => message ?? []),
  };
}
