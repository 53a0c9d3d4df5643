import { quotedIfBlank } from "../difference.ts";
import { printable, printableLines } from "../wording.ts";
import { eachOf, useLimit } from "./controls.tsx";

const FIRST_CHARACTERS = 2000;

/** A sentence or a few lines of a user's text. */
export function Prose({ text, className = "" }: { text: string; className?: string }) {
  const [limit, more] = useLimit(text.length, FIRST_CHARACTERS, "characters");
  return (
    <p className={`prose ${className}`}>
      {printableLines(text.slice(0, limit)).join("\n")} {more}
    </p>
  );
}

/** A field's exact text, with the name of its enum value. Nothing that makes two values differ is left invisible. */
export function FieldValue({ text, label }: { text: string; label?: string }) {
  const [limit, more] = useLimit(text.length, FIRST_CHARACTERS, "characters");
  return (
    <>
      <code>{printable(quotedIfBlank(text.slice(0, limit)))}</code>
      {label && (
        <>
          {" "}
          <span className="enum" title={label}>
            {printable(label)}
          </span>
        </>
      )}
      {more}
    </>
  );
}

/** One rule for each level of nesting. */
export const Indent = ({ depth }: { depth: number }) =>
  eachOf(Array.from({ length: depth }), () => <span className="indent" />);
