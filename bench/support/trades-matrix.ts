import Papa from "papaparse";

function caseRows(n: number): Record<string, string>[] {
  const price = (10 + (n % 5000) / 100).toFixed(2);
  const order = (service: string, reference: string, Side: string) => ({
    "#action": "send",
    "#reference": reference,
    "#service_name": service,
    "#message_type": "NewOrderSingle",
    ClOrdID: "#{ClOrdID()}",
    Symbol: `S${n}`,
    Side,
    OrdType: "2",
    OrderQty: String(100 + (n % 900)),
    Price: price,
    TransactTime: '#{TransactTime("")}',
    NoPartyIDs: `[party${n}]`,
  });
  const answer = (service: string, reference: string, cells: Record<string, string>) => ({
    "#action": "receive",
    "#service_name": service,
    "#message_type": "ExecutionReport",
    "#timeout": "2000",
    "#check_point": "start",
    ClOrdID: `\${${reference}.ClOrdID}`,
    Symbol: `S${n}`,
    OrderID: "*",
    ...cells,
  });
  const [buy, sell] = [`buy${n}`, `sell${n}`];
  return [
    { "#action": "test case start", "#id": `T${n}`, "#description": `A buy and a sell trade at ${price}` },
    { "#action": "GetCheckPoint", "#reference": "start" },
    { "#reference": `party${n}`, PartyID: `TRADER${n % 50}`, PartyRole: "11" },
    order("buyer", buy, "BUY"),
    answer("buyer", buy, { ExecType: "0", LeavesQty: `\${${buy}.OrderQty}` }),
    order("seller", sell, "SELL"),
    answer("seller", sell, { ExecType: "F", LastPx: price, LeavesQty: "0" }),
    answer("buyer", buy, { ExecType: "F", LastPx: `x <= \${${buy}.Price}`, LeavesQty: "0" }),
    { ...answer("buyer", buy, {}), "#action": "count", "#messages_count": "2" },
    { "#action": "test case end" },
  ];
}

/** CSV for the services `buyer` and `seller`. Ids, references and prices differ from case to case, as real ones do. */
export function tradesMatrix(rowCount: number, emptyColumns: string[] = []): string {
  const rows = Array.from({ length: rowCount / 10 }, (_, n) => caseRows(n)).flat();
  return Papa.unparse(rows, { columns: [...new Set(caseRows(0).flatMap(Object.keys)), ...emptyColumns] });
}
