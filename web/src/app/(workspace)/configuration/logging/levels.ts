import { LOG_LEVELS, type LogLevel } from "@tarpon/shared/contracts";

const MEANINGS: Record<LogLevel, string> = {
  DEBUG: "Debug: everything",
  INFO: "Info: what happens",
  WARN: "Warnings and errors",
  ERROR: "Errors only",
};

export const LEVEL_OPTIONS = LOG_LEVELS.map((value) => ({ value, label: MEANINGS[value] }));
