import { DOMParser, XMLSerializer } from "@xmldom/xmldom";
import xpath from "xpath";
import { quoteValue, ValueError } from "../message/index.ts";
import { messageOf } from "../problems/index.ts";
import { MAX_NESTING, withCommas } from "./limits.ts";
import { spend } from "./work.ts";

const LONGEST_XML = 500_000;
const LONGEST_PATH = 2000;
const STEPS_PER_CHARACTER = 10;
const STEPS_PER_MOVE = 20;
const LINKS = ["firstChild", "nextSibling", "previousSibling", "parentNode", "nodeValue"] as const;

/** The part of the library that its types leave out. */
interface PathParser {
  parse(path: string): { select(options: object): Node[] };
}

/** A path such as `//*[//*[//*]]` can run for hours, so each move through the tree pays for itself. */
function meter(node: Node, depth: number): void {
  if (depth > MAX_NESTING) throw new ValueError(`XML may nest ${MAX_NESTING} deep at most.`);
  for (let child = node.firstChild; child; child = child.nextSibling) meter(child, depth + 1);
  for (const link of LINKS) {
    let target = node[link];
    const get = () => {
      spend(STEPS_PER_MOVE + (typeof target === "string" ? target.length : 0));
      return target;
    };
    const set = (value: typeof target) => {
      target = value;
    };
    Object.defineProperty(node, link, { get, set });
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
  meter(document, 0);
  return document;
}

/** A name without a prefix matches in any namespace, and a prefix means what it does on the root element. */
export function selectNodes(document: Document, path: string): Node[] {
  if (path.length > LONGEST_PATH)
    throw new ValueError(`A path may have ${withCommas(LONGEST_PATH)} characters at most.`);
  try {
    return (xpath as unknown as PathParser).parse(path).select({ node: document, allowAnyNamespaceForNoPrefix: true });
  } catch (error) {
    if (error instanceof ValueError) throw error;
    throw new ValueError(`${quoteValue(path)} is not a path to nodes: ${messageOf(error)}`);
  }
}

export const xmlText = (document: Document) => new XMLSerializer().serializeToString(document as never);
