import type { FoundMessage, Glossary } from "@tarpon/shared/contracts";
import type { PlainValue } from "@tarpon/shared/message";
import type { ColumnName, Subject } from "@tarpon/shared/query";
import { fieldsOf } from "../format.ts";

const MAX_SUBJECTS = 5000;
const MAX_VALUES = 50;
const MAX_VALUE_LENGTH = 100;
const MESSAGES_PER_LESSON = 300;

export interface KnownValue {
  text: string;
  /** An enum value's name. */
  label?: string;
}

/** What a query may usefully say: the words of the messages that the page has shown, then of their dictionaries. */
export class Vocabulary {
  private readonly ofFields = new Map<string, Set<string>>();
  private readonly ofColumns = new Map<string, Set<string>>([["msg_direction", new Set(["sent", "received"])]]);
  private readonly read = new WeakSet<FoundMessage>();
  private readonly dictionaries = new Map<string, { messages: string[]; fields: Map<string, KnownValue[]> }>();

  learnMessages(messages: readonly FoundMessage[]): void {
    for (const message of messages.slice(0, MESSAGES_PER_LESSON)) {
      if (this.read.has(message)) continue;
      this.read.add(message);
      const { name, from, to, service, namespace } = message;
      const columns: [ColumnName, string][] = [
        ["msg_name", name],
        ["from_service", from],
        ["to_service", to],
        ["msg_service", service],
        ["msg_namespace", namespace],
      ];
      for (const [column, text] of columns) note(this.ofColumns, column, text);
      this.learnValue("", fieldsOf(message));
    }
  }

  learnGlossary(dictionary: string, { messages, fields }: Glossary): void {
    if (this.dictionaries.has(dictionary)) return;
    this.dictionaries.set(dictionary, { messages, fields: new Map(fields.map(({ name, values }) => [name, values])) });
  }

  /** Those that were seen come first. */
  fields(): string[] {
    const declared = [...this.dictionaries.values()].flatMap(({ fields }) => [...fields.keys()]);
    return [...new Set([...[...this.ofFields.keys()].sort(), ...declared.sort()])];
  }

  values(subject: Subject): KnownValue[] {
    const name = "column" in subject ? subject.column : (subject.field.at(-1) ?? "");
    const seen = [...(("column" in subject ? this.ofColumns : this.ofFields).get(name) ?? [])];
    const declared = [...this.dictionaries.values()].flatMap(({ messages, fields }) => {
      if ("field" in subject) return fields.get(name) ?? [];
      return name === "msg_name" ? messages.map((text) => ({ text })) : [];
    });
    const all: KnownValue[] = [...seen.map((text) => ({ text })), ...declared];
    return [...new Map(all.map((value) => [value.text, value])).values()];
  }

  /** The name of an enum's value. */
  labelOf(dictionary: string, field: string, text: string): string | undefined {
    const values = this.dictionaries.get(dictionary)?.fields.get(field);
    return values?.find((value) => value.text === text)?.label;
  }

  private learnValue(name: string, value: PlainValue): void {
    if (typeof value === "string") note(this.ofFields, name, value);
    else if (Array.isArray(value)) for (const entry of value) this.learnValue(name, entry);
    else if (value) for (const [inner, its] of Object.entries(value)) this.learnValue(inner, its);
  }
}

function note(known: Map<string, Set<string>>, name: string, text: string): void {
  if (!known.has(name) && known.size < MAX_SUBJECTS) known.set(name, new Set());
  const values = known.get(name);
  if (values && values.size < MAX_VALUES && text.length <= MAX_VALUE_LENGTH) values.add(text);
}
