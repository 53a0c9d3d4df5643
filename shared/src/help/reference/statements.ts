import type { ExampleRows } from "../../matrix/action-declaration.ts";
import { order, sendOrder } from "../../matrix/actions/examples.ts";
import type { BlockType } from "../../matrix/structure.ts";

// What stands in #action and is not an action. The examples run as tests.

interface Statement {
  /** The other phrases that belong to it. */
  aliases?: string[];
  description: string;
  example: ExampleRows;
}

const block = (type: BlockType, rows: ExampleRows, cells: Record<string, string> = {}): ExampleRows => [
  { "#action": `${type} start`, ...cells },
  ...rows,
  { "#action": `${type} end` },
];
export const inCase = (rows: ExampleRows, cells?: Record<string, string>) => block("Test case", rows, cells);

const sendWithId = (ClOrdID: string) => order("send", { ClOrdID });
const besideCase = (type: BlockType, description: string): Statement => ({
  description,
  example: [...block(type, [sendWithId("B1")]), ...inCase([sendWithId("A1")])],
});

const included = [
  ...block("Block", [sendWithId("${place.Id}")], { "#reference": "place" }),
  ...inCase([{ "#action": "Include block", "#template": "place", Id: "A1" }]),
];

export const BLOCKS: Record<BlockType, Statement> = {
  "Test case": {
    description: "Rows that pass or fail together. Cases run in the order of the file, and blocks do not nest.",
    example: inCase([sendOrder], { "#id": "T1" }),
  },
  "Global Block": {
    description: "Runs at the top of every test case, which can read its references.",
    example: [...block("Global Block", [sendOrder]), ...inCase([order("receive", { ClOrdID: "${o.ClOrdID}" })])],
  },
  "First Block": besideCase("First Block", "Runs once before the cases, whatever the range, and counts as a case."),
  "Last Block": besideCase("Last Block", "Runs once after the cases, whatever the range, and counts as a case."),
  "Before Test Case Block": besideCase(
    "Before Test Case Block",
    "Runs before every test case, with references of its own. If it fails, the case fails and its rows are skipped.",
  ),
  "After Test Case Block": besideCase(
    "After Test Case Block",
    "Runs after every test case, with references of its own. If it fails, so does the case.",
  ),
  Block: { description: "Runs only where an `Include block` row names its `#reference`.", example: included },
};

type Keyword = "Include block" | "if" | "repeat" | "SetStatic" | "DefineServiceName" | "DefineHeader";

export const STATEMENTS: Record<Keyword, Statement> = {
  "Include block": {
    description:
      "Runs the `Block` named in `#template`. The row's fields are its parameters, read there as `${blockName.Field}`.",
    example: included,
  },
  if: {
    aliases: ["elif", "else", "endif"],
    description: "Takes the first branch, of `if`, `elif` and `else`, whose `#condition` is true. Ends at `endif`.",
    example: [
      order("send", { "#reference": "o", OrderQty: "500" }),
      { "#action": "if", "#condition": "${o.OrderQty} > 100" },
      order("send", { OrderQty: "100" }),
      { "#action": "else" },
      order("send", { OrderQty: "1" }),
      { "#action": "endif" },
    ],
  },
  repeat: {
    aliases: ["next"],
    description: "Runs the rows up to `next` as many times as `#messages_count` says. It is read before each pass.",
    example: [{ "#action": "repeat", "#messages_count": "3" }, sendWithId("#{ClOrdID()}"), { "#action": "next" }],
  },
  SetStatic: {
    description: "Sets `%{reference}` to `#static_value`, of type `#static_type`, for this case and later ones.",
    example: [
      { "#action": "SetStatic", "#reference": "lot", "#static_type": "Integer", "#static_value": "100" },
      order("send", { OrderQty: "%{lot}" }),
    ],
  },
  DefineServiceName: {
    description: "Makes `#reference`, written `%{alias}`, stand for `#service_name` in the rows below.",
    example: [
      { "#action": "DefineServiceName", "#reference": "%{gateway}", "#service_name": "loop" },
      order("send", { "#service_name": "%{gateway}", ClOrdID: "A1" }),
    ],
  },
  DefineHeader: {
    description: "Renames the field columns, for the rows below, to this row's cells.",
    example: [sendWithId("A1"), { "#action": "DefineHeader", ClOrdID: "Account" }, sendWithId("HOUSE")],
  },
};
