// Recording a log, beside compiling the matrix that comes of it.
import { runOptionsSchema } from "@tarpon/shared/contracts";
import { DictionarySet } from "@tarpon/shared/dictionary";
import { writeSheet } from "@tarpon/shared/files";
import { compileMatrix } from "@tarpon/shared/matrix";
import { recordLog } from "@tarpon/shared/record";
import { meanMillis, median, peakMegabytes, report } from "./support/measure.ts";

const services = ["BUYER", "SELLER"].map((name) => ({
  name: name.toLowerCase(),
  type: "FIX-Client",
  settings: { dictionaryName: "FIX_4_4", senderCompID: name, targetCompID: "VENUE" },
}));
const context = { services, dictionaries: new DictionarySet(), options: runOptionsSchema.parse({}) };

/** Trades of six lines each, a hundred at a time. */
function logOf(lineCount: number) {
  const lines: string[] = [];
  const add = (type: string, from: string, to: string, fields: string) => {
    const iso = new Date(Date.UTC(2025, 0, 31) + lines.length).toISOString();
    const time = iso.replace(/[-Z]/g, "").replace("T", "-");
    const body = `35=${type}|34=${lines.length + 1}|49=${from}|52=${time}|56=${to}|${fields}|60=${time}|`;
    const head = `8=FIX.4.4|9=${body.length}|${body}`.replaceAll("|", "\x01");
    const sum = Buffer.from(head).reduce((total, byte) => total + byte, 0) % 256;
    lines.push(`${time} : ${head}10=${String(sum).padStart(3, "0")}\x01`);
  };
  for (let first = 0; lines.length < lineCount; first += 100) {
    for (const stage of ["BUYER", "SELLER", "fills"]) {
      for (let trade = first; trade < first + 100; trade++) {
        for (const who of stage === "fills" ? ["BUYER", "SELLER"] : [stage]) {
          const order = `11=${who}${trade}|55=S${trade % 100}|54=${who === "BUYER" ? 1 : 2}|38=100|44=${10 + (trade % 7)}.25`;
          const state = stage === "fills" ? "150=F|39=2|14=100|151=0|6=10|31=10|32=100" : "150=0|39=0|14=0|151=100|6=0";
          if (stage !== "fills") add("D", who, "VENUE", `${order}|40=2`);
          add("8", "VENUE", who, `${order}|37=O${who}${trade}|17=E${lines.length}|${state}`);
        }
      }
    }
  }
  return { name: "bench.log", bytes: Buffer.from(lines.slice(0, lineCount).join("\n")) };
}

function record(log: ReturnType<typeof logOf>): Uint8Array {
  const { sheet, problems } = recordLog(log, context);
  if (!sheet || problems.length) throw new Error(JSON.stringify(problems.slice(0, 3)));
  return writeSheet(sheet, "csv").bytes;
}

const [small, large] = [logOf(10_000), logOf(100_000)];
const recordingSmall = median([1, 2, 3].map(() => meanMillis(1, () => record(small))));
const start = performance.now();
const bytes = record(large);
const [recording, megabytes] = [performance.now() - start, peakMegabytes()];
const compiling = meanMillis(1, () => compileMatrix({ name: "bench.csv", bytes }, context));

console.log(`100,000 lines, ${(large.bytes.length / 2 ** 20).toFixed(0)} MB: recorded in ${recording.toFixed(0)} ms`);
report("Recording over compiling its matrix", recording / compiling, { most: 5 });
report("100,000 lines over 10,000", recording / recordingSmall, { most: 15 });
report("Peak memory, MB", megabytes, { most: 1024 });
