// Apart from the tally, so that a page does not load the service declarations.
export * from "./coverage-view.ts";
export { type CoverageState, stateOf } from "./states.ts";
export * from "./tables.ts";
export * from "./wording.ts";
