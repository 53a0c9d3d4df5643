import { childNamed, type XmlElement } from "../files/xml.ts";
import { type ScalarType, tryParseScalar } from "../message/index.ts";
import { FIX_TYPES } from "./fix-types.ts";
import type { Constant, DictionarySource, Entry, Faults } from "./source.ts";
import { toIdentifier } from "./uri.ts";

const constant = (name: string, type: ScalarType, text: string): Constant => ({ name, type, text });
const entityType = (text: string) => constant("entity_type", "String", text);
const sectionOf = (root: XmlElement | undefined, name: string) => (root && childNamed(root, name)?.children) ?? [];
const attributeOf = (element: XmlElement, name: string) => element.attributes[name]?.trim() ?? "";
const nameOf = (element: XmlElement) => attributeOf(element, "name");
const isYes = (text: string) => /^(y|true)$/i.test(text);

function entryAt({ line, column }: XmlElement, kind: Entry["kind"], name: string, more: Partial<Entry>): Entry {
  return { kind, name, attributes: [], values: [], members: [], line, column, ...more };
}

/** FIXT.1.1: the header, the trailer and the session messages that FIX 5 dictionaries leave out. */
export const isTransport = (root: XmlElement) =>
  attributeOf(root, "type").toUpperCase() === "FIXT" || attributeOf(root, "major") === "1";

export const needsTransport = (root: XmlElement) => attributeOf(root, "major") === "5";

/** `FIX_4_4`, `FIX_5_0_SP2`. */
export function versionOf(root: XmlElement): string | undefined {
  if (isTransport(root)) return "FIX_5_0";
  const version = `FIX_${attributeOf(root, "major")}_${attributeOf(root, "minor")}`;
  if (!/^FIX_(4_[0-4]|5_0)$/.test(version)) return undefined;
  const servicePack = Number(attributeOf(root, "servicepack"));
  return servicePack > 0 ? `${version}_SP${servicePack}` : version;
}

/** Gives a QuickFIX dictionary the shape that Sailfish's build gives one. */
class Converter {
  private readonly fields = new Map<string, Entry>();
  private readonly components = new Map<string, Entry>();
  private readonly groups: Entry[] = [];

  constructor(
    private readonly root: XmlElement,
    private readonly transport: XmlElement | undefined,
    private readonly faults: Faults,
  ) {}

  convert(name: string): DictionarySource {
    const { root, transport } = this;
    const messageElements = this.merged("messages", transport, root);
    this.readFields(messageElements);

    const componentElements = this.merged("components", root, transport);
    const components = componentElements.map((element) => {
      const name = nameOf(element);
      const entry = entryAt(element, "message", name, {
        id: `component-${name}`,
        attributes: [entityType("Component")],
      });
      this.components.set(name, entry);
      return [entry, element] as const;
    });
    const [header, trailer] = [this.envelope("header", "Header"), this.envelope("trailer", "Trailer")];
    const messages = messageElements.map((element) => this.message(element, header, trailer));
    for (const [entry, element] of components) entry.members = this.members(element, entry.name);

    const parts = [header, trailer, ...messages, ...this.components.values(), ...this.groups];
    return { name, attributes: [], fields: [...this.fields.values()], messages: parts };
  }

  /** A section of both files. Where a name is in both, the second file's stands unless it is empty. */
  private merged(section: string, first?: XmlElement, second?: XmlElement): XmlElement[] {
    const byName = new Map<string, XmlElement>();
    for (const file of [first, second]) {
      const seen = new Set<string>();
      for (const element of sectionOf(file, section)) {
        const name = nameOf(element);
        if (seen.has(name)) this.faults.error(element, `There is already a ${element.name} "${name}".`);
        if (element.children.length || !byName.has(name)) byName.set(name, element);
        seen.add(name);
      }
    }
    return [...byName.values()];
  }

  private readFields(messages: XmlElement[]): void {
    const borrowed = new Map(sectionOf(this.transport, "fields").map((element) => [nameOf(element), element]));
    const defined = new Set(messages.map((message) => attributeOf(message, "msgtype")));
    // FIXT lists the message types of every service pack.
    const borrowedValues = (name: string) =>
      (borrowed.get(name)?.children ?? []).filter(
        (value) => name !== "MsgType" || defined.has(attributeOf(value, "enum")),
      );
    for (const element of sectionOf(this.root, "fields")) {
      const name = nameOf(element);
      if (this.fields.has(name)) this.faults.error(element, `There is already a field "${name}".`);
      // A field with no values takes any; the other file's must not narrow it.
      this.addField(
        element,
        element.children.length || name === "MsgType" ? [...element.children, ...borrowedValues(name)] : [],
      );
    }
    for (const [name, element] of borrowed) if (!this.fields.has(name)) this.addField(element, borrowedValues(name));

    // Venues add messages and forget to list their types, which QuickFIX forgives.
    const types = this.fields.get("MsgType")?.values ?? [];
    const [listed, names] = [new Set(types.map(({ text }) => text)), new Set(types.map(({ name }) => name))];
    for (const message of messages) {
      const [name, text] = [nameOf(message), attributeOf(message, "msgtype")];
      if (!listed.has(text)) types.push({ name: names.has(name) ? `${name}_${text}` : name, text });
    }
  }

