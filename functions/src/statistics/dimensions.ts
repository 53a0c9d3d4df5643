import { type Dimensions, type DimensionsQuery, MAX_DIMENSION_NODES, type Totals } from "@tarpon/shared/contracts";
import { eq, sql } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { rowsOf, texts } from "../db/rows.ts";
import { tags } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import { MAX_PAGE_BYTES } from "../http/paging.ts";
import { groupNamed, noSuchGroup } from "../tags/registry.ts";
import { matching } from "./filter.ts";
import { TOTALS } from "./totals.ts";

type Node = Dimensions["nodes"][number];

const naturally = new Intl.Collator("en", { numeric: true }).compare;

async function tagsOf(tx: Sql, dimension: DimensionsQuery["dimensions"][number]): Promise<string[]> {
  if ("tag" in dimension) return [dimension.tag];
  if ("tags" in dimension) return [...new Set(dimension.tags)];
  const group = await groupNamed(tx, dimension.group);
  if (!group) throw noSuchGroup(dimension.group);
  const members = await tx.select({ name: tags.name }).from(tags).where(eq(tags.groupId, group.id));
  return members.map(({ name }) => name).sort(naturally);
}

const tooBig = () =>
  new ApiError(
    "limit_reached",
    `The tree is too big: it may have ${MAX_DIMENSION_NODES} rows. Choose fewer tags or a shorter period.`,
  );

/** The nodes at the depth of the last of these levels. A run counts under each tag of a level that it has. */
function readLevel(tx: Sql, query: DimensionsQuery, levels: string[][]): Promise<Node[]> {
  const aliases = levels.map((_, depth) => sql.raw(`tag${depth}`));
  const path = sql.join(aliases, sql`, `);
  const joins = aliases.map((alias) => sql`unnest(r.tags) as ${alias}`);
  const conditions = levels.map((names, depth) => sql`${aliases[depth]} = any(${texts(names)})`);
  return rowsOf<Totals & { path: string[] }>(
    tx,
    sql`select array[${path}] as path, ${TOTALS} from run_results r, ${sql.join(joins, sql`, `)}
      where ${matching(query)} and ${sql.join(conditions, sql` and `)} group by ${path} limit ${MAX_DIMENSION_NODES + 1}`,
  );
}

export async function readDimensions(tx: Sql, query: DimensionsQuery): Promise<Dimensions> {
  const levels: string[][] = [];
  const nodes: Node[] = [];
  for (const dimension of query.dimensions) {
    levels.push(await tagsOf(tx, dimension));
    nodes.push(...(await readLevel(tx, query, levels)));
    if (nodes.length > MAX_DIMENSION_NODES) throw tooBig();
  }
  if (Buffer.byteLength(JSON.stringify(nodes)) > MAX_PAGE_BYTES) throw tooBig();
  const positions = levels.map((names) => new Map(names.map((name, index) => [name, index])));
  const positionOf = ({ path }: Node, depth: number) => positions[depth]?.get(path[depth] ?? "") ?? -1;
  const inTreeOrder = (one: Node, other: Node) =>
    levels.reduce((order, _, depth) => order || positionOf(one, depth) - positionOf(other, depth), 0);
  return { nodes: nodes.sort(inTreeOrder) };
}
