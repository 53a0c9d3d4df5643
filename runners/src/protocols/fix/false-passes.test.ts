import { expect, test } from "vitest";
import { clientAndServer, row, runRows, sendOrder } from "./testing/matrix.ts";

test.each([
  ["server", {}, { keepMessagesInMemory: false }, "keepMessagesInMemory is off"],
  ["client", { performanceMode: true }, {}, "performanceMode is on"],
])("a count of 0 cannot pass on a %s that shows rows nothing", async (service, client, server, why) => {
  const none = { "#messages_count": "0" };
  const rows = [row("countApp", none, service), row("CountMessages", { ...none, "#timeout": "1" }, service)];
  const { failures } = await runRows(await clientAndServer(client, server), rows);
  expect(failures).toEqual(Array(2).fill(`"${service}" shows rows no messages: ${why}.`));
});

test("heartbeats go on while a runaway pattern works through the inbox", async () => {
  const rows = [
    ...Array.from({ length: 12 }, (_, index) => sendOrder(`${"a".repeat(40)}${index}`)),
    row("count", { "#message_type": "ExecutionReport", "#messages_count": "12", "#timeout": "300" }),
    row("receive", { "#message_type": "ExecutionReport", ClOrdID: "Regexp[(a+)+b]", "#timeout": "2500" }),
  ];
  const { actions, messages, failures } = await runRows(await clientAndServer({ heartBtInt: 1 }), rows);
  expect(failures.at(-1)).toContain("received no matching");
  const { at, micros } = actions.at(-1);
  const during = messages.filter((message) => message.at > at && message.at < at + micros).map(({ name }) => name);
  expect(during).toContain("Heartbeat");
  expect(during).not.toContain("Logout");
}, 120_000);
