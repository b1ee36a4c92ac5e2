// What a what-if changed in a dispatch.
import type { DispatchResult, LimitResult } from '../../engine/dispatch/result';

/** Smaller changes are not worth a dispatcher's eye. */
const LEAST = { pMw: 0.1, pricePerMwh: 0.01 };
const MOST_LISTED = 100;

function changed<Field extends keyof typeof LEAST>(
  field: Field,
  ...[base, other]: ({ id: string } & Record<Field, number>)[][]
) {
  const earlier = new Map<string, number>(base.map((row) => [row.id, row[field]]));
  const size = ({ before, after }: { before: number; after: number }) => Math.abs(after - before);
  return other
    .map((row) => ({ id: row.id, before: earlier.get(row.id) ?? row[field], after: row[field] }))
    .filter((change) => size(change) >= LEAST[field])
    .sort((a, b) => size(b) - size(a))
    .slice(0, MOST_LISTED);
}

/** The limits that bind or are violated in one result, and are not so in the other. */
function onlyIn({ limits }: DispatchResult, other: DispatchResult): LimitResult[] {
  const key = ({ kind, element, outage, state }: LimitResult) => JSON.stringify([kind, element, outage, state]);
  const known = new Set(other.limits.map(key));
  return limits.filter((limit) => limit.state !== 'clear' && !known.has(key(limit)));
}

export function dispatchChanges(base: DispatchResult, other: DispatchResult) {
  return {
    status: { before: base.status, after: other.status },
    costPerHour: { before: base.costPerHour, after: other.costPerHour },
    lossesMw: { before: base.lossesMw, after: other.lossesMw },
    basePointsMw: changed('pMw', base.generators, other.generators),
    pricesPerMwh: changed('pricePerMwh', base.buses, other.buses),
    newLimits: onlyIn(other, base),
    clearedLimits: onlyIn(base, other),
  };
}
