import { describe, expect, it, onTestFinished, vi } from "vitest";
import { dialAs, logOnAs } from "./testing/peer.ts";
import { message, startServer } from "./testing/services.ts";
import { frame, ORDER, withHeader } from "./testing/wire.ts";

const LOGON = "35=A|34=1|98=0|108=30|";
const news = (Headline, header = {}) => message("News", { Headline, header });

describe("two clients", () => {
  it("share no numbers, gaps, kept messages or half-read bytes", async () => {
    const { port, server } = await startServer({ applicationClassName: "echo" });
    const [one, two] = [await logOnAs(port, "ONE"), await logOnAs(port, "TWO")];
    const split = one.framed(`35=D|34=2|11=A|${ORDER}`);
    one.write(split.slice(0, 40));
    two.send("35=0|34=9|");
    expect(await two.next()).toBe("35=2|34=2|7=2|16=0|");
    one.write(split.slice(40));
    expect(await one.next()).toBe(`35=D|34=2|11=A|${ORDER}`);
    two.send("35=2|34=10|7=1|16=0|", "35=5|34=11|");
    expect([await two.next(), await two.next()]).toEqual(["35=4|34=1|43=Y|36=3|123=Y|", "35=5|34=3|"]);
    expect(await server.sequenceNumbersWith("ONE")).toEqual({ peer: "ONE", nextToSend: 3, nextExpected: 3 });
    expect(server.connected).toBe(true);
  });

  it("both get a row's message, unless its header names one", async () => {
    const { port, server } = await startServer();
    await expect(server.send(news("none"))).rejects.toThrow("Nothing was sent: no client is logged on to test.");
    const [one, two] = [await logOnAs(port, "ONE"), await logOnAs(port, "TWO")];
    await server.send(news("yours", { TargetCompID: "TWO" }));
    await server.send(news("all"));
    expect([await one.next(), await two.next(), await two.next()]).toEqual([
      "35=B|34=2|148=all|",
      "35=B|34=2|148=yours|",
      "35=B|34=3|148=all|",
    ]);
    await expect(server.send(news("", { TargetCompID: "THREE" }))).rejects.toThrow("THREE is not logged on");
    await expect(server.sequenceNumbersWith(undefined)).rejects.toThrow("Name one of the clients of test: ONE, TWO.");
  });

  it("cannot have one name: the second is turned away, and the first goes on", async () => {
    const { port, host } = await startServer();
    const first = await logOnAs(port);
    expect((await logOnAs(port, "CLIENT", `${LOGON}141=Y|`)).answer).toBe("closed");
    first.send("35=1|34=2|112=x|");
    expect(await first.next()).toBe("35=0|34=2|112=x|");
    expect(host.rejections()).toEqual(["CLIENT is already logged on."]);
  });
});

describe("a Logon", () => {
  it.each([
    [{}, frame(withHeader(LOGON), "FIX.4.2"), "It speaks FIX.4.2, not FIX.4.4."],
    [{}, frame(withHeader("35=0|34=1|")), "Its first message is a Heartbeat, not a Logon."],
    [{}, "GET / HTTP/1.1\r\n\r\n", "Its first message is garbled."],
    [
      { checkCompIDs: true, senderCompID: "V", targetCompID: "A, B" },
      frame(withHeader(LOGON, "C", "V")),
      "from C to V, not from A, B to V",
    ],
    [{}, frame(withHeader("35=A|34=2|98=0|108=30|141=Y|")), "ResetSeqNumFlag(141)=Y needs MsgSeqNum(34)=1"],
  ])("is refused, with the reason on record: %#", async (settings, bytes, reason) => {
    const { port, host, server } = await startServer(settings);
    dialAs(port).write(bytes);
    await host.said(/^Refused/);
    expect([host.events.at(-1), server.connected]).toEqual([expect.stringContaining(reason), false]);
  });

  it("must come within logonTimeout", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => void vi.useRealTimers());
    const { port, host } = await startServer({ logonTimeout: 5 });
    const silent = dialAs(port);
    await logOnAs(port, "LATER");
    vi.setSystemTime(Date.now() + 5001);
    expect([await silent.next(), host.events.at(-1)]).toEqual([
      "closed",
      expect.stringContaining("no Logon within 5 s"),
    ]);
  });

  it("may have orders right behind it", async () => {
    const peer = dialAs((await startServer({ applicationClassName: "echo" })).port);
    peer.send(LOGON, `35=D|34=2|11=A|${ORDER}`);
    expect([await peer.next(), await peer.next()]).toEqual([LOGON, `35=D|34=2|11=A|${ORDER}`]);
  });

  it("gets defaultHeartbeatInterval when it names none", async () => {
    const { port } = await startServer({ defaultHeartbeatInterval: 45 });
    expect((await logOnAs(port, "CLIENT", "35=A|34=1|98=0|")).answer).toBe("35=A|34=1|98=0|108=45|");
  });

  it.each([
    [false, "35=5|34=3|58=MsgSeqNum too low, expecting 3 but received 1|"],
    [true, LOGON],
  ])("that starts again from 1, with resetOnLogon %s", async (resetOnLogon, answer) => {
    const { port } = await startServer({ resetOnLogon });
    const first = await logOnAs(port);
    first.send("35=5|34=2|");
    await first.next();
    expect((await logOnAs(port)).answer).toBe(answer);
  });
});

it("shows rows nothing without keepMessagesInMemory, and still stores it", async () => {
  const { port, host } = await startServer({ keepMessagesInMemory: false });
  await logOnAs(port);
  expect([host.receivable().length, host.crossings.length]).toEqual([0, 2]);
});

it("listens on loopback, and says when the port is taken", async () => {
  const { port, host } = await startServer();
  expect(host.events).toEqual([`Listening on 127.0.0.1:${port}.`]);
  await expect(startServer({ socketAcceptPort: port })).rejects.toThrow(
    `Cannot listen on 127.0.0.1:${port}: the port is in use.`,
  );
});

it.each([
  [false, "Logged out from CLIENT."],
  [true, "Logged out from CLIENT. CLIENT did not answer the Logout."],
])("stops with a Logout, and with forceDisconnectByDispose %s", async (forceDisconnectByDispose, ending) => {
  const { port, server, host } = await startServer({ forceDisconnectByDispose, logoutTimeout: 600 });
  const peer = await logOnAs(port);
  const stopped = server.stop();
  expect(await peer.next()).toBe("35=5|34=2|");
  if (!forceDisconnectByDispose) peer.send("35=5|34=2|");
  await stopped;
  expect(host.events.at(-1)).toBe(ending);
});
