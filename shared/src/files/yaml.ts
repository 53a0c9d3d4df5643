import {
  DUMP_SCHEMA,
  dump,
  EVENT_ID,
  type Event,
  getScalarValue,
  parseEvents,
  realMapTag,
  SCALAR_STYLE,
  type ScalarEvent,
  YAMLException,
} from "js-yaml";
import { MAX_NESTING, MAX_NODES } from "./limits.ts";
import { type Data, type Extent, extentOfLeaf, type SourceText, type Tree, TreeBuilder, type TreeMap } from "./tree.ts";

const NULL = /^(?:|~|null|Null|NULL)$/;
const STANDARD_TAG = /^!!(?:str|int|float|bool|null|map|seq)$/;
const INDENTATION_AND_KEY = /^(?=.*\u00a0)[ \u00a0-]*(?:(?:"[^"\n]*"|'[^'\n]*'|[^\s"':-][^\n:]*):[ \u00a0]+)?/gm;
const MERGE_KEY = "<<";

/** Text pasted from a web page is indented with no-break spaces, which YAML would take for part of a key. */
export function withPlainIndentation(text: string): string {
  if (!text.includes("\u00a0")) return text;
  return text.replace(INDENTATION_AND_KEY, (start) =>
    start.replace(/^[ \u00a0-]+|(?<=:)[ \u00a0]+$/g, (spaces) => spaces.replaceAll("\u00a0", " ")),
  );
}

function adviceOn(reason: string, text: string, offset: number): string {
  if (/alias|tag|anchor/.test(reason)) return " Put quotes around a value that starts with *, ! or &.";
  const line = text.slice(text.lastIndexOf("\n", offset) + 1, offset + 1);
  if (line.startsWith("`")) return " Remove the line of backticks.";
  return /^ *\t/.test(line) && !reason.includes("tab") ? " Indent with spaces, not tabs." : "";
}

/** The parser returns all its events at once, so their number is bounded first, by the marks that can start one. */
function eventsOf(source: SourceText, builder: TreeBuilder): Event[] {
  const marks = /[,[{]|[-?:](?=[\s,\]}])|["'\]}]:|^\.\.\./gm;
  for (let count = 0; source.text.length > MAX_NODES && marks.test(source.text); count++) {
    if (count > MAX_NODES) throw builder.tooLarge(marks.lastIndex);
  }
  try {
    return parseEvents(source.text, { maxDepth: MAX_NESTING });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const offset = error.mark?.position ?? 0;
    throw source.error(
      offset,
      `This is not valid YAML: ${error.reason}.${adviceOn(error.reason, source.text, offset)}`,
    );
  }
}

/** `<<: *defaults` brings in the members that the object does not set itself. */
function applyMerge({ members }: TreeMap): void {
  const merged = members.get(MERGE_KEY);
  const parents = merged?.kind === "list" ? merged.items : [merged];
  if (!parents.every((parent) => parent?.kind === "map")) return;
  members.delete(MERGE_KEY);
  for (const parent of parents)
    for (const [key, value] of parent.members) if (!members.has(key)) members.set(key, value);
}

export function parseYaml(source: SourceText): Tree {
  const { text } = source;
  const builder = new TreeBuilder(source);
  const anchors = new Map<string, { tree: Tree; extent: Extent }>();
  const openAnchors: string[] = [];
  /** The depths of the open objects that have a merge key. In quotes it is a key like any other. */
  const merging = new Set<number>();
  /** Just past the last scalar: an empty value has no place of its own. */
  let reached = 0;

  function scalar(event: ScalarEvent, anchor: string): void {
    const isPlain = event.style === SCALAR_STYLE.PLAIN;
    const value = getScalarValue(text, event);
    const offset = event.valueStart < 0 ? reached : event.valueStart - (isPlain ? 0 : 1);
    if (builder.expectsKey) {
      builder.key(value, offset);
      if (isPlain && value === MERGE_KEY) merging.add(openAnchors.length);
    } else {
      const isNull = isPlain && NULL.test(value) && !text.startsWith("!!str", event.tagStart);
      const comment = isNull ? /^["']? *: +(#.*)/.exec(text.slice(reached, reached + 100))?.[1]?.trim() : undefined;
      const tree: Tree = isNull ? { kind: "null", offset, comment } : { kind: "text", offset, text: value };
      if (isPlain && !isNull) tree.comment = /^ +(#\{.*)/.exec(text.slice(event.valueEnd, event.valueEnd + 100))?.[1];
      builder.add(tree);
      if (anchor) anchors.set(anchor, { tree, extent: extentOfLeaf(tree) });
    }
    reached = Math.max(reached, event.valueEnd);
  }

  for (const event of eventsOf(source, builder)) {
    if (event.type === EVENT_ID.DOCUMENT) continue;
    if (event.type === EVENT_ID.POP) {
      const merges = merging.delete(openAnchors.length);
      const [closed, anchor] = [builder.end(), openAnchors.pop()];
      if (merges && closed?.tree.kind === "map") applyMerge(closed.tree);
      if (closed && anchor) anchors.set(anchor, closed);
      continue;
    }
    const anchor = event.anchorStart < 0 ? "" : text.slice(event.anchorStart, event.anchorEnd);
    const offset = "start" in event ? event.start : Math.max(reached, event.anchorStart - 1);
    if (builder.root && !openAnchors.length) {
      if (event.type === EVENT_ID.SCALAR && event.valueStart < 0) continue;
      throw source.error(offset, "A second YAML document starts here; a file can hold only one.");
    }
    if (event.type !== EVENT_ID.SCALAR && builder.expectsKey) throw source.error(offset, "A key must be plain text.");
    if (event.type === EVENT_ID.ALIAS) {
      const aliased = anchors.get(anchor);
      if (!aliased)
        throw source.error(offset, `No anchor above is named "${anchor}". If *${anchor} is text, quote it.`);
      builder.add({ ...aliased.tree, offset }, aliased.extent);
      continue;
    }
    const tag = event.tagStart < 0 ? "" : text.slice(event.tagStart, event.tagEnd);
    if (tag && !STANDARD_TAG.test(tag))
      throw source.error(event.tagStart, `YAML takes ${tag} for a tag: put the value in quotes.`);
    if (event.type === EVENT_ID.SCALAR) scalar(event, anchor);
    else {
      builder.begin(event.type === EVENT_ID.MAPPING ? "map" : "list", offset);
      openAnchors.push(anchor);
    }
  }
  if (!builder.root) throw source.error(0, "The file is empty.");
  return builder.root;
}

export function formatYaml(data: Data): string {
  return dump(data, { schema: DUMP_SCHEMA.withTags(realMapTag), lineWidth: -1, noRefs: true, quoteStyle: "double" });
}
