import type { RunOptions } from "../contracts/run-options.ts";
import type { DictionarySet } from "../dictionary/index.ts";
import { type InputFile, readSheet, type Sheet } from "../files/index.ts";
import type { Plugins } from "../plugins/declaration.ts";
import { didYouMean, InputError, type Problem } from "../problems/index.ts";
import type { ServiceConfig } from "../services/index.ts";
import { findAction } from "./actions/catalog.ts";
import { Aliases } from "./aliases.ts";
import { Assembly } from "./assembly.ts";
import { ExpressionCache } from "./cells/expression-cache.ts";
import type { MatrixContext } from "./context.ts";
import { Diagnostics } from "./diagnostics.ts";
import { functionsFor } from "./functions.ts";
import { Hasher } from "./hash.ts";
import type { CaseProgram, Program } from "./program.ts";
import { checkBlock } from "./row-checks.ts";
import { readRows } from "./rows.ts";
import { blockCompiler } from "./steps.ts";
import { type Block, forEachNode, readBlocks } from "./structure.ts";
import type { Shape } from "./symbols.ts";

export interface CompileContext {
  services: readonly ServiceConfig[];
  dictionaries: DictionarySet;
  options: RunOptions;
  plugins?: Plugins;
}

export interface Compilation {
  matrix: string;
  problems: Problem[];
  /** Absent when there are errors. */
  program?: Program;
}

/** Reads and compiles a matrix, finding every problem at once. Bad input never makes it throw. */
export function compileMatrix(file: InputFile, context: CompileContext): Compilation {
  let sheet: Sheet;
  try {
    sheet = readSheet(file, { encoding: context.options.encoding });
  } catch (error) {
    if (error instanceof InputError) return { matrix: file.name, problems: error.problems };
    throw error;
  }
  return compileSheet(sheet, context);
}

export function compileSheet(sheet: Sheet, given: CompileContext): Compilation {
  const diagnostics = new Diagnostics(sheet.file);
  const rows = readRows(sheet, diagnostics, given.plugins);
  let program: Program | undefined;
  if (rows.length || !diagnostics.hasErrors) {
    const blocks = readBlocks(rows, given.options.skipOptional, diagnostics);
    const context = contextOf(blocks, given, diagnostics);
    for (const block of blocks) if (block.enabled) checkBlock(context, block);
    if (context.assembly.fits) program = compileProgram(context);
  }
  const problems = [...sheet.warnings, ...diagnostics.list()];
  return diagnostics.hasErrors ? { matrix: sheet.file, problems } : { matrix: sheet.file, problems, program };
}

function contextOf(
  blocks: Block[],
  { services, dictionaries, options, plugins }: CompileContext,
  diagnostics: Diagnostics,
): MatrixContext {
  const aliases = new Aliases();
  const createdServices = new Set<string>();
  const staticNames = new Set<string>();
  for (const block of blocks) {
    if (!block.enabled) continue;
    forEachNode(block.nodes, ({ kind, row }) => {
      if (kind === "alias") aliases.define(row);
      else if (kind === "static") staticNames.add(row.reference);
      else if (/createService$/i.test(row.action) && findAction(row.action))
        createdServices.add(row.get("#service_name"));
    });
  }
  const overrides = new Map(Object.entries(options.statics));
  for (const name of overrides.keys()) {
    const guess = staticNames.has(name) ? "" : didYouMean(name, staticNames);
    if (guess)
      diagnostics.warning(undefined, undefined, `No SetStatic is named "${name}", so its value is not used.${guess}`);
  }
  return {
    diagnostics,
    options,
    overrides,
    dictionaries,
    services: new Map(services.map((service) => [service.name, service])),
    plugins,
    createdServices,
    aliases,
    assembly: new Assembly(blocks, options.range, diagnostics),
    expressions: new ExpressionCache(functionsFor(undefined, plugins)),
    literals: new Map(),
    dictionariesByUri: new Map(),
    used: {
      services: new Set(),
      computesServices: false,
      startedServices: new Set(),
      dictionaries: new Map(),
      actions: new Set(),
      statics: new Map(),
    },
  };
}

const idOf = ({ row, ordinal }: Block) => row.get("#id") || String(ordinal);

/** For each block whose id an earlier one of its type has: how many have it. A range does not change that. */
function repeatsOfIds(assembly: Assembly): Map<Block, number> {
  const repeats = new Map<Block, number>();
  for (const type of ["First Block", "Test case", "Last Block"] as const) {
    const uses = new Map<string, number>();
    for (const block of assembly.blocks(type)) {
      const id = idOf(block);
      const earlier = uses.get(id) ?? 0;
      if (earlier > 0) repeats.set(block, earlier);
      uses.set(id, earlier + 1);
    }
  }
  return repeats;
}

function compileProgram(context: MatrixContext): Program {
  const { assembly, used } = context;
  const hasher = new Hasher(assembly, context.aliases, context.overrides);
  const compileSteps = blockCompiler(context);
  const statics = new Map<string, Shape>();
  const withRows = (blocks: readonly Block[]) => blocks.filter(({ nodes }) => nodes.length);

  const repeats = repeatsOfIds(assembly);

  const compileCase = (block: Block): CaseProgram => {
    const { row, type, ordinal } = block;
    const isTestCase = type === "Test case";
    return {
      type: isTestCase ? "TestCase" : type === "First Block" ? "FirstBlock" : "LastBlock",
      matrixOrder: isTestCase ? ordinal : 0,
      id: idOf(block),
      ...(repeats.has(block) && { repeat: repeats.get(block) }),
      description: row.get("#description"),
      reference: row.reference || undefined,
      row: row.number,
      hash: () => hasher.hashOf(block),
      tags: [row.get("#tag"), block.optional ? "optional" : ""].filter(Boolean),
      steps: compileSteps(block, statics),
      failOnUnexpectedMessage: isTestCase && row.isOn("#fail_on_unexpected_message"),
      failOnRefusedMessage: isTestCase && row.isOn("#fail_on_refused_message"),
      countsWhenPassed: isTestCase || !row.isOff("#add_to_report"),
    };
  };
  const compileApart = (block: Block) => compileSteps(block, new Map());

  return {
    cases: [
      ...withRows(assembly.blocks("First Block")),
      ...assembly.cases,
      ...withRows(assembly.blocks("Last Block")),
    ].map(compileCase),
    before: assembly.blocks("Before Test Case Block").map(compileApart),
    after: assembly.blocks("After Test Case Block").map(compileApart),
    services: [...used.services],
    computesServices: used.computesServices,
    startedServices: [...used.startedServices],
    dictionaries: used.dictionaries,
    actions: used.actions,
    statics: used.statics,
  };
}
