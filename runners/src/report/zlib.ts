import { promisify } from "node:util";
import { constants, gunzip, gzip } from "node:zlib";
import type { Codec } from "@tarpon/shared/report";

const [gzipInPool, gunzipInPool] = [promisify(gzip), promisify(gunzip)];

// zlib returns to the main thread whenever its output chunk is full, and a busy run would keep it waiting there.
const chunkOf = (bytes: number) => Math.min(Math.max(Math.ceil(bytes), constants.Z_DEFAULT_CHUNK), 1 << 21);

/** Off the main thread, at the cheapest level: a report is repetitive enough to shrink well even so. */
export const fastGzip: Codec = (bytes) =>
  gzipInPool(bytes, { level: constants.Z_BEST_SPEED, chunkSize: chunkOf(bytes.length / 4) });

export const fastGunzip: Codec = (bytes) => gunzipInPool(bytes, { chunkSize: chunkOf(bytes.length * 24) });
