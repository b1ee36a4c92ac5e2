import type { Cost } from '../../engine/network/economic-data';
import type { Generator } from '../../engine/network/network';
import type { Notes } from '../case';
import { COST } from './columns';

const CHORDS_PER_SEGMENT = 8;

/** Points on the integral of an incremental cost that is linear between its own. */
function chords({
  perHour,
  points,
}: Extract<Cost, { kind: 'piecewise-quadratic' }>): { mw: number; perHour: number }[] {
  const sampled = [{ mw: points[0].mw, perHour }];
  points.slice(1).forEach((end, k) => {
    const start = points[k];
    const before = sampled[sampled.length - 1].perHour;
    for (let chord = 1; chord <= CHORDS_PER_SEGMENT && end.mw > start.mw; chord++) {
      const share = chord / CHORDS_PER_SEGMENT;
      const mw = share * (end.mw - start.mw);
      const meanPerMwh = start.perMwh + (share * (end.perMwh - start.perMwh)) / 2;
      sampled.push({ mw: start.mw + mw, perHour: before + mw * meanPerMwh });
    }
  });
  return sampled;
}

function costRow(cost: Cost | undefined, notes: Notes): number[] {
  if (!cost) {
    notes.add('A unit with no cost got an empty one, which MATPOWER takes as free.');
    return [COST.POLYNOMIAL, 0, 0, 0];
  }
  if (cost.kind === 'polynomial')
    return [COST.POLYNOMIAL, 0, 0, cost.coefficients.length, ...cost.coefficients.toReversed()];
  if (cost.kind === 'piecewise-quadratic') notes.add('A piecewise-quadratic cost was approximated by straight lines.');
  const points = cost.kind === 'piecewise-linear' ? cost.points : chords(cost);
  return [COST.PW_LINEAR, 0, 0, points.length, ...points.flatMap(({ mw, perHour }) => [mw, perHour])];
}

/** Padded with zeros to one width; none if no unit has a cost. */
export function costRows(generators: readonly Generator[], notes: Notes): number[][] {
  if (generators.every(({ cost }) => !cost)) return [];
  const rows = generators.map(({ cost }) => costRow(cost, notes));
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  return rows.map((row) => [...row, ...new Array<number>(width - row.length).fill(0)]);
}
