import { describe, expect, it } from "vitest";
import { hasVenue } from "../../../../test-support/needs.ts";
import { startVenue } from "../../../../test-support/quickfix-venue.ts";
import { clientConfig, ORDER_CELLS, receive, row, runRows, sendOrder } from "./testing/matrix.ts";

describe.runIf(hasVenue())("on QuickFIX C++", () => {
  it.each([
    ["FIX.4.2", "FIX_4_2", "1"],
    ["FIX.4.4", "FIX_4_4", "F"],
    ["FIXT.1.1", "FIX_5_0_SP2", "F"],
  ])(
    "%s orders trade, and both sides recover from gaps",
    { timeout: 120_000 },
    async (beginString, dictionaryName, ExecType) => {
      const port = await startVenue(beginString);
      const services = ["CLIENT1", "CLIENT2"].map((senderCompID, at) =>
        clientConfig(at ? "seller" : "client", port, { dictionaryName, senderCompID }),
      );
      const HandlInst = "1";
      const { failures, messages } = await runRows(services, [
        sendOrder("B", { HandlInst, Price: "10.25" }),
        receive("ExecutionReport", { ClOrdID: "B", OrdStatus: "NEW" }),
        sendOrder("S", { HandlInst, Side: "SELL", OrderQty: "40" }, "seller"),
        receive("ExecutionReport", { ClOrdID: "B", ExecType, LastPx: "10.25", LeavesQty: "60" }),
        receive("ExecutionReport", { ClOrdID: "S", OrdStatus: "FILLED", AvgPx: "10.25" }, "seller"),

        row("FIX_SetSeqNums", { NextSenderSeqNum: "20" }),
        sendOrder("AFTER_GAP", { HandlInst }),
        receive("ResendRequest", { BeginSeqNo: "3" }),
        receive("ExecutionReport", { ClOrdID: "AFTER_GAP" }),

        row("CleanMessages"),
        row("FIX_SetSeqNums", { NextTargetSeqNum: "2" }),
        row("sendDirty", { "#message_type": "NewOrderSingle", ...ORDER_CELLS, ClOrdID: "BAD", HandlInst, Side: "?" }),
        receive("Reject", { RefTagID: "54" }),
        row("CountMessages", { "#timeout": "1", "#messages_count": "3", PossDupFlag: "Y" }),
      ]);
      expect(failures).toEqual([]);
      expect(messages.flatMap(({ rejected }) => rejected ?? [])).toEqual([]);
    },
  );
});
