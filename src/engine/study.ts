/** Told how far a long study has come. It may throw, to cancel the study. */
export type Progress = (done: number, total: number) => void;

/**
 * A study split where its cost changes: preparing depends on the topology and the inputs' shape alone,
 * `solve` is all of the numerical work and may be repeated, and `report` words the newest solve as the result.
 */
export interface PreparedStudy<Result> {
  solve(progress?: Progress): void;
  report(): Result;
}

export function runOnce<Result>(study: PreparedStudy<Result>, progress?: Progress): Result {
  study.solve(progress);
  return study.report();
}
