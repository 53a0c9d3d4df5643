export { terminalProgress } from "./terminal-progress.ts";
export { formatResult } from "./terminal-result.ts";
