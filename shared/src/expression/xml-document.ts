import { DOMParser, XMLSerializer } from "@xmldom/xmldom";
import xpath from "xpath";
import { quoteValue, ValueError } from "../message/index.ts";
import { messageOf } from "../problems/index.ts";
import { MAX_NESTING, withCommas } from "./limits.ts";
import { spend } from "./work.ts";

const LONGEST_XML = 250_000;
const MOST_NODES = 10_000;
const STEPS_PER_NODE = 200;
const LONGEST_PATH = 2000;
const STEPS_PER_CHARACTER = 10;
const STEPS_PER_MOVE = 20;
const LINKS = ["firstChild", "nextSibling", "previousSibling", "parentNode", "nodeValue", "attributes"] as const;

/** The part of the library that its types leave out. */
interface PathParser {
  parse(path: string): { select(options: object): Node[] };
}

/** In document order, attributes included. */
function collectNodes(node: Node, depth: number, nodes: Node[]): Node[] {
  if (depth > MAX_NESTING) throw new ValueError(`XML may nest ${MAX_NESTING} deep at most.`);
  for (const own of [node, ...Array.from((node as Element).attributes ?? [])]) nodes.push(own);
  if (nodes.length > MOST_NODES) throw new ValueError(`XML may have ${withCommas(MOST_NODES)} nodes at most.`);
  for (let child = node.firstChild; child; child = child.nextSibling) collectNodes(child, depth + 1, nodes);
  return nodes;
}

/** A path with filters inside filters can run for hours, so each move through the tree pays for itself. */
function meter(node: Node, link: (typeof LINKS)[number], stepsPerMove: number): void {
  let target = (node as Element)[link];
  const steps = stepsPerMove * (link === "attributes" ? ((node as Element).attributes?.length ?? 0) : 1);
  const get = () => {
    spend(steps + (typeof target === "string" ? target.length : 0));
    return target;
  };
  const set = (value: typeof target) => {
    target = value;
  };
  Object.defineProperty(node, link, { get, set });
}

function prepareForPaths(document: Document): void {
  const nodes = collectNodes(document, 0, []);
  const places = new Map(nodes.map((node, place) => [node, place]));
  // The library scans all that it has found for each node that it adds.
  const stepsPerMove = STEPS_PER_MOVE + Math.floor(nodes.length / 200);
  spend(nodes.length * STEPS_PER_NODE);
  for (const [node, place] of places) {
    for (const link of LINKS) meter(node, link, stepsPerMove);
    // Sailfish reads XML without namespaces.
    Object.defineProperty(node, "namespaceURI", { value: null });
    // The DOM's own way of ordering nodes takes seconds for a few thousand siblings.
    node.compareDocumentPosition = (other) => {
      spend(5);
      return (places.get(other) ?? 0) < place ? node.DOCUMENT_POSITION_PRECEDING : node.DOCUMENT_POSITION_FOLLOWING;
    };
  }
}

/** Entities are never expanded or fetched. */
export function parseXml(xml: string): Document {
  if (xml.length > LONGEST_XML) throw new ValueError(`XML may have ${withCommas(LONGEST_XML)} characters at most.`);
  spend(xml.length * STEPS_PER_CHARACTER);
  let fault: string | undefined;
  const onError = (_level: string, message: string) => {
    fault ??= message.split("\n")[0];
    throw new Error(message);
  };
  let document: Document;
  try {
    document = new DOMParser({ onError }).parseFromString(xml, "text/xml") as unknown as Document;
  } catch (error) {
    throw new ValueError(`The XML is not well formed: ${(fault ?? messageOf(error)).slice(0, 200)}`);
  }
  prepareForPaths(document);
  return document;
}

const withoutPrefixes = (path: string) => path.replace(/("[^"]*"|'[^']*')|[A-Za-z_][\w.-]*:(?!:)/g, "$1");

/** Names match whatever their prefixes. */
export function selectNodes(document: Document, path: string): Node[] {
  if (path.length > LONGEST_PATH)
    throw new ValueError(`A path may have ${withCommas(LONGEST_PATH)} characters at most.`);
  try {
    return (xpath as unknown as PathParser).parse(withoutPrefixes(path)).select({ node: document });
  } catch (error) {
    if (error instanceof ValueError) throw error;
    throw new ValueError(`${quoteValue(path)} is not a path to nodes: ${messageOf(error)}`);
  }
}

export const xmlText = (document: Document) => new XMLSerializer().serializeToString(document as never);
