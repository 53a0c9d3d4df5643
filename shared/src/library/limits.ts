export const MAX_LIBRARY_BYTES = 5 * 1024 * 1024;
export const MAX_LIBRARY_ROWS = 20_000;
export const MAX_LIBRARY_EXECUTORS = 100;
export const MAX_LIBRARY_LISTS = 2000;
export const MAX_LIBRARY_SCRIPTS = 10_000;
export const MAX_LIBRARY_SERVICES = 2000;
export const MAX_LIBRARY_TAGS = 1000;
export const MAX_LIBRARY_PATH_LENGTH = 1000;
/** Zips within zips. */
export const MAX_LIBRARY_ZIP_DEPTH = 3;
/** The files that a library names, and what its zips unpack to. */
export const MAX_LIBRARY_CONTENT_BYTES = 500 * 1024 * 1024;
/** Of errors, of the causes of one error, and of warnings. */
export const MAX_IMPORT_FAULTS = 200;
/** Of the problems that failures are grouped into, and of the scripts and the cases that each of them names. */
export const MAX_LISTED_PROBLEMS = 100;
export const MAX_PROBLEM_SCRIPTS = 50;
export const MAX_PROBLEM_CASES = 50;
