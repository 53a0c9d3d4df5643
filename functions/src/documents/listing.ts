import type { DocumentQuery, ListedDocument, Page } from "@tarpon/shared/contracts";
import { asc, desc, gt, lt, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { type DocumentKind, documents, documentVersions, objects } from "../db/schema/index.ts";
import { hasWords } from "../db/search.ts";
import { BY_NAME, BY_POSITION, readCursor, toPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { lastRunsOf } from "../runs/runs.ts";
import { isLatest, presentDocument, versionsOf } from "./documents.ts";

interface Order {
  columns: SQL[];
  after(cursor: string | undefined): SQL | undefined;
  positionOf(document: ListedDocument): unknown;
}

/** Whole milliseconds, as a cursor holds them. */
const updatedMillis = sql`floor(extract(epoch from ${documentVersions.createdAt}) * 1000)::bigint`;

const foldedName = sql`lower(${documents.name})`;

function orderOf(sort: DocumentQuery["sort"]): Order {
  const [direction, beyond] = sort.startsWith("-") ? [desc, lt] : [asc, gt];
  if (sort.endsWith("name")) {
    return {
      columns: [direction(foldedName), direction(documents.name)],
      after(cursor) {
        const name = readCursor(cursor, BY_NAME);
        return name === undefined
          ? undefined
          : beyond(sql`(${foldedName}, ${documents.name})`, sql`(lower(${name}), ${name})`);
      },
      positionOf: ({ name }) => name,
    };
  }
  const bySize = sort.endsWith("size");
  const amount = bySize ? objects.size : updatedMillis;
  return {
    columns: [direction(amount), direction(documents.name)],
    after(cursor) {
      const position = readCursor(cursor, z.tuple([BY_POSITION, BY_NAME]));
      return position && beyond(sql`(${amount}, ${documents.name})`, sql`(${position[0]}::bigint, ${position[1]})`);
    },
    positionOf: ({ size, updatedAt, name }) => [bySize ? size : Date.parse(updatedAt), name],
  };
}

export function listDocuments(tenant: Tenant, kind: DocumentKind, query: DocumentQuery): Promise<Page<ListedDocument>> {
  const { columns, after, positionOf } = orderOf(query.sort);
  const conditions = [isLatest, after(query.cursor), hasWords(documents.name, query.search)];
  return tenant.transaction(async (tx) => {
    const rows = await versionsOf(tx, kind, ...conditions)
      .orderBy(...columns)
      .limit(query.limit + 1);
    const ids = rows.map(({ id }) => id);
    const lastRuns = kind === "matrix" ? await lastRunsOf(tx, ids) : undefined;
    const listed = rows.map((row) => ({ ...presentDocument(row), lastRun: lastRuns?.get(row.id) }));
    return toPage(listed, query, positionOf);
  });
}
