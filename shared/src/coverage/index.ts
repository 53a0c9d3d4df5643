export { type RunTally, TALLY_FORMAT } from "./model.ts";
export { outlineIn } from "./outline.ts";
export { CoverageSum, type RunName } from "./sum.ts";
export { tallyReport } from "./tally.ts";
