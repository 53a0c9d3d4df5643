import { constants, deflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { rowOn, runRows } from "../../transport/testing/matrix.ts";
import { dictionaryOf, messageOf } from "../binary/testing/dictionary.ts";
import { compressedStream } from "./packet-stream.ts";
import { Packets } from "./packets.ts";
import { body, deleted, dictionaries, itch, little, packet, receive, started, until, venue } from "./testing/feed.ts";

const LOGIN = { doLoginOnStart: true, username: "DEMO", password: "opensesame" };

async function talkingTo(welcome, settings = {}) {
  const server = await venue(welcome);
  return { server, ...(await started([itch("replay", "TCP-Client", { ...server.settings, ...settings })])) };
}

function chunk(plain, { size = plain.length, ...options } = {}) {
  const packed = deflateSync(plain, options);
  return Buffer.concat([Buffer.from([0xde, 0xad]), little(size, 2), little(packed.length, 2), packed]);
}

test("it logs in, beats when idle, and stores no password", async () => {
  const refuse = (socket) => socket.write(packet(0, [body(2, "e")]));
  const { server, traffic, said } = await talkingTo(refuse, { ...LOGIN, sendHeartBeats: true, heartbeatTimeout: 1 });
  const expected = Buffer.concat([packet(1, [body(1, "DEMO  opensesame")]), packet(2)]);
  await until(() => server.bytes().length >= expected.length);
  expect(server.bytes().subarray(0, expected.length)).toEqual(expected);
  expect(traffic.map(({ raw }) => raw).join()).toMatch(/DEMO {2}\*{10}/);
  expect(said).toContainEqual(expect.stringContaining('refused the login: Status is 101 ("e")'));
});

test("a login that does not fit names its setting, and not the password", async () => {
  await expect(talkingTo(undefined, { ...LOGIN, username: "TOO-LONG" })).rejects.toThrow("username does not fit");
  await expect(talkingTo(undefined, { ...LOGIN, password: "open sesame now" })).rejects.toThrow(
    /^password(?!.*sesame)/,
  );
});

test("it reconnects and logs in again, and what it missed is a gap; a new start is no duplicate", async () => {
  const packets = [packet(1, [deleted(1)]), packet(4, [deleted(4)]), packet(4, [deleted(4)])];
  const welcome = (socket, index) => socket.once("data", () => socket[index < 2 ? "end" : "write"](packets[index]));
  const { seen, server } = await talkingTo(welcome, { ...LOGIN, reconnecting: true, reconnectingTimeout: 1 });
  await until(() => seen().length === 4);
  expect(seen()).toEqual(["OrderDeleted 1", expect.stringContaining("2 to 3"), "OrderDeleted 4", "OrderDeleted 4"]);
  expect(server.bytes()).toEqual(Buffer.concat(Array(3).fill(packet(1, [body(1, "DEMO  opensesame")]))));
});

test("replays may repeat and jump, but one that ends early leaves a gap", async () => {
  const replay = (first, count) => [
    packet(0, [body(4, [1], little(first, 4), little(count, 2), "A")]),
    packet(first, [deleted(first)]),
  ];
  const bytes = Buffer.concat([...replay(5, 1), packet(900), ...replay(5, 1), ...replay(50, 3)]);
  const { seen } = await talkingTo((socket) => socket.end(bytes));
  await until(() => seen().length >= 7);
  const others = seen().filter((each) => each !== "ReplayResponse");
  expect(others).toEqual(["OrderDeleted 5", "OrderDeleted 5", "OrderDeleted 50", expect.stringContaining("51 to 52")]);
});

test("a connection that ends within a packet gives up the whole messages in it", async () => {
  const { seen } = await talkingTo((socket) => socket.end(packet(1, [deleted(1), deleted(2)]).subarray(0, 25)));
  await until(() => seen().length === 3);
  expect(seen()).toEqual([
    expect.stringContaining("25 of its 36"),
    "OrderDeleted 1",
    expect.stringContaining("3 of its 14"),
  ]);
});

test("bad chunks are stored and passed over; a wrong delimiter ends the connection", async () => {
  const good = packet(1, [deleted(1)]);
  const bytes = [chunk(good, { size: 3 }), chunk(good).fill(7, 6), chunk(good), good];
  const { seen, said } = await talkingTo((socket) => socket.write(Buffer.concat(bytes)), { compressionUsed: true });
  await until(() => said.some((event) => event.includes("cannot be read")));
  expect(seen()).toEqual([
    "A compressed chunk does not unpack to the 3 bytes that it states.",
    expect.stringContaining("cannot be unpacked"),
    "OrderDeleted 1",
    "A compressed chunk starts with 1600, not DEAD: see compressionUsed.",
  ]);
});

test("packets come out whole, wherever the chunks and the reads divide them", () => {
  const piecesOf = (bytes, size) =>
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
  const comeOut = (counts, chunkSize, readSize, finishFlush) => {
    const packets = counts.map((count, at) => packet(at, Array(count).fill(deleted(at))));
    const wire = Buffer.concat(
      piecesOf(Buffer.concat(packets), chunkSize).map((plain) => chunk(plain, { finishFlush })),
    );
    const found = [];
    const stream = compressedStream(0xdead, {
      packet: (bytes) => found.push(bytes),
      garbled: (_, why) => found.push(why),
    });
    for (const read of piecesOf(wire, readSize)) stream.push(read);
    stream.end();
    expect(found).toEqual(packets);
  };
  const size = fc.integer({ min: 3, max: 90 });
  const flush = fc.constantFrom(constants.Z_FINISH, constants.Z_SYNC_FLUSH);
  fc.assert(fc.property(fc.array(fc.nat(3), { maxLength: 4 }), size, size, flush, comeOut), { seed: 9, numRuns: 40 });
});

test("a dictionary may have lengths of two bytes, and letters for codes", () => {
  const length = "Length Integer Type=UInt16 Length=2";
  const dictionary = dictionaryOf({
    "UnitHeader MessageType=256": [
      length,
      "MessageCount Short Type=UInt8 Length=1",
      "MarketDataGroup String Type=Alpha Length=1",
      "SequenceNumber Long Type=UInt32 Length=4",
    ],
    "News MessageType=78": [length, "MessageType Short Type=Byte Length=1", "Text String Type=Alpha Length=300"],
  });
  const packets = new Packets({}, { dictionary });
  const bytes = packets.write(messageOf("News", { Text: "Halt" }), { group: 66, sequence: 3 });
  expect(bytes).toEqual(packet(3, [little(303, 2), Buffer.from("NHalt".padEnd(301))], { count: 1, group: 66 }));
  const [news] = packets.read(bytes).messages;
  expect([news.fault, news.get("Text"), news.get("UHMarketDataGroup")]).toEqual([undefined, "Halt", "B"]);
});

test("the actions fail when the connection or the count is otherwise", async () => {
  const server = await venue((socket) => socket.once("data", () => socket.write(packet(1, [deleted(1)]))));
  const on = (action, cells = {}) => rowOn("replay", action, cells);
  const logOut = on("send", { "#message_type": "LogoutRequest" });
  const rows = [
    logOut,
    receive("replay", "OrderDeleted", { "#fail_unexpected": "N" }),
    on("ITCH_CountApplicationTotal", { "#timeout": 1, "#messages_count": 0 }),
    on("ITCH_IsDisconnected"),
    on("ITCH_WaitDisconnect", { "#timeout": 5 }),
    on("ITCH_Disconnect"),
    on("ITCH_IsConnected"),
    logOut,
  ];
  const { failures } = await runRows([itch("replay", "TCP-Client", server.settings)], rows, { dictionaries });
  expect(failures).toEqual(
    ["Counted 1", "still connected", "still connected after 5 ms", "closed from this side", "Nothing was sent"].map(
      (reason) => expect.stringContaining(reason),
    ),
  );
});

test.each([
  ["its own login is refused", "e", LOGIN, [expect.stringContaining("refused the login")]],
  ["its own login is accepted", "A", LOGIN, []],
  ["the matrix's login is refused", "e", {}, []],
])("a count of 0 after %s", async (_, status, settings, expected) => {
  const answer = (socket) => socket.once("data", () => socket.write(packet(0, [body(2, status)])));
  const server = await venue((socket, index) => (index > 0 || !settings.doLoginOnStart ? answer(socket) : undefined));
  const logIn = rowOn("replay", "send", { "#message_type": "LoginRequest", Username: "DEMO", Password: "wrong" });
  const rows = [
    // Connecting anew brings the answer to its own login within the case.
    ...(settings.doLoginOnStart ? [rowOn("replay", "ITCH_Disconnect"), rowOn("replay", "ITCH_Connect")] : [logIn]),
    receive("replay", "LoginResponse", { "#fail_unexpected": "N" }),
    rowOn("replay", "count", { "#message_type": "OrderDeleted", "#timeout": 1, "#messages_count": 0 }),
  ];
  const services = [itch("replay", "TCP-Client", { ...server.settings, ...settings })];
  expect((await runRows(services, rows, { dictionaries })).failures).toEqual(expected);
});
