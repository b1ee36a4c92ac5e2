// Violations and advice, in a dispatcher's words.
import type { LimitViolation, RankedOutage, Relief } from '../../engine/contingency/result';

export function describeViolation({ kind, element, value, limit, baseValue }: LimitViolation): string {
  switch (kind) {
    case 'overload':
      return `${element} carries ${value.toFixed(0)} MVA, ${((100 * value) / limit).toFixed(0)} % of ${limit.toFixed(0)} MVA`;
    case 'flowgate':
      return `flowgate ${element} carries ${value.toFixed(0)} MW against ${limit.toFixed(0)} MW`;
    case 'low-voltage':
      return `${element} is at ${value.toFixed(3)} pu, below ${limit.toFixed(3)} pu`;
    case 'high-voltage':
      return `${element} is at ${value.toFixed(3)} pu, above ${limit.toFixed(3)} pu`;
    case 'voltage-drop':
      return `${element} drops from ${baseValue.toFixed(3)} to ${value.toFixed(3)} pu`;
    case 'imbalance':
      return `the island of ${element} has ${Math.abs(value).toFixed(0)} MW too ${value > 0 ? 'little' : 'much'} generation`;
  }
}

/** The worst violation, and how many more there are. */
export function describeHarm({ verdict, violations, violationCount, lostLoadMw }: RankedOutage): string {
  const parts = verdict === 'diverged' ? ['no load flow solution, so the voltage may collapse'] : [];
  parts.push(...violations.slice(0, 1).map(describeViolation));
  if (violationCount > 1) parts.push(`${violationCount - 1} more ${violationCount > 2 ? 'violations' : 'violation'}`);
  if (lostLoadMw > 0) parts.push(`${lostLoadMw.toFixed(1)} MW of load is lost`);
  return parts.join('; ');
}

const MOST_MOVES_NAMED = 6;

export function describeRelief({ outcome, moves, remaining }: Relief): string {
  if (outcome === 'none') return 'No redispatch relieves it.';
  const named = moves
    .slice(0, MOST_MOVES_NAMED)
    .map(({ unit, changeMw }) => `${changeMw > 0 ? 'raise' : 'lower'} ${unit} by ${Math.abs(changeMw).toFixed(1)} MW`);
  if (moves.length > named.length) named.push(`and move ${moves.length - named.length} more`);
  const check = outcome === 'cleared' ? 'that clears it' : `that helps, but ${describeViolation(remaining[0])}`;
  return `Relief: ${named.join(', ')}. An AC solve shows ${check}.`;
}
