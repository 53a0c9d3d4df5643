import type { Instruction } from "@tarpon/shared/dictionary/fast";
import type { FastStreamSettings } from "@tarpon/shared/services";
import type { Direction, Finder, Masking, Stretch } from "../../transport/masking.ts";
import type { Context } from "./context.ts";
import { decodeMessage, SECRET_FIELDS } from "./decoder.ts";
import { MAX_BLOCK_BYTES } from "./receiver.ts";
import type { Schema, Shape } from "./schema.ts";
import { FastError, Reader, Truncated } from "./wire.ts";

const ABSENT = 0x80;

type Span = [start: number, end: number];

/** Notes the lengths and differences that come before a text, without which no reader could go on. */
class FramingReader extends Reader {
  readonly integers: Span[] = [];

  override integer(isSigned: boolean, nullable: boolean): bigint | null {
    const start = this.at;
    const value = super.integer(isSigned, nullable);
    this.integers.push([start, this.at]);
    return value;
  }
}

function hasSecret(instructions: readonly Instruction[], shape: Shape): boolean {
  return instructions.some((instruction) => {
    if (instruction.kind === "dynamic") return false;
    if (instruction.kind === "group" || instruction.kind === "sequence") {
      return hasSecret(instruction.instructions, shape.part(instruction));
    }
    return SECRET_FIELDS.has(shape.column(instruction.name)[0]);
  });
}

function hideSecret({ bytes, integers }: FramingReader, [start, end]: Span, hide: Stretch["hide"]): void {
  let from = start;
  // A number that ends the field is the secret itself.
  for (const [first, last] of integers) if (first === from && last < end) from = last;
  if (end - from > 1 || bytes[from] !== ABSENT) hide(from, end);
}

/** Reads the stream a second time, with previous values of its own. */
function secretFinder(schema: Schema, settings: FastStreamSettings, context: Context, resets: boolean): Finder {
  /** Returns where it ends. Throws Truncated only if it `mayWait`. */
  function message(bytes: Buffer, start: number, mayWait: boolean, hide: Stretch["hide"]): number {
    const reader = new FramingReader(bytes, start);
    context.begin();
    const { isTruncated, isWhole, secrets } = decodeMessage(schema, reader, context);
    if (isTruncated && mayWait) {
      context.undo();
      throw new Truncated();
    }
    for (const secret of secrets) hideSecret(reader, secret, hide);
    if (!isWhole) context.fallBehind();
    return isWhole ? reader.at : bytes.length;
  }

  function block(bytes: Buffer, start: number, mayWait: boolean, hide: Stretch["hide"]): number {
    const reader = new Reader(bytes, start);
    const size = Number(reader.integer(false, false));
    if (reader.at + size > bytes.length && mayWait) throw new Truncated();
    const whole = bytes.subarray(0, reader.at + size);
    for (let at = reader.at + settings.skipInitialByteAmount; at < whole.length; ) at = message(whole, at, false, hide);
    return whole.length;
  }

  return ({ bytes, from, pace, hide }) => {
    if (resets) context.reset();
    let at = from;
    try {
      while (at < bytes.length) {
        const mayWait = pace !== "end" && bytes.length - at <= MAX_BLOCK_BYTES + 10;
        at = settings.streamBlockEncoded
          ? block(bytes, at, mayWait, hide)
          : message(bytes, at + settings.skipInitialByteAmount, mayWait, hide);
      }
    } catch (error) {
      if (!(error instanceof FastError)) throw error;
      if (error instanceof Truncated && pace !== "end") return at;
    }
    return bytes.length;
  };
}

/** `contexts` are the live ones, since a capture may begin in the middle of a stream. */
export function fastMasking(
  schema: Schema,
  settings: FastStreamSettings & { resetContextAfterEachUdpPacket?: boolean },
  contexts: Partial<Record<Direction, Context>>,
): Masking {
  return {
    hasStopBits: true,
    finder(direction) {
      const context = contexts[direction]?.copy();
      const isNeeded = [...schema.byId.values()].some(({ template, shape }) => hasSecret(template.instructions, shape));
      if (!context || !isNeeded) return undefined;
      return secretFinder(schema, settings, context, settings.resetContextAfterEachUdpPacket ?? false);
    },
  };
}
