/** `if` and `repeat` inside one another. */
export const MAX_STATEMENT_DEPTH = 100;
/** Blocks that include blocks. */
export const MAX_INCLUDE_DEPTH = 50;
/** Part rows that name part rows. */
export const MAX_PART_DEPTH = 50;
/** Rows of a whole run, once includes and global blocks are pasted in. */
export const MAX_EXPANDED_ROWS = 1_000_000;
/** Errors, and separately warnings, that one compilation lists. */
export const MAX_PROBLEMS = 1000;
