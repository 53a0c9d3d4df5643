import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { frame } from "../../runners/src/protocols/fix/testing/wire.ts";

const TICK_MILLIS = 5;

let seed = 1;
/** Seeded, so that every run sends the same ids. */
function below(limit: number): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed % limit;
}

const randomId = () => (below(36 ** 5) + 36 ** 5).toString(36).slice(1).toUpperCase();
const INSTRUMENTS = Array.from({ length: 200 }, () => ({
  symbol: randomId(),
  isin: `GB00${randomId()}${below(900) + 100}`,
  pence: 500 + below(50_000),
}));
const timeNow = () => new Date().toISOString().replace(/-/g, "").replace("T", "-").slice(0, -1);

/** Each message has an order of its own, which is the worst case for compression and for the index. */
export const clOrdIdOf = (number: number) => `ALGO7-${(number * 7919).toString(36).toUpperCase()}-${number}`;

function executionReport(number: number, time: string): string {
  const { symbol, isin, pence } = INSTRUMENTS[below(INSTRUMENTS.length)] as (typeof INSTRUMENTS)[number];
  const [price, quantity] = [((pence + below(40)) / 100).toFixed(2), 100 * (1 + below(50))];
  const filled = 1 + below(quantity);
  return (
    `37=${randomId()}${randomId()}|11=${clOrdIdOf(number)}|453=2|448=FIRM${below(4)}|447=D|452=1|448=TRADER${below(30)}|447=D|452=11|` +
    `17=${randomId()}${randomId()}|150=F|39=1|1=ACC-${below(50)}|55=${symbol}|48=${isin}|22=4|54=${1 + below(2)}|38=${quantity}|40=2|44=${price}|` +
    `15=GBP|59=0|32=${filled}|31=${price}|151=${quantity - filled}|14=${filled}|6=${price}|60=${time}|`
  );
}

/** A venue on loopback that answers a Logon and then sends fills at a steady rate. It shares no code with the engine. */
export async function startDropCopy() {
  let [socket, sequence, bytes] = [undefined as Socket | undefined, 0, 0];
  const framed = (type: string, time: string, body: string) =>
    frame(`35=${type}|34=${++sequence}|49=VENUE|52=${time}|56=CLIENT|${body}`);
  const server = createServer((client) => {
    socket = client.on("error", () => {});
    client.once("data", () => client.write(framed("A", timeNow(), "98=0|108=300|141=Y|"), "latin1"));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    port: (server.address() as AddressInfo).port,
    bytesSent: () => bytes,
    /** It falls behind when the client does not read. */
    async send(total: number, perSecond: number): Promise<void> {
      const start = performance.now();
      for (let sent = 0; sent < total && socket; await sleep(TICK_MILLIS)) {
        const due = Math.min(total, sent + perSecond / 10, ((performance.now() - start) * perSecond) / 1000);
        let text = "";
        for (const time = timeNow(); sent < due; ) text += framed("8", time, executionReport(++sent, time));
        bytes += text.length;
        if (!socket.write(text, "latin1")) await once(socket, "drain");
      }
    },
    close() {
      socket?.destroy();
      server.close();
    },
  };
}
