const SCRATCH_BYTES = 16 * 1024;
const scratch = Buffer.allocUnsafeSlow(SCRATCH_BYTES);

/**
 * Wire text as bytes, which loops read several times faster than a string's characters. A zero follows the last one.
 * The result is good only until the next call.
 */
export function borrowBytes(raw: string): Buffer {
  const bytes = raw.length < SCRATCH_BYTES ? scratch : Buffer.allocUnsafeSlow(raw.length + 1);
  bytes[bytes.write(raw, 0, "latin1")] = 0;
  return bytes;
}
