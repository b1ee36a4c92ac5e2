// What a what-if changed in a solved state.
import type { StateReport } from '../engine/network/state-report';
import type { Violation } from '../engine/network/violations';

/** Smaller changes are not worth a dispatcher's eye. */
const LEAST = { mw: 0.1, vmPu: 0.0005 };
const MOST_LISTED = 100;

interface Change<Row> {
  id: string;
  before: Row;
  after: Row;
}

/** The rows that changed by at least `least`, the largest change first. */
function changedRows<Row extends { id: string }>(
  base: Row[],
  changed: Row[],
  least: number,
  size: (a: Row, b: Row) => number,
): Change<Row>[] {
  const before = new Map(base.map((row) => [row.id, row]));
  return changed
    .flatMap((after) => {
      const old = before.get(after.id);
      return old && size(old, after) >= least ? [{ id: after.id, before: old, after }] : [];
    })
    .sort((a, b) => size(b.before, b.after) - size(a.before, a.after))
    .slice(0, MOST_LISTED);
}

function missingFrom(others: Violation[], violations: Violation[]): Violation[] {
  const key = ({ kind, element }: Violation) => `${kind} ${element}`;
  const known = new Set(others.map(key));
  return violations.filter((violation) => !known.has(key(violation)));
}

export function stateChanges(base: StateReport, changed: StateReport) {
  const total = (field: 'lossesMw' | 'lostLoadMw' | 'generationMw') => ({ before: base[field], after: changed[field] });
  return {
    lossesMw: total('lossesMw'),
    lostLoadMw: total('lostLoadMw'),
    generationMw: total('generationMw'),
    newViolations: missingFrom(base.violations, changed.violations),
    clearedViolations: missingFrom(changed.violations, base.violations),
    buses: changedRows(base.buses, changed.buses, LEAST.vmPu, (a, b) => Math.abs(a.vmPu - b.vmPu)),
    branches: changedRows(base.branches, changed.branches, LEAST.mw, (a, b) =>
      Math.hypot(a.pFromMw - b.pFromMw, a.qFromMvar - b.qFromMvar),
    ),
    generators: changedRows(base.generators, changed.generators, LEAST.mw, (a, b) =>
      Math.hypot(a.pMw - b.pMw, a.qMvar - b.qMvar),
    ),
  };
}

export type StateChanges = ReturnType<typeof stateChanges>;
