import type { Row } from "./rows.ts";

/** The `DefineServiceName` rows of a file. The nearest one above a row counts, whatever block it is in. */
export class Aliases {
  private readonly definitions = new Map<string, Row[]>();

  /** Call in file order. */
  define(row: Row): void {
    const rows = this.definitions.get(row.reference);
    if (rows) rows.push(row);
    else this.definitions.set(row.reference, [row]);
  }

  /** What `text` stands for at `row`; failing that at the rows that included it, innermost last; else itself. */
  resolve(text: string, row: Row, includedBy: readonly Row[] = []): string {
    let definition = text.startsWith("%{") ? this.above(text, row) : undefined;
    if (!definition && includedBy.length && text.startsWith("%{")) {
      for (const include of includedBy) definition = this.above(text, include) ?? definition;
    }
    if (!definition) return text;
    // An alias may name another. Each hop goes up the file, so this ends.
    let target = text;
    while (definition) {
      target = definition.get("#service_name");
      definition = this.above(target, definition);
    }
    return target;
  }

  private above(alias: string, row: Row): Row | undefined {
    const rows = this.definitions.get(alias) ?? [];
    let low = 0;
    for (let high = rows.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((rows[middle] as Row).position < row.position) low = middle + 1;
      else high = middle;
    }
    return rows[low - 1];
  }
}
