// What the analysis needs to know of the grid after an outage, however that was solved.
import type { FlowEquations } from '../flow/equations';
import type { Action } from '../network/actions';
import type { UpdatableFactors } from './factors';
import type { Extremes } from './result';

/** What an outage cuts off, beyond what the base case lacks. */
export interface Separation {
  split: boolean;
  lostLoadMw: number;
  lostGenerationMw: number;
}

/** The monitored quantities, in the order of the model's lists. */
export interface Readings {
  extremes: Extremes;
  /** 0 for a dead bus. */
  vmPu: Float64Array;
  /** The larger end's. Only a branch with a rating needs one. */
  branchMva: Float64Array;
  flowgateMw: Float64Array;
  /** For each island, what its units cannot pick up within their limits, by the id of its reference bus. */
  imbalances: { bus: string; mw: number }[];
}

/** It holds until its solver's next solve. */
export interface SolvedOutage {
  readings: Readings;
  equations: FlowEquations;
  /** The factors of the Jacobian, at or near the solution. */
  factors(): UpdatableFactors | undefined;
  /** A running unit's output, and a number that it shares with the others of its island. */
  unit(index: number): { pMw: number; island: number } | undefined;
}

export interface OutageState {
  separation: Separation;
  /** Left out if there is no solution. */
  solved?: SolvedOutage;
}

export type OutageSolver = (actions: readonly Action[]) => OutageState;
