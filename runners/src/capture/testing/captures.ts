import { execFileSync } from "node:child_process";
import { runOptionsSchema } from "@tarpon/shared/contracts";
import { DictionarySet } from "@tarpon/shared/dictionary";
import { textFile } from "@tarpon/shared/files";
import { compileMatrix } from "@tarpon/shared/matrix";
import { runMatrix } from "../../engine/index.ts";
import { csvOf, environmentOf } from "../../transport/testing/matrix.ts";

export function storeInMemory(maxBytes?) {
  const written = [];
  return { maxBytes, write: (bytes) => void written.push(bytes), async close() {}, file: () => Buffer.concat(written) };
}

/** `matrix` is a file, or the rows of one case. */
export async function runCapturing(services, matrix, given = {}) {
  const { dictionaries = new DictionarySet(), store = storeInMemory(), options = { capture: true }, ...rest } = given;
  const environment = given.environment ?? environmentOf(services, { dictionaries }).environment;
  const parsed = runOptionsSchema.parse(options);
  const file = Array.isArray(matrix) ? textFile("test.csv", csvOf(matrix)) : matrix;
  const compilation = compileMatrix(file, { services, dictionaries, options: parsed });
  const messages = [];
  const listeners = [{ onEvent: ({ message }) => message && messages.push(message) }];
  const run = await runMatrix({ compilation, environment, options: parsed, listeners, captureStore: store, ...rest });
  const failures = run.cases.flatMap(({ failure }) => failure?.reason ?? []);
  if (run.status !== "EXECUTED" || failures.length) throw new Error(JSON.stringify([run.problems, failures]));
  return { file: store.file?.(), messages, warnings: run.problems.map(({ message }) => message), environment };
}

/** Reads a pcap file of IP packets. It shares no code with the writer, and throws if the file ends within a packet. */
export function packetsOf(file) {
  const packets = [];
  for (let at = 24; at < file.length; at += 16 + file.readUInt32LE(at + 8)) {
    const length = file.readUInt32LE(at + 8);
    if (at + 16 + length > file.length) throw new Error("The file ends within a packet.");
    const ip = file.subarray(at + 16, at + 16 + length);
    const [protocol, carried] = ip[0] >> 4 === 4 ? [ip[9], ip.subarray(20)] : [ip[6], ip.subarray(40)];
    const isTcp = protocol === 6;
    packets.push({
      at: file.readUInt32LE(at) * 1e6 + file.readUInt32LE(at + 4),
      from: carried.readUInt16BE(0),
      to: carried.readUInt16BE(2),
      flags: isTcp ? ["FIN", "SYN", "RST"].filter((_, bit) => carried[13] & (1 << bit)).join() : "UDP",
      text: carried.toString("latin1", isTcp ? 20 : 8),
    });
  }
  return packets;
}

export const textOf = (packets) => packets.map(({ text }) => text).join("");

const CHECKS = ["ip", "tcp", "udp"].flatMap((protocol) => ["-o", `${protocol}.check_checksum:TRUE`]);
const CHECKSUMS = ["ip", "tcp", "udp"].map((protocol) => `${protocol}.checksum.status`);
const FAULTS = ["tcp.analysis.flags", "_ws.malformed"];

/** The fields of each packet, as tshark reads them from the file. `faults` has the packets that it finds wrong. */
export function dissect(file, fields, decodeAs = []) {
  const wanted = [...fields, ...CHECKSUMS, ...FAULTS, "frame.number"].flatMap((field) => ["-e", field]);
  const options = [...CHECKS, ...decodeAs.flatMap((rule) => ["-d", rule]), "-T", "json", ...wanted];
  // Node gives a child a socket for its input, and tshark reads only a file or a pipe.
  const json = execFileSync("sh", ["-c", 'cat | tshark -n -r - "$@"', "sh", ...options], {
    input: file,
    stdio: "pipe",
  });
  const packets = JSON.parse(json.toString()).map(({ _source }) => _source.layers);
  const isGood = (packet) => {
    const statuses = CHECKSUMS.flatMap((field) => packet[field] ?? []);
    return statuses.length > 0 && statuses.every((status) => status === "1") && FAULTS.every((name) => !packet[name]);
  };
  const all = (field) => packets.flatMap((packet) => packet[field] ?? []);
  return { packets, all, faults: packets.filter((packet) => !isGood(packet)) };
}
