import type { PlainFields, PlainValue } from "../message/plain.ts";
import type { MessageRecord } from "../report/model.ts";
import {
  type Columns,
  END,
  FIELDS,
  LABELS,
  LIST,
  NULL,
  PAIR,
  REST,
  SAME_PAIR,
  SOH,
  STEP_KINDS,
  STEP_SIZE,
  TEXT,
} from "./message-columns.ts";

const REST_COLUMN = 0;
const [ZERO, NINE, EQUALS, SOH_CODE] = [48, 57, 61, SOH.charCodeAt(0)];
const MAX_TAG_DIGITS = 8;
/** Fields come in the order of their pairs, but some, such as times, are spelt differently. */
const TEXTS_SEARCHED = 4;

/** For texts this short, a loop is quicker than `startsWith`. */
function isSpeltAt(text: string, raw: string, start: number, end: number): boolean {
  if (text.length !== end - start) return false;
  for (let at = start; at < end; at++) if (raw.charCodeAt(at) !== text.charCodeAt(at - start)) return false;
  return true;
}

export class ColumnWriter {
  readonly columns: Columns = {
    ...{ times: [], ids: [], labels: [], labelsOf: [], shapes: [], shapeOf: [] },
    ...{ names: [""], texts: [[]] },
  };
  private readonly columnOf = new Map<string | number, number>();
  private readonly shapesByHash = new Map<number, number>();
  private readonly labelsByText = new Map<string, number>();
  private readonly latestTexts: (string | undefined)[] = [undefined];
  private previous?: Omit<MessageRecord, "fields" | "raw">;
  // The message in hand. Its lists are written over by the next, since making them anew costs more than filling them.
  private readonly steps: number[] = [];
  private readonly texts: string[] = [];
  private readonly homes: number[] = [];
  private stepCount = 0;
  private textCount = 0;
  private size = 0;

  /** Gives the message's size, about its characters, or else nothing if that passes `mostSize`. */
  add(message: MessageRecord, mostSize: number): number | undefined {
    const { names, texts } = this.columns;
    const columnsBefore = names.length;
    this.stepCount = this.textCount = 0;
    this.size = message.raw.length;
    this.takeFields(message.fields);
    this.takeRaw(message.raw);
    let size = this.size + STEP_SIZE * this.stepCount + (message.rejected?.length ?? 0);
    for (const label of LABELS) size += message[label].length;
    if (size <= mostSize) {
      this.commit(message);
      return size;
    }
    for (const [key, column] of this.columnOf) if (column >= columnsBefore) this.columnOf.delete(key);
    names.length = texts.length = this.latestTexts.length = columnsBefore;
    return undefined;
  }

  /** The columns that hold fields' values, and no raw bytes. */
  fieldTexts(): Columns["texts"] {
    return [...this.columnOf].flatMap(([key, column]) =>
      typeof key === "string" ? [this.columns.texts[column] ?? []] : [],
    );
  }

  private newColumn(key: string | number, name: string): number {
    this.columns.texts.push([]);
    this.latestTexts.push(undefined);
    this.columnOf.set(key, this.columns.names.length);
    return this.columns.names.push(name) - 1;
  }

  private step(step: number): void {
    this.steps[this.stepCount++] = step;
  }

  private takeText(kind: number, column: number, text: string): void {
    this.step(column * STEP_KINDS + kind);
    this.texts[this.textCount] = text;
    this.homes[this.textCount++] = column;
  }

  private takeFields(fields: PlainFields): void {
    for (const name in fields) {
      this.size += name.length;
      this.takeValue(this.columnOf.get(name) ?? this.newColumn(name, name), fields[name] ?? null);
    }
    this.step(END);
  }

  private takeValue(column: number, value: PlainValue): void {
    if (typeof value === "string") {
      this.size += value.length;
      this.takeText(TEXT, column, value);
    } else if (Array.isArray(value)) {
      this.step(column * STEP_KINDS + LIST);
      for (const entry of value) this.takeValue(column, entry);
      this.step(END);
    } else {
      this.step(column * STEP_KINDS + (value ? FIELDS : NULL));
      if (value) this.takeFields(value);
    }
  }

  private takeRaw(raw: string): void {
    const { texts } = this;
    const fieldCount = this.textCount;
    let [start, nextText] = [0, 0];
    for (;;) {
      // The leading 1 tells 08 from 8.
      let tag = 1;
      let at = start;
      let code = raw.charCodeAt(at);
      for (; code >= ZERO && code <= NINE && at - start < MAX_TAG_DIGITS; code = raw.charCodeAt(++at))
        tag = tag * 10 + code - ZERO;
      if (code !== EQUALS) break;
      let end = ++at;
      while (end < raw.length && raw.charCodeAt(end) !== SOH_CODE) end++;
      if (end === raw.length) break;
      const column = this.columnOf.get(tag) ?? this.newColumn(tag, raw.slice(start, at));
      const until = Math.min(fieldCount, nextText + TEXTS_SEARCHED);
      let same = nextText;
      while (same < until && !isSpeltAt(texts[same] as string, raw, at, end)) same++;
      if (same < until) {
        this.step(column * STEP_KINDS + SAME_PAIR);
        this.step(same);
        nextText = same + 1;
      } else this.takeText(PAIR, column, raw.slice(at, end));
      start = end + 1;
    }
    this.takeText(REST, REST_COLUMN, raw.slice(start));
  }

  private commit(message: MessageRecord): void {
    const { columns, texts, homes, latestTexts, previous } = this;
    for (let index = 0; index < this.textCount; index++) {
      const column = homes[index] as number;
      const text = texts[index] as string;
      const isRepeated = text === latestTexts[column];
      if (!isRepeated) latestTexts[column] = text;
      columns.texts[column]?.push(isRepeated ? 0 : text);
    }
    columns.times.push(message.at - (previous?.at ?? 0));
    columns.ids.push(message.id - (previous?.id ?? 0));
    columns.shapeOf.push(this.shapeNumber());
    columns.labelsOf.push(this.labelsNumber(message));
    this.previous = message;
  }

  private shapeNumber(): number {
    const { steps, stepCount, columns } = this;
    let hash = 0;
    for (let index = 0; index < stepCount; index++)
      hash = (Math.imul(hash, 31) + (steps[index] as number)) & 0x3fffffff;
    const known = this.shapesByHash.get(hash) ?? columns.shapes.length;
    const shape = columns.shapes[known];
    if (shape?.length === stepCount && shape.every((step, index) => step === steps[index])) return known;
    this.shapesByHash.set(hash, columns.shapes.length);
    return columns.shapes.push(steps.slice(0, stepCount)) - 1;
  }

  private labelsNumber(message: MessageRecord): number {
    const { previous, columns } = this;
    const isAsBefore = previous?.admin === message.admin && previous.rejected === message.rejected;
    if (isAsBefore && LABELS.every((label) => previous[label] === message[label])) return columns.labelsOf.at(-1) ?? 0;
    const labels = [...LABELS.map((label) => message[label]), message.admin, message.rejected ?? null];
    const text = JSON.stringify(labels);
    const number = this.labelsByText.get(text) ?? columns.labels.push(labels) - 1;
    this.labelsByText.set(text, number);
    return number;
  }
}
