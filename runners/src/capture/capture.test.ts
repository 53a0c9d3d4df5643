import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { networkInterfaces, tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { findProgram, has, hasVenue } from "../../../test-support/needs.ts";
import { startVenue } from "../../../test-support/quickfix-venue.ts";
import { clientAndServer, clientConfig, receive, row, sendOrder } from "../protocols/fix/testing/matrix.ts";
import { frame, pipes, soh, tagValue } from "../protocols/fix/testing/wire.ts";
import { hasOpenssl, selfSigned } from "../protocols/sql/testing/certificate.ts";
import { exampleScene, fileAt } from "../transport/testing/examples.ts";
import { environmentOf, rowOn, serviceConfig } from "../transport/testing/matrix.ts";
import { captureInFolder, captureInParts } from "./stores.ts";
import { dissect, packetsOf, runCapturing, storeInMemory, textOf } from "./testing/captures.ts";

const PASSWORD = "correct-horse";
const hasTshark = has("tshark", findProgram("tshark"));
const hasIpv6 = Object.values(networkInterfaces()).some((all) => all.some(({ address }) => address === "::1"));
const trade = (id, service = "client") => [
  sendOrder(id, {}, service),
  receive("ExecutionReport", { ClOrdID: id }, service),
];
const sentBy = (messages) => messages.filter(({ direction }) => direction === "sent");
const merged = (...files) => Buffer.concat(files.map((file, index) => file.subarray(index && 24)));

/** A peer outside the run. */
async function listen(onSocket) {
  const server = createServer((socket) => onSocket(socket.on("error", () => {}).setNoDelay()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return server.address().port;
}

const rawClient = (port, settings = {}) =>
  serviceConfig("raw", "TCPIPClientService", {
    host: "127.0.0.1",
    port,
    dictionaryName: "FIX_4_4",
    codecClassName: "FIXCodec",
    autoConnect: true,
    ...settings,
  });

describe.runIf(hasTshark)("tshark", () => {
  test.runIf(hasVenue())("decodes the report's FIX messages from a run against QuickFIX", async () => {
    const port = await startVenue();
    const rows = [...trade("A"), ...trade("B"), row("disconnectService")];
    const { file, messages } = await runCapturing(
      [clientConfig("client", port, { senderCompID: "CLIENT1", password: PASSWORD })],
      rows,
    );

    const fields = ["fix.MsgType", "fix.MsgSeqNum", "fix.SenderCompID", "fix.ClOrdID", "fix.SendingTime"];
    const others = ["fix.checksum_good", "fix.Password", "ip.dst", "tcp.dstport", "tcp.flags.fin", "frame.time_epoch"];
    const { packets, all, faults } = dissect(file, [...fields, ...others]);
    expect(faults).toEqual([]);
    expect(all("fix.MsgType")).toEqual(["A", "A", "D", "8", "D", "8", "5", "5"]);
    expect(fields.map(all)).toEqual(
      [35, 34, 49, 11, 52].map((tag) => messages.flatMap(({ raw }) => tagValue(raw, tag) ?? [])),
    );
    expect(all("fix.checksum_good").map((good) => /1|true/i.test(good))).toEqual(messages.map(() => true));
    expect(all("fix.Password")).toEqual(["*".repeat(PASSWORD.length)]);
    expect(packets[0]).toMatchObject({ "ip.dst": ["127.0.0.1"], "tcp.dstport": [`${port}`] });
    expect(all("tcp.flags.fin").filter((flag) => /1|true/i.test(flag))).toHaveLength(2);
    const logonAt = Number(packets[3]["frame.time_epoch"]) * 1e6;
    expect(logonAt).toBeLessThanOrEqual(messages[1].at);
    expect(logonAt).toBeGreaterThan(messages[0].at - 1e6);
  });

  test("finds no fault in the examples, and has each message of their reports once", async () => {
    const examples = {
      tcpip: "session.csv",
      ntg: "order.csv",
      soup: "nasdaq.csv",
      itch: "feed.csv",
      fast: "prices.csv",
    };
    const [files, decodeAs] = [[], []];
    for (const [folder, matrix] of Object.entries(examples)) {
      const { services, dictionaries } = await exampleScene(folder);
      const { file, messages, warnings } = await runCapturing(services, fileAt(folder, matrix), { dictionaries });
      expect(warnings).toEqual([]);
      const text = textOf(packetsOf(file));
      expect(text).not.toMatch(/sesame|demo-pass|demo {6}|exampl/);
      // A masked FAST field keeps its stop bit here.
      const count = (within, raw) => within.replaceAll("*\xaa", "**").split(raw).length - 1;
      const sent = sentBy(messages).filter(({ raw, to }) => raw.length > 8 && !/^\((lost|kept)/.test(to));
      // ITCH sends each message on two lines, and names both.
      const whole = sent.map(({ raw, to }) => raw.repeat(to.match(/:\d/g)?.length ?? 1)).join("");
      expect(sent.length).toBeGreaterThan(2);
      for (const { raw, name } of sent) expect(count(text, raw), `${folder} ${name}`).toBe(count(whole, raw));
      const portOf = (name) => services.find((service) => service.name === name).settings.port;
      if (folder === "soup")
        decodeAs.push(`tcp.port==${portOf("trader")},soupbintcp`, `udp.port==${portOf("feed")},moldudp64`);
      // tshark has no reader for these, and must not guess one by the port.
      else if (folder !== "tcpip") {
        for (const port of new Set(packetsOf(file).map(({ to }) => to)))
          decodeAs.push(`tcp.port==${port},data`, `udp.port==${port},data`);
      }
      files.push(file);
    }
    const { all, faults } = dissect(
      merged(...files),
      ["soupbintcp.password", "moldudp64.msgseq", "fix.MsgType"],
      decodeAs,
    );
    expect(faults).toEqual([]);
    expect(all("soupbintcp.password")).toEqual(["**********", "**********"]);
    expect(all("moldudp64.msgseq")).toContain("1");
    expect(all("fix.MsgType")).toContain("D");
  });

  test.runIf(hasIpv6)("follows IPv6, a large message and a connection that was up before the run", async () => {
    const services = await clientAndServer({ socketConnectHost: "::1" }, { socketAcceptAddress: "::1" });
    const { environment } = await runCapturing(services, trade("EARLIER"), { options: {} });
    const rows = [
      sendOrder("A", { Text: "x".repeat(30_000), EncodedText: "y".repeat(30_001), ClOrdLinkID: "z".repeat(30_000) }),
      trade("A")[1],
    ];
    const { file, messages } = await runCapturing(services, rows, { environment });

    expect(textOf(packetsOf(file))).toBe(
      sentBy(messages)
        .map(({ raw }) => raw)
        .join(""),
    );
    expect(packetsOf(file).filter(({ flags }) => flags)).toEqual([]);
    const { all, faults } = dissect(file, ["ipv6.src", "fix.MsgType"]);
    expect(faults).toEqual([]);
    expect(new Set(all("ipv6.src"))).toEqual(new Set(["::1"]));
    expect(all("fix.MsgType")).toEqual(["D", "8"]);
  });
});

describe("a capture", () => {
  test("has garbled bytes as they crossed, masks a quoted password, and shows a reset", async () => {
    const port = await listen((socket) =>
      socket.once("data", () => {
        socket.write(`\x00noise${frame(soh(`35=5|58=${PASSWORD} is wrong|`))}`);
        socket.once("data", () => socket.resetAndDestroy());
      }),
    );
    const rows = [
      rowOn("raw", "SendMessage", { BeginString: "FIX.4.4", MsgType: "A", Password: PASSWORD }),
      rowOn("raw", "WaitMessage", { "#timeout": "5000", MsgType: "5" }),
      rowOn("raw", "SendRawData", { RawData: "garbage\\u0001" }),
      rowOn("raw", "WaitDisconnect", { "#timeout": "5000" }),
    ];
    const { file } = await runCapturing([rawClient(port)], rows);

    expect(packetsOf(file).at(-1)).toMatchObject({ from: port, flags: "RST" });
    const stars = "*".repeat(PASSWORD.length);
    const received = textOf(packetsOf(file).filter(({ from }) => from === port));
    expect(received).toBe(`\x00noise${frame(soh(`35=5|58=${stars} is wrong|`))}`);
    expect(pipes(textOf(packetsOf(file).filter(({ to }) => to === port)))).toMatch(
      /\|554=\*{13}\|.*10=\d+\|garbage\|$/,
    );
  });

  test("that begins within a message has the whole of it, with its secret masked", async () => {
    const logon = frame(soh("35=A|554=only-the-peer-knows|"));
    const port = await listen((socket) => {
      socket.write(frame(soh("35=0|")) + logon.slice(0, 30));
      socket.once("data", () => socket.write(logon.slice(30)));
    });
    const services = [rawClient(port)];
    const { environment, traffic } = environmentOf(services);
    await environment.startAll();
    await vi.waitFor(() => expect(traffic).toHaveLength(1), 5000);
    const rows = [
      rowOn("raw", "SendRawData", { RawData: "go" }),
      rowOn("raw", "WaitMessage", { "#timeout": "5000", MsgType: "A" }),
    ];
    const { file } = await runCapturing(services, rows, { environment });
    expect(textOf(packetsOf(file).filter(({ from }) => from === port))).toBe(frame(soh(`35=A|554=${"*".repeat(19)}|`)));
  });

  test.runIf(hasOpenssl())("has TLS as plain text, and says so and what it leaves out", async () => {
    const { cert, key } = selfSigned();
    const services = [
      ...(await clientAndServer(
        { useSSL: true, sslVerify: false, password: PASSWORD },
        { useSSL: true, sslCertificate: cert, sslPrivateKey: key },
      )),
      serviceConfig("rest", "HTTP-Client", {
        URI: `http://127.0.0.1:${await listen(() => {})}`,
        dictionaryName: "FIX_4_4",
      }),
    ];
    const { file, warnings } = await runCapturing(services, trade("A"));
    const packets = packetsOf(file);
    expect(packets.filter(({ flags }) => flags === "SYN")).toHaveLength(2);
    expect(textOf(packets).match(/35=./g)).toEqual(["35=A", "35=A", "35=D", "35=8"]);
    expect(file.includes(PASSWORD)).toBe(false);
    expect(warnings).toEqual([
      'The traffic capture leaves out "rest": secrets in HTTP and WebSocket bytes cannot be masked surely.',
      expect.stringMatching(/^The traffic capture has the TLS connections of "\w+", "\w+" as plain text/),
    ]);
  });

  test("takes the services with performDump, unless the run says otherwise", async () => {
    const [server, client] = await clientAndServer({ performDump: true });
    const other = clientConfig("other", client.settings.socketConnectPort, { senderCompID: "OTHER" });
    const services = [server, client, other];
    const rows = [...trade("MINE"), ...trade("THEIRS", "other")];
    const { file, environment, warnings } = await runCapturing(services, rows, { options: {} });
    expect(warnings).toEqual([]);
    expect(textOf(packetsOf(file)).match(/(?<=.11=)[A-Z]+/g)).toEqual(["MINE", "MINE"]);
    const refused = await runCapturing(services, trade("LATER"), { environment, options: { capture: false } });
    expect(refused.file).toHaveLength(0);
    expect([...environment.get("client").taps.open]).toMatchObject([{ watchers: [] }]);
  });

  test("of a run has nothing of the run beside it", async () => {
    const [server, client] = await clientAndServer();
    const services = [
      server,
      client,
      clientConfig("other", client.settings.socketConnectPort, { senderCompID: "OTHER" }),
    ];
    const { environment } = environmentOf(services);
    await environment.startAll();
    const runs = await Promise.all(
      ["client", "other"].map((name) => runCapturing(services, trade(name, name), { environment, services: [name] })),
    );
    expect(runs.map(({ file }) => textOf(packetsOf(file)).match(/(?<=.11=)[a-z]+/g))).toEqual([
      ["client", "client"],
      ["other", "other"],
    ]);
  });

  test("stops at its limit or when it cannot be stored, and the run goes on", async () => {
    const services = await clientAndServer();
    const rows = ["A", "B", "C"].flatMap((id) => trade(id));
    const { file, warnings, environment } = await runCapturing(services, rows, { store: storeInMemory(1024) });
    expect(file.length).toBeLessThanOrEqual(1024);
    expect(textOf(packetsOf(file))).toContain("11=A");
    expect(warnings).toEqual([expect.stringMatching(/lacks what crossed from .* UTC on\. It has reached its limit/)]);

    const store = captureInFolder("/no/such/folder");
    const unstored = await runCapturing(services, trade("D"), { environment, store });
    expect(unstored.warnings).toEqual([expect.stringMatching(/^The traffic capture lacks .*ENOENT/)]);
  });

  test("is on the disk, in whole packets, while the run goes on", async () => {
    const folder = mkdtempSync(join(tmpdir(), "tarpon-capture-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const written = () => textOf(packetsOf(readFileSync(join(folder, "traffic.pcap"))));
    const beforeCases = () => vi.waitFor(() => expect(written().match(/35=A/g)).toHaveLength(2), 5000);
    await runCapturing(await clientAndServer(), trade("A"), { store: captureInFolder(folder), beforeCases });
    expect(written()).toContain("35=8");
  });
});

test("parts are stored in order as time passes, and none follows one that failed", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const stored = [];
  const store = captureInParts(async (name, bytes) => {
    if (name === "capture-3.bin") throw new Error("S3 is away");
    stored.push([name, bytes.length]);
  });
  store.write(Buffer.alloc(10));
  await vi.advanceTimersByTimeAsync(5000);
  expect(stored).toEqual([["capture-1.bin", 10]]);
  for (let part = 0; part < 3; part++) store.write(Buffer.alloc(2 ** 22));
  await expect(store.close()).rejects.toThrow("S3 is away");
  expect(stored.map(([name]) => name)).toEqual(["capture-1.bin", "capture-2.bin"]);
  expect(() => store.write(Buffer.alloc(1))).toThrow("S3 is away");
});
