// Failed receives, which are analysed, beside failed counts, which search the same messages and are not.
import { createServer } from "node:net";
import { runMatrix } from "@tarpon/runners/engine";
import { Environment } from "@tarpon/runners/services";
import { runOptionsSchema } from "@tarpon/shared/contracts";
import { DictionarySet } from "@tarpon/shared/dictionary";
import { textFile } from "@tarpon/shared/files";
import { compileMatrix } from "@tarpon/shared/matrix";
import { median, report } from "./support/measure.ts";

const FAILURES = 200;

const port = await new Promise<string>((resolve) => {
  const probe = createServer().listen(0, "127.0.0.1", () => {
    const found = `${(probe.address() as { port: number }).port}`;
    probe.close(() => resolve(found));
  });
});
const fix = { dictionaryName: "FIX_4_4", keepMessagesInMemory: "true" };
const client = { senderCompID: "C", targetCompID: "V", socketConnectHost: "127.0.0.1", socketConnectPort: port };
const services = [
  { name: "venue", type: "FIX-Server", settings: { ...fix, socketAcceptPort: port, applicationClassName: "venue" } },
  { name: "client", type: "FIX-Client", settings: { dictionaryName: "FIX_4_4", ...client } },
];
const dictionaries = new DictionarySet();
const environment = new Environment({ services, dictionaries });
const options = runOptionsSchema.parse({ continueOnFailed: true });

/** The median milliseconds of a failing row, in a case that has traded this many orders. */
async function millisOf(action: "receive" | "count", orders: number): Promise<number> {
  const csv = `#action,#reference,#service_name,#message_type,#timeout,#messages_count,ClOrdID,Symbol,Side,OrdType,OrderQty,Price,TransactTime
test case start
repeat,,,,,${orders}
send,order,client,NewOrderSingle,,,#{ClOrdID()},ACME,1,2,1,10,#{getDateTime()}
receive,,client,ExecutionReport,5000,,\${order.ClOrdID}
next
repeat,,,,,${FAILURES}
${action},,client,ExecutionReport,0,${action === "count" ? 1 : ""},\${order.ClOrdID},,,,,11
next
test case end`;
  const compilation = compileMatrix(textFile("bench.csv", csv), { services, dictionaries, options });
  const micros: number[] = [];
  const { problems } = await runMatrix({
    compilation,
    environment,
    options,
    listeners: [
      { onEvent: (event) => event.type === "action" && event.action.reason && micros.push(event.action.micros) },
    ],
  });
  if (micros.length !== FAILURES) throw new Error(JSON.stringify(problems));
  return median(micros) / 1000;
}

for (const orders of [5, 2000]) {
  await millisOf("receive", orders);
  const [analysed, plain] = [await millisOf("receive", orders), await millisOf("count", orders)];
  console.log(`After ${orders} orders: ${analysed.toFixed(2)} ms analysed, ${plain.toFixed(2)} ms not`);
  if (orders > 5) report("An analysed failure over a plain one", analysed / plain, { most: 2 });
}
await environment.stopAll();
