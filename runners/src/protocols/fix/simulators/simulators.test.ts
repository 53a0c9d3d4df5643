import { Big } from "@tarpon/shared/message";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loggedOnClient, message, order as newerOrder, startServer } from "../testing/services.ts";
import { TIME, tagValue } from "../testing/wire.ts";
import { OrderBook } from "./order-book.ts";

/** Up to FIX 4.3, HandlInst is required. */
const order = (id, fields = {}) => newerOrder(id, { HandlInst: "1", ...fields });

/** Its client validates, so an answer that the dictionary forbids never arrives. */
async function trader(port, settings = {}) {
  const { client, host } = await loggedOnClient(port, settings);
  let [seen, probes] = [host.crossings.length, 0];
  /** Sends, and gives the tags of each answer that has come since the last call. */
  const ask = async (messages, ...tags) => {
    const TestReqID = `probe${++probes}`;
    for (const each of [...[messages].flat(), message("TestRequest", { TestReqID })]) await client.send(each);
    await host.until(() => host.receivable().some(({ raw }) => tagValue(raw, 112) === TestReqID));
    const answers = host.crossings
      .slice(seen)
      .filter(({ direction, message }) => direction === "received" && message.code !== "0");
    seen = host.crossings.length;
    expect(host.rejections()).toEqual([]);
    return answers.map(({ raw }) => tags.map((tag) => tagValue(raw, tag) ?? "-").join(" "));
  };
  return Object.assign(ask, { client, host });
}

const simulated = async (applicationClassName, settings = {}) =>
  trader((await startServer({ applicationClassName, ...settings })).port, settings);
const cancel = (OrigClOrdID) =>
  message("OrderCancelRequest", { ClOrdID: "X", OrigClOrdID, Symbol: "ACME", Side: "1", TransactTime: TIME });

it("FIXTESTApplication acknowledges, and fills all but limit orders", async () => {
  const ask = await simulated("com.exactpro.sf.services.fix.FIXTESTApplication", { dictionaryName: "FIX_4_2" });
  const tags = [11, 37, 150, 39, 151, 14, 31, 58];
  expect(await ask(order("A", { Text: "hi" }), ...tags)).toEqual(["A 1 2 0 100 0 - hi"]);
  expect(await ask(order("B", { OrdType: "1" }), ...tags)).toEqual(["B 2 2 0 100 0 - -", "B 3 2 2 0 100 12.3 -"]);
  expect(await ask(order("C", { OrdType: "3" }), 35, 371, 373)).toEqual(["3 40 5"]);
  expect(await ask([order("D", { Side: "3" }), cancel("A")], 35)).toEqual([]);
});

it("FIXTESTApplication keeps to the ExecTypes of a dictionary that has no 2", async () => {
  expect(await (await simulated("FIXTESTApplication"))(order("A", { OrdType: "1" }), 150)).toEqual(["0", "F"]);
});

it("DemoServerApplication reports once, with ids from 2", async () => {
  const ask = await simulated("DemoServerApplication");
  expect(await ask(order("A", { SecurityID: "S" }), 11, 37, 17, 150, 39, 14, 151, 48)).toEqual(["A 2 2 0 0 0 100 S"]);
});

it("ServerApplication is silent, and echo returns orders", async () => {
  expect(await (await simulated("ServerApplication"))(order("A"), 35)).toEqual([]);
  expect(await (await simulated("echo"))([order("A"), cancel("A")], 35, 11)).toEqual(["D A", "j -"]);
});

describe("venue", () => {
  it("trades by price and then time, at the resting price", async () => {
    const { port } = await startServer({ applicationClassName: "venue" });
    const [buyer, seller] = [await trader(port), await trader(port, { senderCompID: "SELLER" })];
    const offer = (id, Price) => order(id, { Side: "2", Price });
    await seller([offer("S1", "10.5"), offer("S2", "10.1"), offer("S3", "10.10"), offer("S4", "12")]);
    expect(await buyer(order("B", { Price: "11", OrderQty: "350" }), 150, 39, 32, 31, 14, 151, 6)).toEqual([
      "0 0 - - 0 350 0",
      "F 1 100 10.1 100 250 10.1",
      "F 1 100 10.10 200 150 10.1",
      "F 1 100 10.5 300 50 10.23333333",
    ]);
    expect(await seller([], 11, 39)).toEqual(["S2 2", "S3 2", "S1 2"]);
    expect(await buyer([cancel("B"), cancel("B"), cancel("S4")], 35, 39, 102)).toEqual(["8 4 -", "9 4 0", "9 8 1"]);
    expect(await seller(offer("S5", "11"), 39)).toEqual(["0"]);
  });

  it("rejects what it cannot trade", async () => {
    const ask = await simulated("venue");
    expect(await ask([order("A", { OrderQty: "0" }), order("B", { OrdType: "1" })], 39, 58)).toEqual([
      "8 OrderQty must be positive",
      "8 Only limit orders with a Price are supported",
    ]);
  });

  it("keeps a fill for a client that is away", async () => {
    const { port } = await startServer({ applicationClassName: "venue" });
    const buyer = await trader(port, { resetSeqNumFlag: false });
    await buyer(order("B"));
    await buyer.client.disconnect(true);
    await (await trader(port, { senderCompID: "SELLER" }))(order("S", { Side: "2" }));
    await buyer.client.connect();
    await buyer.host.until(() => buyer.host.ids().length === 2);
    expect(await buyer([], 35, 43, 39)).toContain("8 Y 2");
  });

  it("matches as a sorted list would", () => {
    const holds = (prices) => {
      const book = new OrderBook();
      const bids = prices.map((price, id) => ({ id, buys: true, price: Big(price) }));
      for (const bid of bids) book.add(bid);
      for (const best of bids
        .filter(({ id }) => prices[id] >= 3)
        .sort((one, other) => prices[other.id] - prices[one.id])) {
        expect(book.matchFor({ buys: false, price: Big(3) })).toBe(best);
        book.remove(best);
      }
      expect(book.matchFor({ buys: false, price: Big(3) })).toBeUndefined();
    };
    fc.assert(fc.property(fc.array(fc.nat(9), { maxLength: 20 }), holds), { seed: 6 });
  });
});

describe.each(["FIX_4_0", "FIX_4_1", "FIX_4_2", "FIX_4_3", "FIX_5_0", "FIX_5_0_SP2"])("in %s", (dictionaryName) => {
  const older = dictionaryName < "FIX_4_2" ? { TransactTime: null } : {};
  it.each([
    ["venue", ["0", "0", "2", "2"]],
    ["FIXTESTApplication", ["0", "0"]],
    ["DemoServerApplication", ["0", "0"]],
  ])("%s gives valid reports", async (application, statuses) => {
    const orders = ["1", "2"].map((Side) => order(Side, { Side, ...older }));
    expect(await (await simulated(application, { dictionaryName }))(orders, 39)).toEqual(statuses);
  });
});
