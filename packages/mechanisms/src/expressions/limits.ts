/** Holds a list of 200 levels. */
export const MAX_LENGTH = 4000;

/** Allows a sum of a hundred columns, and stays far inside every engine's stack. */
export const MAX_DEPTH = 100;

/** The terms of one expression with its derived columns written out, as SQL has to hold it. */
export const MAX_TERMS = 2000;

export const MAX_DERIVED = 200;

export const MAX_LISTED = 200;

/** A power is written out as a product. */
export const MAX_POWER = 8;

/**
 * Every number in an expression is clamped to ±`LARGEST`, and is 0 if nearer to it than `SMALLEST`.
 * So no product or quotient of two overflows or underflows a double, which PostgreSQL would refuse.
 */
export const LARGEST = 1e150;
export const SMALLEST = 1e-150;
