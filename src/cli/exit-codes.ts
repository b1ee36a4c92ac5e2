export const EXIT = {
  done: 0,
  noSolution: 1,
  badInput: 2,
  /** Tieline's own. */
  fault: 3,
} as const;
