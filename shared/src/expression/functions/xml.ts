import { mapOf, quoteValue, type Value, ValueError } from "../../message/index.ts";
import { parseXml, selectNodes, xmlText } from "../xml-document.ts";
import { functionGroup } from "./declaration.ts";

const xml = functionGroup("XML");

const ORDER = "'<order><qty>5</qty><leg>A</leg><leg>B</leg></order>'";

const elementsIn = (node: Node) =>
  Array.from(node.childNodes ?? []).filter((child) => child.nodeType === child.ELEMENT_NODE);

function textOf(node: Node): string {
  if (elementsIn(node).length) throw new ValueError(`<${node.nodeName}> holds elements, not text.`);
  return node.nodeValue ?? node.textContent ?? "";
}

function onlyNode(nodes: Node[], path: string): Node {
  if (nodes.length === 1) return nodes[0] as Node;
  throw new ValueError(`${quoteValue(path)} selects ${nodes.length} nodes, not one.`);
}

function mapOfElement(element: Node): Value {
  const map = mapOf([]);
  for (const child of elementsIn(element)) {
    const value = elementsIn(child).length || !child.firstChild ? mapOfElement(child) : textOf(child);
    const earlier = map.get(child.nodeName);
    if (Array.isArray(earlier)) earlier.push(value);
    else map.set(child.nodeName, earlier === undefined ? value : [earlier, value]);
  }
  return map;
}

export const XML_FUNCTIONS = [
  xml("getValueByXPath", {
    description: "The text of the one node that the path selects.",
    example: [`#{getValueByXPath(${ORDER}, "/order/qty")}`, "5"],
    forms: { "xml: String, path: String": (text, path) => textOf(onlyNode(selectNodes(parseXml(text), path), path)) },
  }),
  xml("getListByXPath", {
    description: "The texts of all the nodes that the path selects.",
    example: [`#{getListByXPath(${ORDER}, "//leg")}`, "[A, B]"],
    forms: { "xml: String, path: String": (text, path) => selectNodes(parseXml(text), path).map(textOf) },
  }),
  xml("getObjectByXPath", {
    description: "An element as a map of its children, in which a repeated name holds a list. Empty if there is none.",
    example: [`#{getObjectByXPath(${ORDER}, "/order")}`, "{qty=5, leg=[A, B]}"],
    forms: {
      "xml: String, path: String": (text, path) => {
        const nodes = selectNodes(parseXml(text), path);
        if (!nodes.length) return mapOf([]);
        const node = onlyNode(nodes, path);
        if (!elementsIn(node).length && textOf(node))
          throw new ValueError(`<${node.nodeName}> holds text, not elements.`);
        return mapOfElement(node);
      },
    },
  }),
  xml("setValueByXPath", {
    description: "The XML with new text in the one node that the path selects.",
    example: [`#{setValueByXPath('<order><qty>5</qty></order>', "//qty", "7")}`, "<order><qty>7</qty></order>"],
    forms: {
      "xml: String, path: String, value: String": (text, path, value) => {
        const document = parseXml(text);
        const node = onlyNode(selectNodes(document, path), path);
        textOf(node);
        node.textContent = value;
        return xmlText(document);
      },
    },
  }),
];
