import type { PlainFields, PlainValue } from "../message/plain.ts";
import type { MessageRecord } from "../report/model.ts";
import { type Columns, END, FIELDS, LIST, PAIR, REST, SOH, STEP_KINDS, STEP_SIZE, TEXT } from "./message-columns.ts";

function given<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error("The chunk's columns do not fit its shapes.");
  return value;
}

class ColumnReader {
  private readonly taken: number[];
  private readonly latestTexts: (string | undefined)[];
  private shape: number[] = [];
  private position = 0;
  private texts: string[] = [];

  constructor(
    private readonly columns: Columns,
    private room: number,
  ) {
    this.taken = columns.texts.map(() => 0);
    this.latestTexts = columns.texts.map(() => undefined);
  }

  message(index: number, previous: MessageRecord | undefined): MessageRecord {
    const { times, ids, labels, labelsOf, shapes, shapeOf } = this.columns;
    [this.shape, this.position, this.texts] = [given(shapes[given(shapeOf[index])]), 0, []];
    const [service, direction, from, to, namespace, name, admin, rejected] = given(labels[given(labelsOf[index])]);
    const [id, at] = [given(ids[index]) + (previous?.id ?? 0), given(times[index]) + (previous?.at ?? 0)];
    const [fields, raw] = [this.fields(), this.raw()];
    this.room -= raw.length + STEP_SIZE * this.shape.length;
    if (this.room < 0) throw new Error("The chunk holds more than any writer puts in one.");
    const message = { id, at, service, direction, from, to, admin, namespace, name, fields, raw };
    return (rejected === null ? message : { ...message, rejected }) as MessageRecord;
  }

  private step(): number {
    return given(this.shape[this.position++]);
  }

  private nameOf(step: number): string {
    return given(this.columns.names[Math.floor(step / STEP_KINDS)]);
  }

  private text(step: number): string {
    const column = Math.floor(step / STEP_KINDS);
    const stored = given(this.columns.texts[column]?.[(this.taken[column] as number)++]);
    if (stored !== 0) this.latestTexts[column] = stored;
    return given(this.latestTexts[column]);
  }

  private fields(): PlainFields {
    const fields: PlainFields = {};
    for (let step = this.step(); step !== END; step = this.step()) {
      const name = this.nameOf(step);
      const value = this.value(step);
      if (name === "__proto__") Object.defineProperty(fields, name, { value, enumerable: true });
      else fields[name] = value;
    }
    return fields;
  }

  private value(step: number): PlainValue {
    const kind = step % STEP_KINDS;
    if (kind === TEXT) {
      const text = this.text(step);
      this.texts.push(text);
      this.room -= text.length;
      return text;
    }
    if (kind !== LIST) return kind === FIELDS ? this.fields() : null;
    const entries: PlainValue[] = [];
    for (let inner = this.step(); inner !== END; inner = this.step()) entries.push(this.value(inner));
    return entries;
  }

  private raw(): string {
    let raw = "";
    let step = this.step();
    for (; step !== REST; step = this.step()) {
      raw += this.nameOf(step) + (step % STEP_KINDS === PAIR ? this.text(step) : given(this.texts[this.step()])) + SOH;
    }
    return raw + this.text(step);
  }
}

/** Throws for columns that no writer made, or whose messages' sizes together pass `mostSize`. */
export function* readColumns(columns: Columns, mostSize: number): Generator<MessageRecord> {
  const reader = new ColumnReader(columns, mostSize);
  let message: MessageRecord | undefined;
  for (const index of columns.times.keys()) {
    message = reader.message(index, message);
    yield message;
  }
}
