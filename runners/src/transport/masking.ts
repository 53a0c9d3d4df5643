// How a protocol tells a capture where the secrets are in its bytes.

export type Direction = "sent" | "received";

/** The part of a stream that a finder is asked about. */
export interface Stretch {
  bytes: Buffer;
  /** The finder has already judged what is before this. Some of that is here, for it to look back at. */
  from: number;
  /** `lull`: nothing has come for a while. `end`: nothing more will. */
  pace: "more" | "lull" | "end";
  hide(start: number, end: number): void;
}

/** Hides the secrets of one direction of a stream. Returns how far it could judge: it is asked about the rest again. */
export type Finder = (stretch: Stretch) => number;

export interface MaskedStretch {
  original: Buffer;
  masked: Buffer;
  /** The place in the stream of the first byte of both. */
  offset: number;
  from: number;
  to: number;
  isLast: boolean;
}

/** Changes what depends on the hidden bytes, such as a checksum. Returns how far it got. */
export type Mender = (stretch: MaskedStretch) => number;

/** What the run's services have in common, since one may send what only another knows for a secret. */
export interface SharedSecrets {
  readonly fixTags: ReadonlySet<number>;
  /** One character per byte. */
  addSpelling(bytes: string): void;
  /** For one that a finder came upon, as no record gives the fields of a garbled message. */
  learnPassword(text: string): void;
}

export interface Masking {
  /** Called between two reads or writes. Undefined when the protocol has no field for a secret. */
  finder(direction: Direction, secrets: SharedSecrets): Finder | undefined;
  mender?(): Mender;
  /** What has come of a message that is not whole yet, for a capture that begins now. */
  unread?(): Buffer;
  /** A row can send part of a message. */
  sendsFragments?: boolean;
  /** A delimiter ends each message, so bytes that end like the start of a secret are sure to have a sequel. */
  isDelimited?: boolean;
  /** The top bit of a byte ends a field. */
  hasStopBits?: boolean;
}

export const MASK_BYTE = "*".charCodeAt(0);
/** The secret fields whose values are also sought elsewhere. */
export const PASSWORD_FIELD = /passw|passphrase/i;

export interface Frames {
  headerBytes: number;
  /** The whole size of the frame that starts at `at`. Less than a header where none can. */
  sizeAt(bytes: Buffer, at: number): number;
  /** As a report stores it. The frame may be cut short. */
  masked(frame: Buffer): string;
}

/** For frames that state their own size. Where none can start, it tries the next byte. */
export function frameFinder({ headerBytes, sizeAt, masked }: Frames): Finder {
  return ({ bytes, from, pace, hide }) => {
    let at = from;
    while (at + headerBytes <= bytes.length) {
      const size = sizeAt(bytes, at);
      if (size < headerBytes) {
        at++;
        continue;
      }
      if (at + size > bytes.length && pace !== "end") break;
      const text = masked(bytes.subarray(at, at + size));
      for (let star = text.indexOf("*"); star >= 0; star = text.indexOf("*", star + 1)) hide(at + star, at + star + 1);
      at += size;
    }
    return pace === "end" ? bytes.length : at;
  };
}

export const wholeDatagram: Pick<Frames, "headerBytes" | "sizeAt"> = {
  headerBytes: 1,
  sizeAt: (bytes, at) => bytes.length - at,
};
