import { MAX_NAME_LENGTH, nameSchema } from "../contracts/common.ts";
import { runOptionsSchema } from "../contracts/run-options.ts";
import { readTree } from "../files/read-tree.ts";
import { didYouMean, InputError } from "../problems/index.ts";
import { type Faults, quoted, UNSTORABLE } from "./faults.ts";
import {
  LIBRARY_ACTIONS,
  type LibraryAction,
  type RowOptions,
  START_MODES,
  type StartMode,
  type Triggers,
} from "./model.ts";
import type { Column, LibraryRow } from "./rows.ts";

const STATICS_EXAMPLE = '{"price": "10.5"}';

/** Reads the cells of one row. A bad one refuses the import and reads as empty, so that the rest is still checked. */
export class RowCells {
  readonly line: number;

  constructor(
    private readonly row: LibraryRow,
    private readonly faults: Faults,
  ) {
    this.line = row.line;
  }

  text(column: Column): string {
    return this.row.cells[column] ?? "";
  }

  /** The column must be in the header, though the cell may be empty. */
  needed(column: Column): string {
    if (this.row.cells[column] === undefined)
      this.refuse(`The header has no "${column}" column, which this row needs.`);
    return this.text(column);
  }

  name(): string {
    const name = this.needed("name");
    if (this.row.cells.name === "") this.refuse(`The ${this.row.item} has no name.`);
    return this.checkName("name", name);
  }

  optionalName(column: Column): string | undefined {
    return this.checkName(column, this.text(column)) || undefined;
  }

  names(column: Column): string[] {
    const names = this.text(column).split(",");
    return [...new Set(names.map((name) => this.checkName(column, name.trim())).filter(Boolean))];
  }

  startMode(): StartMode | undefined {
    const text = this.text("start_mode");
    const mode = START_MODES.find((known) => known === text);
    if (text && !mode) {
      this.refuse(`start_mode must be NONE, EXECUTOR or LIST, not ${quoted(text)}.${didYouMean(text, START_MODES)}`);
    }
    return mode;
  }

  checkTimeout(): void {
    const text = this.text("timeout");
    if (!/^(\+?\d{1,18}(\.0+)?)?$/.test(text))
      this.refuse(`timeout must be a whole number of seconds, not ${quoted(text)}.`);
  }

  range(): string {
    const { success, data = "" } = runOptionsSchema.shape.range.safeParse(this.text("range"));
    if (!success) this.refuse("range is too long.");
    return data;
  }

  options(): RowOptions {
    if (this.text("range") && this.row.item !== "Script") {
      this.faults.warn(this.line, "range is ignored here: it counts only on a Script row.");
    }
    const flags = Object.entries({
      continueIfFailed: this.flag("continue_if_failed"),
      autostart: this.flag("autostart"),
      ignoreAskForContinue: this.flag("ignore_ask_for_continue"),
      skipOptional: this.flag("skip_optional"),
      capture: this.flag("run_netdumper"),
    });
    const given = Object.fromEntries(flags.filter(([, value]) => value !== undefined));
    return { ...given, statics: this.statics(), tags: this.names("tags") };
  }

  triggers(): Triggers {
    return {
      passed: this.actions("execute_on_passed"),
      conditionallyPassed: this.actions("execute_on_conditionally_passed"),
      failed: this.actions("execute_on_failed"),
    };
  }

  private refuse(message: string): void {
    this.faults.refuse(this.line, message);
  }

  private checkName(column: Column, name: string): string {
    if (!name || nameSchema.safeParse(name).success) return name;
    this.refuse(`${column} must be at most ${MAX_NAME_LENGTH} printable characters, not ${quoted(name)}.`);
    return "";
  }

  private flag(column: Column): boolean | undefined {
    const text = this.text(column);
    if (/^(y|t|yes|true)$/i.test(text)) return true;
    if (/^(n|f|no|false)$/i.test(text)) return false;
    if (text) this.refuse(`${column} must be y or n, not ${quoted(text)}.`);
    return undefined;
  }

  private actions(column: Column): LibraryAction[] {
    const actions = this.names(column).flatMap((text) => {
      const action = LIBRARY_ACTIONS.find((known) => known === text.toLowerCase());
      if (action) return [action];
      const guess = didYouMean(text, LIBRARY_ACTIONS);
      this.refuse(`${column} takes interrupt, skip and send_email, not ${quoted(text)}.${guess}`);
      return [];
    });
    return [...new Set(actions)];
  }

  private statics(): Record<string, string> {
    const text = this.text("static_variables");
    if (!text) return {};
    try {
      return readStatics(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refuse(`static_variables must be a JSON object, such as ${STATICS_EXAMPLE}. ${error.problems[0]?.message}`);
      return {};
    }
  }
}

/** Numbers keep their digits, which `JSON.parse` would round. */
function readStatics(text: string): Record<string, string> {
  const { root } = text.startsWith("{") ? readTree("static_variables.json", { text, warnings: [] }) : {};
  if (root?.kind !== "map") throw InputError.at({}, `It is ${quoted(text)}.`);
  const entries = Array.from(root.members, ([name, value]): [string, string] => {
    const fault = (cause: string) => InputError.at({}, `The variable ${quoted(name)} ${cause}.`);
    if (value.kind !== "text") throw fault("is not a text, a number or a boolean");
    if (`${name} ${value.text}`.search(UNSTORABLE) >= 0) throw fault("holds a zero or half a character");
    if (!runOptionsSchema.shape.statics.safeParse({ [name]: value.text }).success) throw fault("is too long");
    return [name, value.text];
  });
  return Object.fromEntries(entries);
}
