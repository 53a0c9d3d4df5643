import { isIdField, valuesOf } from "@tarpon/shared/analysis";
import type { Dictionary } from "@tarpon/shared/dictionary";
import { type PlainFields, toPlainFields, toText } from "@tarpon/shared/message";
import type { Traffic } from "../../services/index.ts";

export type NamedValue = readonly [name: string, value: string];

export const shareAnId = (some: readonly NamedValue[], others: readonly NamedValue[]) =>
  some.some(([name, value]) => others.some((other) => other[0] === name && other[1] === value));

/** A field that quotes another message's id, as OrigClOrdID and BusinessRejectRefID do. */
const QUOTING = /^Orig|^Ref|RefID$/;

/** Also through a field that quotes. An OrderID of 1 and a ClOrdID of 1 have nothing to do with each other. */
export const shareAValue = (some: readonly NamedValue[], others: readonly NamedValue[]) =>
  some.some(([name, value]) =>
    others.some((other) => other[1] === value && (other[0] === name || QUOTING.test(name) || QUOTING.test(other[0]))),
  );

const MOST_IDS = 20;

/** A message of the run as the analysis reads it: masked, and decoded only if it is asked about. */
export class Seen {
  private decoded?: { fields: PlainFields; values: NamedValue[]; ids: NamedValue[] };

  constructor(
    readonly id: number,
    readonly service: string,
    readonly traffic: Traffic,
    readonly secrets: ReadonlySet<string>,
    private readonly dictionaries: ReadonlyMap<string, Dictionary>,
  ) {}

  get name(): string {
    return this.traffic.message.name || "message";
  }

  get fields(): PlainFields {
    return this.decode().fields;
  }

  get values(): readonly NamedValue[] {
    return this.decode().values;
  }

  get ids(): readonly NamedValue[] {
    return this.decode().ids;
  }

  value(field: string): string | undefined {
    return this.values.find(([name]) => name === field)?.[1];
  }

  /** The dictionary's name for an enum value. */
  label(field: string, value: string): string | undefined {
    const { dictionary } = this;
    const definition = dictionary?.messages.get(this.name)?.fields.get(field) ?? dictionary?.fields.get(field);
    return [...(definition?.values ?? [])].find(([, raw]) => toText(raw) === value)?.[0];
  }

  fieldWithTag(tag: string): string | undefined {
    return [...(this.dictionary?.fields.values() ?? [])].find(
      ({ attributes }) => toText(attributes.get("tag") ?? "") === tag,
    )?.name;
  }

  private get dictionary(): Dictionary | undefined {
    return [...this.dictionaries.values()].find(({ name }) => name === this.traffic.message.namespace);
  }

  private decode() {
    if (this.decoded) return this.decoded;
    const fields = this.traffic.plainFields?.() ?? toPlainFields(this.traffic.message, this.secrets);
    const values = valuesOf(fields);
    this.decoded = { fields, values, ids: values.filter(([name]) => isIdField(name)).slice(0, MOST_IDS) };
    return this.decoded;
  }
}
