// A schedule's status, and in words why it is not optimal.
import type { AcCheck, DispatchResult, LimitResult } from './result';

const MOST_NAMED = 3;

export function describeLimit({ kind, element, outage }: Pick<LimitResult, 'kind' | 'element' | 'outage'>): string {
  if (outage !== undefined) return `branch ${element} after the loss of ${outage}`;
  if (kind === 'balance' || kind === 'reserve') return `the ${kind} of the island of bus ${element}`;
  if (kind === 'interchange') return `the export of area ${element}`;
  return `${kind === 'flowgate' ? kind : 'branch'} ${element}`;
}

function describeViolation(limit: LimitResult): string {
  const { kind, valueMw, limitMw } = limit;
  const byMw = `${Number(Math.abs(valueMw - limitMw).toPrecision(3))} MW`;
  if (kind === 'line' || kind === 'outage') return `${describeLimit(limit)} is ${byMw} over`;
  return `${describeLimit(limit)} is ${byMw} ${valueMw < limitMw ? 'short' : 'over'}`;
}

function listed(phrases: string[]): string {
  const more = phrases.length - MOST_NAMED;
  return phrases.slice(0, MOST_NAMED).join('; ') + (more > 0 ? `; and ${more} more` : '');
}

function describeConflict(violated: LimitResult[], conflicts: LimitResult[]): string {
  const opposing = conflicts.filter(({ state, kind }) => state !== 'violated' && kind !== 'balance').map(describeLimit);
  const inTheWay = opposing.length > 0 ? `, and so ${opposing.length > 1 ? 'do' : 'does'} ${listed(opposing)}` : '';
  return (
    `No schedule meets every limit. In the one that violates least, ${listed(violated.map(describeViolation))}. ` +
    `The units' ranges stand in the way${inTheWay}.`
  );
}

function describeFailedCheck({ status, violations }: AcCheck): string {
  if (status === 'diverged') return 'The schedule has no AC load flow.';
  const phrases = violations.map(({ kind, element, outage, value, limit, unit }) => {
    const subject = describeLimit({ kind: kind === 'flowgate' ? kind : 'line', element, outage });
    return `${subject} carries ${value.toFixed(1)} ${unit} against ${limit}`;
  });
  return `In the schedule's AC load flow, ${listed(phrases)}.`;
}

export function verdict(
  { method, limits, conflicts, acCheck }: Pick<DispatchResult, 'method' | 'limits' | 'conflicts' | 'acCheck'>,
  isSettled: boolean,
): Pick<DispatchResult, 'status' | 'reason'> {
  const violated = limits.filter(({ state }) => state === 'violated');
  if (!isSettled) return { status: 'unsettled', reason: 'The iterations ran out before the schedule settled.' };
  if (method === 'kirchmayer' && violated.length > 0 && violated.every(({ kind }) => kind !== 'balance')) {
    const reason = `Kirchmayer's method holds only the units' limits: ${listed(violated.map(describeViolation))}.`;
    return { status: 'insecure', reason };
  }
  if (violated.length > 0) return { status: 'infeasible', reason: describeConflict(violated, conflicts) };
  if (acCheck && acCheck.status !== 'passed') return { status: 'insecure', reason: describeFailedCheck(acCheck) };
  return { status: 'optimal' };
}
