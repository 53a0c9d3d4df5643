// Messages laid out for compression. Each is a shape, which its like share, and texts, which go in a column for each
// field. Where raw bytes are `tag=value` pairs, a value that a field holds too is kept once.

/** A shape is a list of steps, each `column * STEP_KINDS + kind`. */
export const STEP_KINDS = 8;
export const TEXT = 0;
export const NULL = 1;
/** These two are followed by their contents, and then `END`. */
export const FIELDS = 2;
export const LIST = 3;
export const END = 4;
/** A pair of the raw bytes, whose column is named `tag=`. */
export const PAIR = 5;
/** As `PAIR`, but followed by the index of its value among the message's texts. */
export const SAME_PAIR = 6;
/** The raw bytes after the last pair. */
export const REST = 7;

export const SOH = "\x01";
/** What a step counts for in a message's size. */
export const STEP_SIZE = 4;

export const LABELS = ["service", "direction", "from", "to", "namespace", "name"] as const;

/** What is stored, as JSON. Times and ids are each the step from the one before. */
export interface Columns {
  times: number[];
  ids: number[];
  /** Each is the `LABELS`, the admin flag and the reason for rejection. */
  labels: (string | boolean | null)[][];
  labelsOf: number[];
  shapes: number[][];
  shapeOf: number[];
  names: string[];
  /** A 0 stands for the text before it. */
  texts: (string | 0)[][];
}
