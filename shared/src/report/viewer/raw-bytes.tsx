import { useRef } from "react";
import { bytesOf } from "../bytes.ts";
import { plural, printable } from "../wording.ts";
import { useViewer } from "./context.ts";
import { Choice, eachOf, Section, useLimit } from "./controls.tsx";
import { hexDump } from "./format.ts";
import { useSize } from "./hooks.ts";

const FIRST_BYTES = 4096;
/** The pixels that a line of sixteen bytes needs. */
const WIDE_DUMP = 560;
const SOH = "\x01";

/** UTF-8 where it is that; otherwise each byte beyond ASCII as an escape, since the encoding is unknown. */
function readable(bytes: string): string {
  try {
    return printable(new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytesOf(bytes)));
  } catch {
    return printable(bytes).replace(/[\xa0-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
  }
}

function RawText({ raw }: { raw: string }) {
  const fields = raw.split(SOH);
  return eachOf(fields, (field, index) => (
    <>
      {readable(field)}
      {index < fields.length - 1 && <span className="separator">|</span>}
      <wbr />
    </>
  ));
}

export function RawBytes({ raw }: { raw: string }) {
  const asHex = useViewer().route.raw === "hex";
  const [limit, more] = useLimit(raw.length, FIRST_BYTES, "bytes");
  const box = useRef<HTMLPreElement>(null);
  const bytesPerLine = useSize(box).width < WIDE_DUMP ? 8 : 16;
  const shown = raw.slice(0, limit);
  return (
    <Section
      title={
        <>
          Raw <span className="quiet">{plural(raw.length, "byte")}</span>
        </>
      }
      tools={
        <Choice
          label="Raw bytes as"
          name="raw"
          options={[
            ["", "Text"],
            ["hex", "Hex"],
          ]}
        />
      }
    >
      <pre ref={box} className="raw">
        {asHex ? hexDump(shown, bytesPerLine).join("\n") : <RawText raw={shown} />}
      </pre>
      {more}
    </Section>
  );
}
