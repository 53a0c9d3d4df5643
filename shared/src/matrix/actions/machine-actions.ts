import type { ActionDeclaration } from "../action-declaration.ts";
import { check } from "./examples.ts";

const FileAlias = { description: "A file that the operator named with `--data-file ALIAS=PATH`.", required: true };

const SAVE_COLUMNS = {
  FileAlias,
  Content: { description: "What to write.", required: true },
  Append: { description: "`y` or `true` adds to the file instead of replacing it." },
  Compress: { description: "`y` or `true` inflates the content (zlib) first." },
};

const load = { "#action": "LoadBase64Content", "#reference": "file", FileAlias: "notes" };

/** Actions that reach the runner's own machine, and so work only as far as its operator allows. */
export const MACHINE_ACTIONS = [
  {
    name: "RunScript",
    description:
      "Runs a command line without a shell and returns its output. Fails on a non-zero exit, or after `#timeout` (blank is 60 seconds). Needs `--allow-scripts`.",
    kind: "map",
    columns: {
      PathArgs: { description: "Split on spaces; quotes group; a leading `~` or `$VAR` is expanded.", required: true },
    },
    returns: "value",
    example: [
      { "#action": "RunScript", "#reference": "out", PathArgs: "node --version" },
      check('${out} contains "v"'),
    ],
  },
  {
    name: "RunScriptWithArgs",
    description: "As `RunScript`, with every other cell passed as a `name=value` argument, and no result.",
    kind: "map",
    columns: { Command: { description: "The command line.", required: true } },
    anyFields: true,
    example: [{ "#action": "RunScriptWithArgs", Command: "node -e 0", market: "XLON" }],
  },
  {
    name: "SaveContent",
    description: "Writes text to a data file.",
    kind: "map",
    columns: SAVE_COLUMNS,
    example: [{ "#action": "SaveContent", FileAlias: "notes", Content: "Hi" }, load, check('${file} == "SGk="')],
  },
  {
    name: "SaveBase64Content",
    description: "Decodes Base64 and writes it to a data file.",
    kind: "map",
    columns: SAVE_COLUMNS,
    example: [
      { "#action": "SaveBase64Content", FileAlias: "notes", Content: "SGk=" },
      load,
      check('${file} == "SGk="'),
    ],
  },
  {
    name: "LoadBase64Content",
    description: "Returns a data file as Base64.",
    kind: "map",
    requires: ["#reference"],
    columns: { FileAlias, Compress: { description: "`y` or `true` deflates the file (zlib) first." } },
    returns: "value",
    example: [{ "#action": "SaveContent", FileAlias: "notes", Content: "Hi" }, load],
  },
] as const satisfies readonly ActionDeclaration[];
