import { blamed, compileAction, declareStatic, dependenciesOf, descriptionOf, wholeNumberCell } from "./action-step.ts";
import { computedCell, isJava, javaCell } from "./cells/computed.ts";
import { constant } from "./cells/literals.ts";
import { compileFields } from "./cells/message-cells.ts";
import { findStaticType, staticCell } from "./cells/statics.ts";
import { type CaseContext, type MatrixContext, Site } from "./context.ts";
import type { IfStep, IncludeStep, Outcome, StaticStep, Step, StepBase } from "./program.ts";
import type { Row } from "./rows.ts";
import type { Block, Branch, Node } from "./structure.ts";
import { type Shape, Symbols, UNKNOWN } from "./symbols.ts";

/** What rows take from the block or include row around them. */
interface Inherited {
  hidden: boolean;
  outcome: string;
}

/** Turns one case's rows into steps, pasting in what it includes. */
class StepCompiler {
  private readonly lastOfGroup = new Map<string, Outcome>();

  constructor(private readonly context: CaseContext) {}

  compile(block: Block, globals: readonly Block[]): Step[] {
    const { symbols } = this.context;
    // Open first, so that global rows can use the case's part rows.
    symbols.enterBlock(block.nodes);
    const steps = globals.flatMap((global) => this.pasted(global, { hidden: false, outcome: "" }));
    const hidden = block.type !== "Test case" && block.row.isOff("#add_to_report");
    const own = this.steps(block.nodes, { hidden, outcome: "" });
    // After an error, the row that would have used a part may not have been read.
    for (const row of this.context.diagnostics.hasErrors ? [] : symbols.unusedParts()) {
      this.context.diagnostics.warning(
        row,
        "#action",
        "This row has no action and no other row uses it, so it does nothing.",
      );
    }
    for (const outcome of this.lastOfGroup.values()) outcome.isLast = true;
    return steps.length ? steps.concat(own) : own;
  }

  private pasted(block: Block, { hidden, outcome }: Inherited, results?: Map<string, Shape>): Step[] {
    this.context.symbols.enterBlock(block.nodes, results);
    const steps = this.steps(block.nodes, { hidden: hidden || block.row.isOff("#add_to_report"), outcome });
    this.context.symbols.leaveBlock();
    return steps;
  }

  private steps(nodes: readonly Node[], inherited: Inherited): Step[] {
    const steps: Step[] = [];
    for (const node of nodes) {
      if (this.context.diagnostics.isFull) break;
      const outcome = node.row.get("#outcome");
      const own = outcome ? { ...inherited, outcome } : inherited;
      const step = this.step(node, own);
      if (!step) continue;
      // After the rows inside it, so that a group is judged once the whole statement has run.
      step.outcome = this.outcomeOf(own.outcome);
      steps.push(step);
    }
    return steps;
  }

  private step(node: Node, inherited: Inherited): Step | undefined {
    const { context } = this;
    const { row } = node;
    switch (node.kind) {
      case "action": {
        const step = compileAction(context, row, inherited.hidden);
        return step?.name === "AskForContinue" && context.options.ignoreAskForContinue ? undefined : step;
      }
      case "static":
        return this.static(row);
      case "include":
        return this.include(row, inherited);
      case "if":
        return this.if(row, node.branches, inherited);
      case "repeat": {
        const passes = wholeNumberCell(context, row, "#messages_count") ?? constant(0);
        return { kind: "repeat", ...this.base(row, "repeat", true), passes, steps: this.steps(node.nodes, inherited) };
      }
      case "part":
        context.symbols.declarePart(row.reference || row.get("#reference_to_filter"));
        return undefined;
      default:
        return undefined;
    }
  }

  private base(row: Row, name: string, hidden: boolean): StepBase {
    return {
      row: row.number,
      name,
      id: row.get("#id") || undefined,
      description: descriptionOf(this.context, row),
      continueOnFailed: this.context.options.continueOnFailed || (name !== "if" && row.isOn("#continue_on_failed")),
      hidden,
      dependencies: dependenciesOf(this.context, row),
    };
  }

  private outcomeOf(text: string): Outcome | undefined {
    if (!text) return undefined;
    const [group = "", alternative = ""] = text.split(":").map((part) => part.trim());
    const outcome = { group, alternative, isLast: false };
    this.lastOfGroup.set(group, outcome);
    return outcome;
  }

  private static(row: Row): StaticStep | undefined {
    const { context } = this;
    const text = context.overrides.get(row.reference) ?? row.get("#static_value");
    if (!context.used.statics.has(row.reference)) context.used.statics.set(row.reference, row.get("#static_value"));
    const type = findStaticType(row.get("#static_type"));
    const value =
      type && row.get("#static_value") ? staticCell(new Site(context, row, "#static_value"), text, type) : undefined;
    declareStatic(context, row, type === "Object" || !type ? UNKNOWN : { is: "variable" });
    return (
      value && {
        kind: "static",
        ...this.base(row, "SetStatic", true),
        reference: row.reference,
        value: blamed("#static_value", value),
      }
    );
  }

  private include(row: Row, inherited: Inherited): IncludeStep | undefined {
    const { context } = this;
    const block = context.assembly.includedBy(row);
    const { build, shape } = compileFields(context, row, { kind: "map", patterns: true });
    if (!block) {
      if (row.reference) context.symbols.declare(row.reference, UNKNOWN);
      return undefined;
    }
    const hidden = inherited.hidden || row.isOff("#add_to_report");
    const base = this.base(row, "IncludeBlock", hidden || block.row.isOff("#add_to_report"));
    const results = row.reference ? new Map<string, Shape>() : undefined;
    if (results) context.symbols.declare(row.reference, { is: "results", rows: results });
    context.symbols.declareParameters(block.row.reference, shape);
    context.includedBy.push(row);
    const steps = this.pasted(block, inherited, results);
    context.includedBy.pop();
    return {
      kind: "include",
      ...base,
      reference: row.reference || undefined,
      block: block.row.reference,
      parameters: build,
      steps,
    };
  }

  private if(row: Row, branches: Branch[], inherited: Inherited): IfStep {
    const conditionOf = ({ row: branchRow, isElse }: Branch) => {
      const text = branchRow.get("#condition");
      if (isElse || !text) return undefined;
      const site = new Site(this.context, branchRow, "#condition");
      return blamed("#condition", isJava(text) ? javaCell(site, text) : computedCell(site, text));
    };
    return {
      kind: "if",
      ...this.base(row, "if", true),
      branches: branches.map((branch) => ({
        row: branch.row.number,
        condition: conditionOf(branch),
        steps: this.steps(branch.nodes, inherited),
      })),
    };
  }
}

/** Compiles blocks one after another. `statics` holds what earlier cases declared, and gains what this one does. */
export function blockCompiler(matrix: MatrixContext): (block: Block, statics: Map<string, Shape>) => Step[] {
  const context: CaseContext = { ...matrix, symbols: new Symbols(new Map()), includedBy: [], partDepth: 0 };
  return (block, statics) => {
    context.symbols = new Symbols(statics);
    const globals = block.type === "Test case" ? matrix.assembly.blocks("Global Block") : [];
    return new StepCompiler(context).compile(block, globals);
  };
}
