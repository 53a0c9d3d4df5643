// Compiling a matrix, beside only parsing its CSV. Ids, references and prices differ from case to case, as real ones do.
import { runOptionsSchema } from "@tarpon/shared/contracts";
import { DictionarySet } from "@tarpon/shared/dictionary";
import { compileMatrix } from "@tarpon/shared/matrix";
import Papa from "papaparse";
import { meanMillis, median, peakMegabytes, report } from "./support/measure.ts";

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

function matrixOf(rowCount: number): Uint8Array {
  const rows = Array.from({ length: rowCount / 10 }, (_, n) => caseRows(n)).flat();
  return new TextEncoder().encode(Papa.unparse(rows, { columns: [...new Set(caseRows(0).flatMap(Object.keys))] }));
}

const context = {
  services: ["buyer", "seller"].map((name) => ({ name, type: "FIX-Client", settings: { dictionaryName: "FIX_4_4" } })),
  dictionaries: new DictionarySet(),
  options: runOptionsSchema.parse({}),
};

function compile(bytes: Uint8Array): void {
  const { program, problems } = compileMatrix({ name: "bench.csv", bytes }, context);
  if (!program || problems.length) throw new Error(JSON.stringify(problems.slice(0, 3)));
}

const parse = (bytes: Uint8Array) => Papa.parse(new TextDecoder().decode(bytes), { delimiter: "," });

const small = matrixOf(10_000);
// In batches, so that each kind of work pays for collecting its own garbage.
const rounds = Array.from({ length: 7 }, () => ({
  parsing: meanMillis(20, () => parse(small)),
  compiling: meanMillis(10, () => compile(small)),
}));
const [parsing, compiling] = [median(rounds.map((each) => each.parsing)), median(rounds.map((each) => each.compiling))];

const large = matrixOf(100_000);
compile(large);
const megabytes = peakMegabytes();
const compilingLarge = median(Array.from({ length: 5 }, () => meanMillis(1, () => compile(large))));

console.log(`10,000 rows: parsed in ${parsing.toFixed(1)} ms, compiled in ${compiling.toFixed(1)} ms`);
console.log(`100,000 rows: compiled in ${compilingLarge.toFixed(0)} ms`);
report("Compiling over parsing", compiling / parsing, { most: 5 });
report("100,000 rows over 10,000", compilingLarge / compiling, { most: 12 });
report("Peak memory, MB", megabytes, { most: 1024 });
