// How outages are ranked: first by verdict, then by points for the harm that they add to the base case.
import type { OutageState } from './outage-state';
import type { Monitor } from './monitor';
import { type LimitViolation, type RankedOutage, VERDICTS, type Verdict } from './result';

const POINTS_PER_PERCENT = 1;
const POINTS_PER_PU = 500;
const POINTS_PER_MW = 0.1;
const POINTS_PER_PERCENT_BLACKED_OUT = 10;
const NORMAL_LEVEL_WEIGHT = 0.2;
/** More than any solved outage gets. */
const DIVERGED_SEVERITY = 1e9;

export interface Assessment {
  verdict: Verdict;
  severity: number;
  /** Worst first. */
  violations: LimitViolation[];
}

export const isEmergency = ({ level }: LimitViolation): boolean => level === 'emergency';

/** What the outage has added: from the limit, or from the base case where that was past it. Signed. */
export const addedBy = ({ value, limit, baseValue, isNew }: LimitViolation): number =>
  value - (isNew ? limit : baseValue);

/** For each MVA, MW or pu. */
export function pointsPerUnit({ kind, unit, limit }: LimitViolation): number {
  if (kind === 'imbalance') return POINTS_PER_MW;
  return unit === 'pu' ? POINTS_PER_PU : (100 * POINTS_PER_PERCENT) / Math.max(Math.abs(limit), 1);
}

const pointsOf = (violation: LimitViolation) =>
  Math.abs(addedBy(violation)) * pointsPerUnit(violation) * (isEmergency(violation) ? 1 : NORMAL_LEVEL_WEIGHT);

export function assess({ separation, solved }: OutageState, monitor: Monitor): Assessment {
  if (!solved) return { verdict: 'diverged', severity: DIVERGED_SEVERITY, violations: [] };
  const violations = monitor.violations(solved.readings);
  violations.sort((a, b) => +isEmergency(b) - +isEmergency(a) || pointsOf(b) - pointsOf(a));
  const lostLoadPoints = POINTS_PER_MW * Math.max(0, separation.lostLoadMw);
  const severity = violations.reduce((sum, violation) => sum + pointsOf(violation), lostLoadPoints);
  if (violations.some(isEmergency)) return { verdict: 'insecure', severity, violations };
  return { verdict: severity > 0 ? 'alert' : 'secure', severity, violations };
}

/** An outage that loses `lostPct` of all load, and so is insecure even if what is left is within every limit. */
export function asBlackout({ severity, violations }: Assessment, lostPct: number): Assessment {
  return { verdict: 'insecure', severity: severity + POINTS_PER_PERCENT_BLACKED_OUT * lostPct, violations };
}

/** Ties go by id, so that the order does not depend on how the list was shared out. */
export const worstFirst = (a: RankedOutage, b: RankedOutage): number =>
  VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict) || b.severity - a.severity || (a.id < b.id ? -1 : 1);