  private addField(element: XmlElement, valueElements: XmlElement[]): void {
    const [name, tag] = [nameOf(element), attributeOf(element, "number")];
    if (!/^0*[1-9]\d{0,8}$/.test(tag)) this.faults.error(element, `The field "${name}" needs a number, not "${tag}".`);
    let fixType = attributeOf(element, "type").toUpperCase();
    if (!FIX_TYPES.has(fixType)) {
      const guess = this.faults.guess(fixType, FIX_TYPES.keys());
      this.faults.warning(element, `"${name}" has the unknown type "${fixType}", so it is read as STRING.${guess}`);
      fixType = "STRING";
    }
    const values = this.values(valueElements);
    const attributes = [constant("tag", "Integer", tag), constant("fixtype", "String", fixType)];
    if (isYes(attributeOf(element, "allowOtherValues")))
      attributes.push(constant("allowOtherValues", "Boolean", "true"));
    const type = this.typeOf(name, fixType, values);
    this.fields.set(name, entryAt(element, "field", name, { id: `field-${name}`, type, attributes, values }));
  }

  /** Before FIX 4.2, CHAR meant any text; and later ones list values such as 99 for a CHAR. */
  private typeOf(name: string, fixType: string, values: Constant[]): ScalarType {
    const type = FIX_TYPES.get(fixType)?.[0] ?? "String";
    if (type !== "Character") return type;
    const isText = /^FIX_4_[01]/.test(versionOf(this.root) ?? "") && !values.length;
    const fits = values.every(({ text }) => tryParseScalar(text, type) !== undefined);
    return isText || !fits || name === "MsgType" ? "String" : type;
  }

  private values(elements: XmlElement[]): Constant[] {
    const byText = new Map<string, Constant>();
    const names = new Set<string>();
    for (const element of elements) {
      const text = element.attributes.enum ?? this.faults.error(element, 'This <value> has no "enum".');
      if (text === undefined || byText.has(text)) continue;
      // A name that is a number, such as the "5" of a tax form, would hijack the cells that mean that number.
      let name = toIdentifier(attributeOf(element, "description") || `VALUE_${text}`).replace(/^\d/, "_$&");
      if (names.has(name)) name = `${name}_${toIdentifier(text)}`;
      if (names.has(name)) name = `${name}_${names.size}`;
      names.add(name);
      byText.set(text, { name, text, line: element.line, column: element.column });
    }
    return [...byText.values()];
  }

  private envelope(name: string, kind: string): Entry {
    const holder = sectionOf(this.root, name).length ? this.root : (this.transport ?? this.root);
    const element = childNamed(holder, name);
    const members = element ? this.members(element, name) : [];
    if (!members.length) this.faults.error(element ?? this.root, `The dictionary has no fields in <${name}>.`);
    return entryAt(element ?? this.root, "message", name, { id: name, attributes: [entityType(kind)], members });
  }

  private message(element: XmlElement, header: Entry, trailer: Entry): Entry {
    const [name, type] = [nameOf(element), attributeOf(element, "msgtype")];
    if (!type) this.faults.error(element, `The message "${name}" has no msgtype.`);
    const isAdmin = attributeOf(element, "msgcat").toLowerCase() === "admin";
    const part = (target: Entry) => entryAt(element, "field", target.name, { target, required: true });
    return entryAt(element, "message", name, {
      attributes: [
        entityType("Message"),
        constant("IsAdmin", "Boolean", String(isAdmin)),
        constant("MessageType", "String", type),
      ],
      members: [part(header), ...this.members(element, name), part(trailer)],
    });
  }

  private members(parent: XmlElement, path: string): Entry[] {
    const members = new Map<string, Entry>();
    for (const element of parent.children) {
      const name = nameOf(element);
      const required = isYes(attributeOf(element, "required"));
      const earlier = members.get(name);
      if (earlier) {
        this.faults.warning(element, `${path} lists "${name}" twice; the first stands.`);
        earlier.required ||= required;
        continue;
      }
      const target = this.targetOf(element, path);
      const isCollection = element.name === "group";
      if (target) members.set(name, entryAt(element, "field", name, { target, required, isCollection }));
    }
    return [...members.values()];
  }

  private targetOf(element: XmlElement, path: string): Entry | undefined {
    const name = nameOf(element);
    if (!["field", "group", "component"].includes(element.name)) {
      return this.faults.error(element, `${path} can hold <field>, <group> and <component>, not <${element.name}>.`);
    }
    const [section, known] = element.name === "component" ? ["components", this.components] : ["fields", this.fields];
    const found = known.get(name);
    if (!found) {
      const guess = this.faults.guess(name, known.keys());
      return this.faults.error(element, `${path} uses "${name}", which is not in <${section}>.${guess}`);
    }
    if (element.name !== "group") return found;
    const groupName = `${path}_${name}`;
    const attributes = [
      entityType("Group"),
      ...found.attributes.slice(0, 1),
      constant("fixtype", "String", "NUMINGROUP"),
    ];
    const group = entryAt(element, "message", groupName, { id: `group-${groupName}`, attributes });
    this.groups.push(group);
    group.members = this.members(element, groupName);
    return group;
  }
}

export function convertQuickFix(name: string, root: XmlElement, transport: XmlElement | undefined, faults: Faults) {
  return new Converter(root, transport, faults).convert(name);
}
