// Just enough FIX for the injector, which shares no code with the product that it judges.

/** By tag, in wire order, without BeginString, BodyLength and CheckSum. The flows have no groups. */
export type Frame = Map<string, string>;

export const TAGS: Record<string, string> = {
  ClOrdID: "11",
  CumQty: "14",
  LastPx: "31",
  LastQty: "32",
  OrderID: "37",
  OrderQty: "38",
  OrdStatus: "39",
  OrigClOrdID: "41",
  Price: "44",
  Side: "54",
  Symbol: "55",
  Text: "58",
  CxlRejReason: "102",
  ExecType: "150",
  LeavesQty: "151",
};

const SOH = "\x01";
const TRAILER_LENGTH = `${SOH}10=000${SOH}`.length;

export const frameOf = (raw: string): Frame =>
  new Map(
    raw
      .split(SOH)
      .slice(2, -2)
      .map((field) => [field.slice(0, field.indexOf("=")), field.slice(field.indexOf("=") + 1)]),
  );

export function bytesOf(frame: Frame): string {
  const body = [...frame].map(([tag, value]) => `${tag}=${value}${SOH}`).join("");
  const message = `8=FIX.4.4${SOH}9=${body.length}${SOH}${body}`;
  const sum = Buffer.from(message, "latin1").reduce((total, byte) => total + byte, 0) % 256;
  return `${message}10=${String(sum).padStart(3, "0")}${SOH}`;
}

/** Takes a socket's chunks, and gives whole messages. */
export function framer(onFrame: (frame: Frame) => void): (chunk: Buffer) => void {
  let pending = "";
  return (chunk) => {
    pending += chunk.toString("latin1");
    for (;;) {
      const trailer = pending.indexOf(`${SOH}10=`);
      const end = trailer + TRAILER_LENGTH;
      if (trailer < 0 || end > pending.length) return;
      onFrame(frameOf(pending.slice(0, end)));
      pending = pending.slice(end);
    }
  };
}
