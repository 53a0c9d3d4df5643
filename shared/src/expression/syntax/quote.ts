/** What would end the literal, or be lost or changed on its way through a spreadsheet's cell. */
const UNSAFE = /["\\]|[^\p{L}\p{N}\p{P}\p{S} ]|(?<= ) |(?<=[$%#])\{/gu;

function escaped(text: string): string {
  if (text === '"' || text === "\\") return `\\${text}`;
  return text
    .split("")
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
    .join("");
}

/** The string literal that reads back as `text`. */
export const quoteString = (text: string) => `"${text.replace(UNSAFE, escaped)}"`;
