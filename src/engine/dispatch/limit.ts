import type { Constraint } from './projection/problem';
import type { LimitResult } from './result';

/** When not every limit can be met, each rank gives way to those before it. */
export const RANKS = { balance: 0, line: 1, flowgate: 1, interchange: 2, outage: 3, reserve: 4 } as const;

type LimitName = Pick<LimitResult, 'kind' | 'element' | 'outage'>;
export type RangeMw = readonly [lower: number, upper: number];

interface Term {
  branch: number;
  sign: number;
}

/** A weighted sum of the branches' flows. */
interface FlowSum {
  terms: Term[];
  /** For the loss of a unit: its place in the fleet, and the share of its output that then joins the sum. */
  lostUnit?: { unit: number; factor: number };
  /** A part that the outputs do not change. */
  constantMw?: () => number;
}

export interface FlowLimit extends LimitName, FlowSum {
  rangeMw(): RangeMw;
}

/** A limit in the solver's hands. Its own value is the constraint's plus `offsetMw`. */
export interface HeldLimit {
  limit: LimitName;
  constraint: Constraint;
  offsetMw: number;
}

export function valueOf(
  { terms, lostUnit, constantMw }: FlowSum,
  flowsMw: Float64Array,
  outputs: Float64Array,
): number {
  const shifted = lostUnit ? lostUnit.factor * outputs[lostUnit.unit] : 0;
  return terms.reduce((sum, { branch, sign }) => sum + sign * flowsMw[branch], shifted + (constantMw?.() ?? 0));
}
