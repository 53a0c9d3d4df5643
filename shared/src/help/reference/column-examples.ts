import type { ExampleRows } from "../../matrix/action-declaration.ts";
import { check, onLoop, order, sendOrder } from "../../matrix/actions/examples.ts";
import type { SystemColumn } from "../../matrix/columns.ts";
import { inCase, STATEMENTS } from "./statements.ts";

type Cells = Record<string, string>;

const send = (cells: Cells) => order("send", { ClOrdID: "A1", ...cells });
const receive = (cells: Cells) => order("receive", { "#timeout": "1000", ClOrdID: "A1", ...cells });
const roundTrip = (cells: Cells, sent: Cells = {}) => [send(sent), receive(cells)];

const party = (id: string) => ({ "#reference": id.toLowerCase(), PartyID: id });
const twoParties = (expected: string, cells: Cells) => [
  party("DESK"),
  party("FIRM"),
  ...roundTrip({ NoPartyIDs: expected, ...cells }, { NoPartyIDs: "[desk, firm]" }),
];

/** Rows that show each column at work, on the services of the actions' examples. They run as tests. */
export const COLUMN_EXAMPLES: Record<SystemColumn, ExampleRows> = {
  "#action": inCase([sendOrder]),
  "#execute": [send({ "#execute": "y" }), send({ "#execute": "n" }), send({ "#execute": "o" })],
  "#comment": [{ "#comment": "y", "#action": "The venue wants a fresh id each day" }, send({})],
  "#id": inCase([send({ "#id": "order" })], { "#id": "T1" }),
  "#description": [sendOrder, receive({ "#description": '"The echo of " + ${o.ClOrdID}' })],
  "#reference": [sendOrder, receive({ ClOrdID: "${o.ClOrdID}" })],
  "#reference_to_filter": [...roundTrip({ "#reference_to_filter": "wanted" }), check('${wanted.ClOrdID} == "A1"')],
  "#template": [sendOrder, send({ "#template": "o", ClOrdID: "A2" }), receive({ ClOrdID: "A2", Side: "BUY" })],
  "#service_name": roundTrip({}),
  "#dictionary": [send({ "#dictionary": "FIX_4_4" })],
  "#message_type": [onLoop("send", { "#message_type": "OrderCancelRequest", ClOrdID: "A2", OrigClOrdID: "A1" })],
  "#timeout": roundTrip({ "#timeout": "2000" }),
  "#check_point": [
    send({ Price: "10" }),
    { "#action": "GetCheckPoint", "#reference": "here" },
    send({ Price: "11" }),
    receive({ "#check_point": "here", Price: "11" }),
  ],
  "#messages_count": [send({}), send({}), order("count", { "#timeout": "50", "#messages_count": "[1..3)" })],
  "#condition": STATEMENTS.if.example,
  "#continue_on_failed": [...roundTrip({ "#continue_on_failed": "y" }), send({ ClOrdID: "A2" })],
  "#add_to_report": roundTrip({}, { "#add_to_report": "n" }),
  "#fail_unexpected": roundTrip({ "#fail_unexpected": "Y", Side: "BUY" }, { Side: "BUY" }),
  "#check_groups_order": twoParties("[desk, firm]", { "#check_groups_order": "y" }),
  "#reorder_groups": twoParties("[firm, desk]", { "#reorder_groups": "y" }),
  "#key_fields": roundTrip({ "#key_fields": "ClOrdID", Side: "BUY" }, { Side: "BUY" }),
  "#fail_on_unexpected_message": inCase(roundTrip({}), { "#fail_on_unexpected_message": "y" }),
  "#fail_on_refused_message": inCase(roundTrip({}), { "#fail_on_refused_message": "y" }),
  "#outcome": [
    sendOrder,
    receive({ "#outcome": "side:sold", "#timeout": "50", Side: "SELL" }),
    receive({ "#outcome": "side:bought", "#timeout": "50", Side: "BUY" }),
  ],
  "#dependencies": [sendOrder, receive({ "#dependencies": "o" })],
  "#verifications_order": roundTrip({ "#verifications_order": "ClOrdID:PASSED", Side: "BUY" }, { Side: "BUY" }),
  "#static_type": STATEMENTS.SetStatic.example,
  "#static_value": STATEMENTS.SetStatic.example,
  "#is_static": [...inCase([{ ...sendOrder, "#is_static": "y" }]), ...inCase([check('%{o.ClOrdID} == "A1"')])],
  "#tag": [send({ "#tag": "entry" })],
  "#double_precision": roundTrip({ "#double_precision": "Price=0.01", Price: "10.25" }, { Price: "10.254" }),
  "#system_precision": roundTrip({ "#system_precision": "Price=0.05", Price: "*" }, { Price: "10.25" }),
  "#break_point": [send({ "#break_point": "y" })],
};
