import type { PlainValue } from "@tarpon/shared/message";

export interface FieldLine {
  /** Unique in the message. */
  key: string;
  /** A field's name, or an entry's place such as `[0]`. */
  name: string;
  /** As a query names it: without the places. */
  path: string[];
  depth: number;
  value: PlainValue;
}

/** Each field and entry, with what is in it unless `isFolded` says otherwise. */
export function* linesOf(
  value: PlainValue,
  isFolded: (key: string) => boolean,
  parent: Omit<FieldLine, "name" | "value"> = { key: "", path: [], depth: -1 },
): Iterable<FieldLine> {
  if (value === null || typeof value === "string") return;
  const isList = Array.isArray(value);
  for (const [name, inner] of Object.entries(value)) {
    const line = {
      key: `${parent.key}/${name.replaceAll("/", "//")}`,
      name: isList ? `[${name}]` : name,
      path: isList ? parent.path : [...parent.path, name],
      depth: parent.depth + 1,
      value: inner,
    };
    yield line;
    if (!isFolded(line.key)) yield* linesOf(inner, isFolded, line);
  }
}
