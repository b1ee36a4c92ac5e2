// A schedule's status, and in words why it is not optimal.
import type { AcCheck, DispatchResult, LimitResult } from './result';

const MOST_NAMED = 3;

type Evidence = Pick<DispatchResult, 'method' | 'conflicts' | 'generators' | 'acCheck'>;

function describeLimit({ kind, element, outage }: Pick<LimitResult, 'kind' | 'element' | 'outage'>): string {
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

function describeConflict({ conflicts, generators }: Evidence): string {
  const violated = conflicts.filter(({ state }) => state === 'violated').map(describeViolation);
  const opposing = conflicts.filter(({ state }) => state !== 'violated').map(describeLimit);
  const ramping = generators.filter(({ limit }) => limit === 'ramp-up' || limit === 'ramp-down').map(({ id }) => id);
  return [
    `No schedule meets every limit. In the one that violates least, ${listed(violated)}.`,
    ...(opposing.length > 0 ? [`In the way: ${listed(opposing)}.`] : ['The units can do no more.']),
    ...(ramping.length > 0 ? [`At their ramp limits: ${listed(ramping)}.`] : []),
  ].join(' ');
}

function describeFailedCheck({ status, violations }: AcCheck): string {
  if (status === 'diverged') return 'The schedule has no AC load flow.';
  const phrases = violations.map(({ kind, element, outage, value, limit, unit }) => {
    const subject = describeLimit({ kind: kind === 'flowgate' ? kind : 'line', element, outage });
    return `${subject} carries ${value.toFixed(1)} ${unit} against ${limit}`;
  });
  return `In the schedule's AC load flow, ${listed(phrases)}.`;
}

export function verdict(evidence: Evidence, isSettled: boolean): Pick<DispatchResult, 'status' | 'reason'> {
  const { method, conflicts, acCheck } = evidence;
  const violated = conflicts.filter(({ state }) => state === 'violated');
  if (!isSettled) return { status: 'unsettled', reason: 'The iterations ran out before the schedule settled.' };
  if (method === 'kirchmayer' && violated.length > 0 && violated.every(({ kind }) => kind !== 'balance')) {
    const reason = `Kirchmayer's method holds only the units' limits: ${listed(violated.map(describeViolation))}.`;
    return { status: 'insecure', reason };
  }
  if (violated.length > 0) return { status: 'infeasible', reason: describeConflict(evidence) };
  if (acCheck && acCheck.status !== 'passed') return { status: 'insecure', reason: describeFailedCheck(acCheck) };
  return { status: 'optimal' };
}
