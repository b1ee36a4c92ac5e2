import type { Cost } from '../../engine/network/economic-data';
import type { Notes } from '../case';
import type { CaseStruct, Row } from './case-struct';
import { COST } from './columns';

function readCost(row: Row): Cost | undefined {
  const model = row.number(COST.MODEL);
  if (model !== COST.POLYNOMIAL && model !== COST.PW_LINEAR) row.refuse(COST.MODEL, '1 or 2');
  const count = row.number(COST.NCOST);
  const room = Math.floor((row.width - COST.NCOST) / (model === COST.PW_LINEAR ? 2 : 1));
  if (!Number.isInteger(count) || count < 0 || count > room) row.refuse(COST.NCOST, `a count up to ${room}`);
  if (count === 0) return undefined;
  const term = (k: number) => row.number(COST.COST + k);
  if (model === COST.POLYNOMIAL) {
    const coefficients: number[] = [];
    for (let k = count - 1; k >= 0; k--) coefficients.push(term(k));
    return { kind: 'polynomial', coefficients };
  }
  if (count === 1) return { kind: 'polynomial', coefficients: [term(1)] };
  const points = Array.from({ length: count }, (_, k) => ({ mw: term(2 * k), perHour: term(2 * k + 1) }));
  return { kind: 'piecewise-linear', points };
}

/** One for each generator. A second set of rows prices reactive power. */
export function readCosts(struct: CaseStruct, notes: Notes): (Cost | undefined)[] {
  const generators = struct.rowCount('gen');
  const count = struct.rowCount('gencost');
  if (count > 0 && count !== generators && count !== 2 * generators) {
    notes.add(
      `The costs were left out: there are ${count} for ${generators} generators.`,
      struct.take('gencost')?.line,
    );
  }
  return struct.rows('gencost', COST.NCOST, (row) => {
    if (row.index >= generators) {
      notes.add('Costs of reactive power are not modelled.', row.line);
      return undefined;
    }
    if (row.holdsAny(COST.STARTUP, COST.SHUTDOWN))
      notes.add('Start-up and shut-down costs are not modelled.', row.line);
    return readCost(row);
  });
}
