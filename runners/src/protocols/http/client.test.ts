import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import { textFile } from "@tarpon/shared/files";
import { describe, expect, onTestFinished, test } from "vitest";
import { projectRoot } from "../../../../test-support/needs.ts";
import { freePort } from "../../../../test-support/ports.ts";
import { exampleDictionaries, exampleServices } from "../../transport/testing/examples.ts";
import { runFile } from "../../transport/testing/matrix.ts";
import { dictionariesOf } from "./testing/dictionaries.ts";
import { act, count, part, receive, rejections, runnerFor, send } from "./testing/rows.ts";
import { httpServer } from "./testing/servers.ts";

const stub = ["Integer", { STUB: true }];
const dictionaries = dictionariesOf({
  Place: { $: { Method: "POST", Response: "Order" }, price: "BigDecimal", HTTPHeader: "Headers", RequestNumber: stub },
  Find: { $: { URI: "/o/{id}[?a={a}][&from={from}&to={to}]", Response: "Order" }, URI: "Key" },
  Key: { id: "String", a: "String[]", from: "LocalDateTime", to: ["LocalDate", { dateFormat: "dd/MM/yy" }] },
  Order: { id: "Long", price: "BigDecimal", HTTPHeader: "Headers", RequestNumber: stub },
  Headers: { X_Note: "String", left: ["Integer", { FieldName: "X-Rate-Left" }] },
  Created: { $: { ErrorCode: 201 }, id: "Long" },
  Error: { ResponseCode: "Integer" },
});
const run = runnerFor("HTTP-Client", dictionaries);
/** Waits for the reply that is on its way. */
const settle = act("disconnectService");

test("the example passes against its server", async () => {
  const folder = join(projectRoot, "examples/http");
  const server = spawn(process.execPath, [join(folder, "server.mjs"), "0"]);
  onTestFinished(() => server.kill());
  const [port] = /\d+$/m.exec((await once(server.stdout, "data"))[0]);
  const services = JSON.parse(JSON.stringify(await exampleServices("http")).replaceAll("9895", port));
  const { failures, messages, events } = await runFile(
    services,
    textFile("orders.csv", readFileSync(join(folder, "orders.csv"), "utf8")),
    { dictionaries: exampleDictionaries("http", ["venue-json.xml", "venue-soap.xml"]) },
  );
  expect(failures).toEqual([]);
  expect(messages.find(({ name }) => name === "Order").fields.orderId).toBe("9007199254740993");
  expect(JSON.stringify(events)).not.toContain("example-only");
});

