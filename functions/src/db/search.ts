import { and, type Column, ilike, type SQL } from "drizzle-orm";

/** True where the column has every word of `search`, in any letter case. No condition without a search. */
export const hasWords = (column: Column | SQL, search = ""): SQL | undefined =>
  and(...(search.match(/\S+/g) ?? []).map((word) => ilike(column, `%${word.replace(/[\\%_]/g, "\\$&")}%`)));
