import { inflateSync } from "fflate";
import type { XmlElement } from "../files/xml.ts";
import { PACKED_SPECIFICATIONS } from "./generated/fix-specifications.ts";
import type { Dictionary } from "./model.ts";
import type { BuiltInName } from "./names/index.ts";
import { convertQuickFix, needsTransport } from "./quickfix.ts";
import { resolveDictionary } from "./resolve.ts";
import { Faults } from "./source.ts";

export { BUILT_IN_DICTIONARIES, type BuiltInName } from "./names/index.ts";

/** As scripts/build-fix-dictionaries.mjs writes it. */
type PackedElement = [name: string, attributes: Record<string, string>, ...children: PackedElement[]];

function revive([name, attributes, ...children]: PackedElement): XmlElement {
  return { name, attributes, children: children.map(revive), text: "" };
}

function specification(name: BuiltInName | "FIXT_1_1"): XmlElement {
  const binary = atob(PACKED_SPECIFICATIONS[name]);
  const bytes = new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
  return revive(JSON.parse(new TextDecoder().decode(inflateSync(bytes))));
}

export const standardTransport = () => specification("FIXT_1_1");

const loaded = new Map<BuiltInName, Dictionary>();

/** Unpacked at first use, and shared from then on. */
export function builtInDictionary(name: BuiltInName): Dictionary {
  const known = loaded.get(name);
  if (known) return known;
  const root = specification(name);
  const faults = new Faults(name);
  const source = convertQuickFix(name, root, needsTransport(root) ? standardTransport() : undefined, faults);
  const dictionary = resolveDictionary(source, faults);
  loaded.set(name, dictionary);
  return dictionary;
}
