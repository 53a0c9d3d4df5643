import { InputError } from "../problems/index.ts";
import { sourceOfDraft } from "./draft-source.ts";
import { type Draft, type DraftConstant, type DraftFault, entryAt, fullNameOf, ROOT_KEY } from "./editing/draft.ts";
import { chainOf } from "./editing/inheritance.ts";
import type { DictionaryFormat } from "./formats.ts";
import type { Dictionary } from "./model.ts";
import { resolveDictionary } from "./resolve.ts";
import { allEntries, type DictionarySource, Faults, type Position } from "./source.ts";
import { type Finding, type ValidatorName, validateDictionary } from "./validators/index.ts";
import { writeDictionary } from "./write.ts";

/** Keeps each fault with the key of what it is about. */
class DraftFaults extends Faults {
  readonly found: DraftFault[] = [];
  private readonly holders = new Map<number | undefined, number | undefined>();

  constructor(source: DictionarySource) {
    super(source.name);
    for (const { key } of source.attributes) this.holders.set(key, ROOT_KEY);
    for (const entry of allEntries([...source.fields, ...source.messages])) {
      for (const { key } of [...entry.attributes, ...entry.values]) this.holders.set(key, entry.key);
    }
  }

  private keep(severity: DraftFault["severity"], { key = ROOT_KEY }: Position, message: string): void {
    const holder = this.holders.get(key);
    this.found.push(
      holder === undefined ? { severity, key, message } : { severity, key: holder, constantKey: key, message },
    );
  }

  override error(at: Position, message: string): undefined {
    this.keep("error", at, message);
    super.error(at, message);
  }

  override warning(at: Position, message: string): undefined {
    if (!this.hasEnoughWarnings) this.keep("warning", at, message);
    super.warning(at, message);
  }
}

function load(draft: Draft): { dictionary?: Dictionary; faults: DraftFault[] } {
  const source = sourceOfDraft(draft);
  const faults = new DraftFaults(source);
  try {
    if (!source.name) faults.error(source, "The dictionary has no name.");
    return { dictionary: resolveDictionary(source, faults), faults: faults.found };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { faults: faults.found };
  }
}

/** The attribute or value that a finding quotes, if it is the entry's own. */
function quotedConstant(draft: Draft, { key, type, message }: Finding): DraftConstant | undefined {
  const isQuoted = (text: string) => message.includes(`"${text}"`);
  const { attributes, values } = entryAt(draft, key) ?? { ...draft, values: [] };
  if (type === "ERR_ATTRIBUTES") return attributes.find(({ name }) => isQuoted(name));
  if (type !== "ERR_VALUES") return undefined;
  return values.find(({ name }) => isQuoted(name)) ?? values.find(({ text }) => isQuoted(text));
}

/** A validator repeats a field's fault wherever the field is used. It is kept only where it can be mended. */
function faultsOfFindings(draft: Draft, findings: Finding[]): DraftFault[] {
  const faults = new Map<string, DraftFault>();
  for (const finding of findings) {
    const { key = ROOT_KEY, messageName, fieldName, message: full } = finding;
    const path = [messageName, fieldName].filter(Boolean).join(".");
    const message = path ? full.slice(`${path}: `.length) : full;
    faults.set(`${key} ${message}`, {
      severity: "warning",
      key,
      constantKey: quotedConstant(draft, finding)?.key,
      message,
    });
  }
  return [...faults.values()].filter(({ key, message }) => {
    const entry = entryAt(draft, key);
    return !entry || !chainOf(draft, entry).some((link) => link !== entry && faults.has(`${link.key} ${message}`));
  });
}

/** What loading would say, errors first, and for a draft that loads what the validator finds. */
export function checkDraft(draft: Draft, validator?: ValidatorName): DraftFault[] {
  const { dictionary, faults } = load(draft);
  const findings = dictionary && validator ? validateDictionary(dictionary, validator) : [];
  const errorsFirst = faults.toSorted((one, other) => one.severity.localeCompare(other.severity));
  return [...errorsFirst, ...faultsOfFindings(draft, findings)];
}

/** Throws InputError for a draft that would not load again. */
export function writeDraft(draft: Draft, format: DictionaryFormat): string {
  const { dictionary, faults } = load(draft);
  if (dictionary) return writeDictionary(dictionary, format);
  const errors = faults.filter(({ severity }) => severity === "error");
  throw new InputError(
    errors.map(({ severity, key, message }) => ({ severity, file: fullNameOf(draft, key) || undefined, message })),
  );
}
