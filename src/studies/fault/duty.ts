// Breaker duties as alarms, and as the changes that a what-if makes.
import type { BusLevel, Duty, FaultResult } from '../../engine/fault/result';
import type { Finding } from '../definition';

/** A duty this near its rating holds an alarm that has been raised. */
const HOLDING_PCT = 98;
/** Smaller changes of a bus's level are not listed. */
const LEAST_CHANGE = 0.01;

export const isOverduty = ({ dutyPct }: Duty): boolean => dutyPct > 100;

export const describeFault = ({ kind, faultOn, lastToClear }: Duty): string =>
  `${kind} fault on ${faultOn}${lastToClear ? ', as the last to clear it' : ''}`;

export function describeDuty(duty: Duty): string {
  const { element, bus, dutyKa, ratingKa, dutyPct } = duty;
  const rating = `${dutyPct.toFixed(0)} % of its ${ratingKa} kA`;
  return `The breaker of ${element} at ${bus} would have to interrupt ${dutyKa.toFixed(1)} kA, ${rating}, for a ${describeFault(duty)}.`;
}

/** One for each element, from its worst breaker. */
export function dutyFindings({ breakers }: FaultResult): Finding[] {
  const findings = new Map<string, Finding>();
  for (const duty of breakers) {
    const { element, dutyPct } = duty;
    if (dutyPct <= HOLDING_PCT || findings.has(element)) continue;
    const message = describeDuty(duty);
    findings.set(element, { kind: 'fault-duty', element, priority: 'high', message, excess: dutyPct / 100 - 1 });
  }
  return [...findings.values()];
}

const keyOf = ({ element, end }: Duty) => `${end ?? ''}:${element}`;

function levelChanges(base: BusLevel[], changed: BusLevel[]) {
  const before = new Map(base.map(({ id, threePhaseMva }) => [id, threePhaseMva]));
  return changed
    .map(({ id, threePhaseMva }) => ({ id, baseThreePhaseMva: before.get(id) ?? 0, threePhaseMva }))
    .map((level) => ({ ...level, changeMva: level.threePhaseMva - level.baseThreePhaseMva }))
    .filter(({ changeMva, baseThreePhaseMva }) => Math.abs(changeMva) > LEAST_CHANGE * baseThreePhaseMva)
    .sort((a, b) => Math.abs(b.changeMva) - Math.abs(a.changeMva));
}

/** `baseDutyKa` is null for a breaker that was open. */
export function dutyChanges(base: FaultResult, changed: FaultResult) {
  const before = new Map(base.breakers.map((duty) => [keyOf(duty), duty]));
  const [was, is] = [base, changed].map(({ breakers }) => new Set(breakers.filter(isOverduty).map(keyOf)));
  const overduties = changed.breakers
    .filter(isOverduty)
    .map((duty) => ({ ...duty, baseDutyKa: before.get(keyOf(duty))?.dutyKa ?? null, message: describeDuty(duty) }));
  return {
    newOverduties: overduties.filter((duty) => !was.has(keyOf(duty))),
    remainingOverduties: overduties.filter((duty) => was.has(keyOf(duty))),
    clearedOverduties: base.breakers.filter((duty) => isOverduty(duty) && !is.has(keyOf(duty))),
    buses: levelChanges(base.buses, changed.buses),
  };
}
