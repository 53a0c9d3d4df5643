import type { Outline } from "../../contracts/coverage.ts";
import { entryOf } from "../model.ts";

const MAX_WORDS = 8;

/** A bit for each word of the search that is still sought. */
export type Words = number;

/** Finds what has every word somewhere on its way down: in its message, components, field or value. */
export class Search {
  readonly all: Words;
  private readonly words: string[];
  private readonly known = new Map<number, boolean>();

  constructor(
    private readonly outline: Outline,
    text: string,
  ) {
    this.words = (text.toLowerCase().match(/[^\s.=]+/g) ?? []).slice(0, MAX_WORDS);
    this.all = (1 << this.words.length) - 1;
  }

  /** A word may be any part of the name, but must be the whole of the code: a tag or a raw value. */
  leftBy(sought: Words, name: string, code?: string): Words {
    if (sought === 0) return 0;
    const [text, whole] = [name.toLowerCase(), code?.toLowerCase()];
    const isFound = (word: string) => word === whole || (text.includes(word) && !/^\d+$/.test(word));
    return this.words.reduce((left, word, index) => (isFound(word) ? left & ~(1 << index) : left), sought);
  }

  isIn(structure: number, sought: Words): boolean {
    if (sought === 0) return true;
    const { structures, enums } = this.outline;
    return entryOf(this.known, structure * (this.all + 1) + sought, () =>
      (structures[structure] ?? []).some((field) => {
        const left = this.leftBy(sought, field.name, field.tag);
        if (field.structure !== undefined) return this.isIn(field.structure, left);
        return left === 0 || enums[field.values ?? -1]?.some(({ name, value }) => !this.leftBy(left, name, value));
      }),
    );
  }
}
