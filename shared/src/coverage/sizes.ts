import type { Outline } from "../contracts/coverage.ts";

export interface Size {
  fields: number;
  values: number;
  /** Its fields and its components. */
  members: number;
}

/** For each structure, all that it holds at any depth. */
export function sizesOf({ structures, enums }: Outline): Size[] {
  const sizes: Size[] = [];
  for (const fields of structures) {
    const size = { fields: 0, values: 0, members: 0 };
    for (const { structure = -1, values = -1, isComponent } of fields) {
      const inner = sizes[structure];
      size.fields += (isComponent ? 0 : 1) + (inner?.fields ?? 0);
      size.values += (enums[values]?.length ?? 0) + (inner?.values ?? 0);
      size.members += 1 + (inner?.members ?? 0);
    }
    sizes.push(size);
  }
  return sizes;
}
