// Compiling a matrix, beside only parsing its CSV.
import { runOptionsSchema } from "@tarpon/shared/contracts";
import { DictionarySet } from "@tarpon/shared/dictionary";
import { compileMatrix } from "@tarpon/shared/matrix";
import Papa from "papaparse";
import { meanMillis, median, peakMegabytes, report } from "./support/measure.ts";
import { tradesMatrix } from "./support/trades-matrix.ts";

const matrixOf = (rowCount: number) => new TextEncoder().encode(tradesMatrix(rowCount));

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