describe("a request", () => {
  test("has the row's digits and headers, the service's headers and the server's cookies", async () => {
    const { URI, requests } = await httpServer(({ body }) => [
      200,
      body,
      { "x-rate-left": "7", "Set-Cookie": ["a=1; Path=/", "b=2; Path=/other", "c=3; Max-Age=0"] },
    ]);
    const price = "-12345678901234567890.1234567890";
    const { failures } = await run({ URI: `${URI}/api?v=1`, customHeaders: "X-Note=usual;Accept=a\\;q=1" }, [
      part("mine", { X_Note: "a: b" }),
      send("Place", { price, HTTPHeader: "[mine]", "#reference": "first" }),
      part("limits", { left: "x < 10" }),
      receive("Order", { price, HTTPHeader: "[limits]" }),
      send("Place", { "#template": "first", price: "2" }),
      send("Place"),
      settle,
    ]);
    expect(failures).toEqual([]);
    expect(requests).toMatchObject([
      { method: "POST", url: "/api?v=1", body: `{"price":${price}}`, headers: { "x-note": "a: b", accept: "a;q=1" } },
      { body: '{"price":2}', headers: { cookie: "a=1", "x-note": "a: b" } },
      { body: "{}", headers: { "x-note": "usual" } },
    ]);
    expect(new Set(requests.map(({ socket }) => socket)).size).toBe(1);
  });

  test("fills its URI with text that stays text, or is not sent", async () => {
    const { URI, requests } = await httpServer(() => [204]);
    const keys = [
      { id: "a/b?c#d é", a: '["x&y", "1,2"]' },
      { id: "1", from: "2025-01-31T09:30:00", to: "2025-02-01" },
      { a: '["x"]' },
      { id: ".." },
      { id: "1", from: "2025-01-31T00:00:00" },
    ];
    const { failures } = await run({ URI }, [
      ...keys.flatMap((key, at) => [part(`k${at}`, key), send("Find", { URI: `[k${at}]` })]),
      part("split", { X_Note: "a\r\nX-Admin: 1" }),
      send("Place", { HTTPHeader: "[split]" }),
      settle,
    ]);
    expect(requests.map(({ method, url, body }) => `${method} ${url}${body}`)).toEqual([
      "GET /o/a%2Fb%3Fc%23d%20%C3%A9?a=x%26y,1%2C2",
      "GET /o/1?from=2025-01-31T09%3A30%3A00Z&to=01%2F02%2F25",
    ]);
    expect(failures).toEqual(
      ["needs a value for id", "another resource", "URI.from is set, but would not be sent", "has a line break"].map(
        (words) => expect.stringContaining(words),
      ),
    );
  });

  test("goes where the router says, and a run does not start without a server", async () => {
    const { port, requests } = await httpServer(() => [204]);
    const route = () => ({ host: "127.0.0.1", port });
    await run({ URI: "http://venue.invalid" }, [send("Place"), receive("Order")], { route });
    expect(requests[0].headers.host).toBe("venue.invalid");
    const URI = `http://127.0.0.1:${await freePort()}`;
    await expect(run({ URI }, [send("Place")])).rejects.toThrow("the connection was refused");
  });

  test("fails its row when the server has gone", async () => {
    const { URI, server } = await httpServer(() => server.close() && [204, "", { Connection: "close" }]);
    const { failures, messages } = await run({ URI }, [send("Place"), send("Place")]);
    expect(failures).toEqual([expect.stringContaining("the connection was refused")]);
    expect(messages.map(({ name }) => name)).toEqual(["Place", "Order"]);
  });

  test("calls SOAP with its action, and reads a fault", async () => {
    const fault = "<s:Fault><faultcode>s:Client</faultcode><faultstring>Trop tôt</faultstring></s:Fault>";
    const xml = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${fault}</s:Body></s:Envelope>`;
    const type = { "Content-Type": "text/xml; charset=ISO-8859-1" };
    const { URI, requests } = await httpServer(() => [500, Buffer.from(xml, "latin1"), type]);
    const soap = dictionariesOf({
      Ask: { $: { SOAPAction: "urn:ask" }, id: "Long" },
      Failure: { $: { ErrorCode: 500 }, Fault: "Fault" },
      Fault: { faultcode: "String", faultstring: "String" },
    });
    const rows = [send("Ask", { id: 1 }), part("f", { faultstring: "Trop tôt" }), receive("Failure", { Fault: "[f]" })];
    expect((await runnerFor("SOAP-Client", soap)({ URI }, rows)).failures).toEqual([]);
    expect(requests).toMatchObject([{ method: "POST", headers: { soapaction: '"urn:ask"' } }]);
  });
});

describe("a reply", () => {
  test("is the message of its status, and a redirect is not followed", async () => {
    const answers = [
      [201, gzipSync('{"id":1}'), { "Content-Encoding": "gzip" }],
      [200, deflateSync('{"id":2}'), { "Content-Encoding": "deflate", Connection: "close" }],
      [307, "", { Location: "/elsewhere" }],
      [502, "<html>", { "Content-Type": "text/html" }],
      [202, '{"ResponseCode":500}'],
    ];
    const { URI, requests } = await httpServer(() => answers[requests.length - 1]);
    const errors = [307, 502, 202].map((ResponseCode) => receive("Error", { ResponseCode }));
    const rows = [...answers.map(() => send("Place")), receive("Created", { id: 1 }), receive("Order", { id: 2 })];
    expect((await run({ URI }, [...rows, ...errors, count("Order", 1)])).failures).toEqual([]);
    expect(requests.length).toBe(5);
  });

  test("bears its request's number, and is kept from the next case", async () => {
    const { promise: secondCase, listener } = caseStart(2);
    const { URI } = await httpServer(async ({ body }) => (await secondCase) && [200, body]);
    const result = await run(
      { URI },
      [
        send("Place", { price: 1 }),
        { "#action": "test case end" },
        { "#action": "test case start" },
        send("Place", { price: 2, "#reference": "a" }),
        send("Place", { price: 3 }),
        receive("Order", { price: 3, RequestNumber: "${a.RequestNumber} + 1" }),
        count("Order", 2),
      ],
      { listeners: [listener] },
    );
    expect([result.failures, rejections(result)]).toEqual([[], ["It answers a request of an earlier case."]]);
  });

  const raw = (text) => (request) => void request.socket.end(text);
  test.each([
    ["a wrong type", () => [200, '{"id":"1"}'], "id is a string"],
    ["an unknown key", () => [200, '{"id":1,"more":2}'], "more is not in the dictionary"],
    ["a wrong header", () => [200, "{}", { "X-Rate-Left": "many" }], "X-Rate-Left is no Integer"],
    ["HTML", () => [200, "<html>", { "Content-Type": "text/html" }], "This is not JSON"],
    ["bad UTF-8", () => [200, Buffer.from([0x22, 0xff, 0x22])], "not valid UTF-8"],
    ["a long body", () => [200, `{}${" ".repeat(999)}`], "over maxHTTPMessageSize, 1000 bytes"],
    ["a bomb", () => [200, gzipSync(" ".repeat(99_999)), { "Content-Encoding": "gzip" }], "over maxHTTPMessageSize"],
    ["bad gzip", () => [200, "{}", { "Content-Encoding": "gzip" }], "not valid gzip"],
    ["long headers", () => [200, "{}", { Long: "a".repeat(70_000) }], "Header overflow"],
    ["a short body", raw("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n{}"), "The reply was cut short"],
    ["no HTTP", raw("8=FIX.4.4"), "not valid HTTP"],
    ["a hang-up", raw(""), "No reply came: the connection was closed. The request was not sent again."],
    ["silence", () => {}, "requestTimeout, 250 ms, ran out", 250],
  ])("with %s is stored, and neither a receive nor a count passes", async (_what, answer, reason, timeout) => {
    const { URI, requests } = await httpServer(answer);
    const rows = [send("Place"), settle, receive("Order", { "#timeout": 1 }), count("Order", 0)];
    const result = await run({ URI, maxHTTPMessageSize: 1000, requestTimeout: timeout ?? 8000 }, rows);
    expect(rejections(result)).toEqual([expect.stringContaining(reason)]);
    expect(result.failures).toEqual([expect.stringContaining(reason), expect.stringContaining(reason)]);
    expect(requests.length).toBe(1);
  });

  test("that nothing asked for is not taken for the next request's", async () => {
    const forged = 'HTTP/1.1 200 OK\r\nContent-Length: 8\r\n\r\n{"id":9}';
    const { URI, requests } = await httpServer(() => [200, `{"id":${requests.length}}`]);
    const onEvent = ({ message }) => message?.fields.id === "1" && requests[0].socket.write(forged);
    const rows = [send("Place"), act("isDisconnectedService"), send("Place"), receive("Order", { id: 2 })];
    const result = await run({ URI }, rows, { listeners: [{ onEvent }] });
    expect([result.failures, rejections(result)]).toEqual([[], [expect.stringContaining("no request was waiting")]]);
  });

  test("is awaited by a stop, and an idle connection is closed", async () => {
    const { URI } = await httpServer(() => [200, '{"id":1}']);
    const idle = await run({ URI, idleTimeout: 10 }, [act("isDisconnectedService"), send("Place"), act("stopService")]);
    expect([idle.failures, idle.messages.at(-1).fields.id]).toEqual([[], "1"]);
  });
});

function caseStart(order) {
  let [seen, resolve] = [0, undefined];
  const promise = new Promise((done) => (resolve = done));
  return { promise, listener: { onEvent: ({ type }) => type === "caseStarted" && ++seen === order && resolve(true) } };
}
