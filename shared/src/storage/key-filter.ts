// A Bloom filter of a chunk's keys. Its hashes are part of the stored format.

/** With eight probes, about one search in 300 opens a chunk in vain. */
const BITS_PER_KEY = 12;
const PROBES = 8;
/** Beyond this a filter only grows less sharp. */
const MAX_FILTER_BYTES = 128 * 1024;

const [PLUS, MINUS, DOT, ZERO] = [43, 45, 46, 48];

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Passes over what may differ between two spellings of one number, as `Clues` asks. */
function hashOf(key: string): number {
  let [start, end] = [0, key.length];
  for (let code = key.charCodeAt(0); code === ZERO || code === PLUS || code === MINUS; ) code = key.charCodeAt(++start);
  while (end > start && (key.charCodeAt(end - 1) === ZERO || key.charCodeAt(end - 1) === DOT)) end--;
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return scramble(hash) | 1;
}

function bitOf(hash: number, probe: number, bits: number): number {
  return (scramble(hash + Math.imul(probe, 0x9e3779b9)) >>> 1) % bits;
}

export class KeyFilterBuilder {
  /** An open-addressed set: a `Set` takes twice as long. No hash is 0. */
  private hashes = new Int32Array(256);
  private count = 0;

  readonly add = (key: string): void => {
    this.insert(hashOf(key));
    if (this.count * 2 < this.hashes.length) return;
    const earlier = this.hashes;
    [this.hashes, this.count] = [new Int32Array(earlier.length * 4), 0];
    for (const hash of earlier) if (hash !== 0) this.insert(hash);
  };

  build(): Uint8Array {
    const filter = new Uint8Array(Math.min(MAX_FILTER_BYTES, 8 + Math.ceil((this.count * BITS_PER_KEY) / 8)));
    for (const hash of this.hashes) {
      for (let probe = 0; hash !== 0 && probe < PROBES; probe++) {
        const bit = bitOf(hash, probe, filter.length * 8);
        filter[bit >> 3] = (filter[bit >> 3] as number) | (1 << (bit & 7));
      }
    }
    return filter;
  }

  private insert(hash: number): void {
    const { hashes } = this;
    const mask = hashes.length - 1;
    let slot = (hash >>> 1) & mask;
    while (hashes[slot] !== 0 && hashes[slot] !== hash) slot = (slot + 1) & mask;
    if (hashes[slot] === 0) this.count++;
    hashes[slot] = hash;
  }
}

export function filterMayHold(filter: Uint8Array, key: string): boolean {
  const hash = hashOf(key);
  for (let probe = 0; probe < PROBES; probe++) {
    const bit = bitOf(hash, probe, filter.length * 8);
    if (!((filter[bit >> 3] as number) & (1 << (bit & 7)))) return false;
  }
  return true;
}
