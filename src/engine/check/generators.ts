// Faults of units: their limits, set points and costs.
import type { Cost } from '../network/economic-data';
import type { Generator } from '../network/network';
import { busId, electricalBus, type Grid, OFF } from '../network/topology';
import { crossedLimits, error, figure, type Finding, someOf, warning } from './finding';
import { groupBy } from '../groups';

const PLAUSIBLE_SET_POINT_PU = { least: 0.8, most: 1.2 };
const SAME_SET_POINT_PU = 1e-4;
const ROUNDING_MW = 0.01;

/** Those of a unit that is not running do no harm yet. */
function limits({ id, closed, minMw, maxMw, minMvar, maxMvar }: Generator): Finding[] {
  const crossed = [
    ...crossedLimits(id, 'active power', 'MW', minMw, maxMw),
    ...crossedLimits(id, 'reactive power', 'Mvar', minMvar, maxMvar),
  ];
  return closed ? crossed : crossed.map(({ code, message }) => warning(code, id, message));
}

function* output({ id, closed, pMw, minMw = -Infinity, maxMw = Infinity }: Generator): Iterable<Finding> {
  if (!closed || minMw > maxMw) return;
  const scheduled = `The unit is scheduled at ${figure(pMw)} MW`;
  if (pMw > maxMw + ROUNDING_MW)
    yield warning('output-out-of-range', id, `${scheduled}, above its limit of ${figure(maxMw)} MW.`);
  if (pMw < minMw - ROUNDING_MW)
    yield warning('output-out-of-range', id, `${scheduled}, below its limit of ${figure(minMw)} MW.`);
}

/** The incremental cost at rising outputs. */
function incrementalCosts(cost: Cost, { minMw = 0, maxMw = minMw + 1 }: Generator): number[] {
  if (cost.kind === 'piecewise-quadratic') return cost.points.map(({ perMwh }) => perMwh);
  if (cost.kind === 'piecewise-linear') {
    return cost.points
      .slice(1)
      .map(({ mw, perHour }, k) => (perHour - cost.points[k].perHour) / (mw - cost.points[k].mw));
  }
  const slopeAt = (mw: number) =>
    cost.coefficients.slice(1).reduce((sum, term, k) => sum + (k + 1) * term * mw ** k, 0);
  return [0, 0.25, 0.5, 0.75, 1].map((share) => slopeAt(minMw + share * Math.abs(maxMw - minMw)));
}

function* costCurve(unit: Generator): Iterable<Finding> {
  const { id, cost } = unit;
  if (!cost) return;
  const outputs = cost.kind === 'polynomial' ? [] : cost.points.map(({ mw }) => mw);
  // An incremental cost may step at one output; a cost may not.
  const isOutOfOrder = (mw: number, k: number) =>
    mw < outputs[k - 1] || (mw === outputs[k - 1] && cost.kind === 'piecewise-linear');
  if (outputs.some(isOutOfOrder)) {
    yield error('unordered-points', id, 'The points of the cost curve are not in rising order of output.');
  } else if (incrementalCosts(cost, unit).some((perMwh, k, all) => perMwh < all[k - 1] - 1e-6 * Math.abs(perMwh))) {
    yield warning(
      'falling-cost',
      id,
      'The incremental cost falls as output rises, so the cheapest dispatch cannot be assured.',
    );
  }
}

function* setPoints(grid: Grid): Iterable<Finding> {
  const regulating = grid.network.generators.filter(
    ({ regulatesVoltage }, k) => regulatesVoltage && grid.generatorBus[k] !== OFF,
  );
  const targetOf = ({ bus, regulatedBus = bus }: Generator) => electricalBus(grid, regulatedBus);
  for (const unit of regulating) {
    const { id, vmPu, bus, regulatedBus = bus } = unit;
    if (vmPu < PLAUSIBLE_SET_POINT_PU.least || vmPu > PLAUSIBLE_SET_POINT_PU.most) {
      yield warning('odd-set-point', id, `The voltage set point is ${figure(vmPu)} pu. It should be near 1.`);
    }
    if (targetOf(unit) === OFF || grid.islandOf[targetOf(unit)] !== grid.islandOf[electricalBus(grid, bus)]) {
      yield warning(
        'regulates-other-island',
        id,
        `The unit is to regulate bus ${regulatedBus}, to which it is not connected.`,
      );
    }
  }
  for (const [target, units] of groupBy(regulating, targetOf)) {
    if (target === OFF || units.every(({ vmPu }) => Math.abs(vmPu - units[0].vmPu) <= SAME_SET_POINT_PU)) continue;
    const wishes = someOf(units.map(({ id, vmPu }) => `${id} at ${figure(vmPu)} pu`));
    yield warning('rival-set-points', busId(grid, target), `Units hold this bus at different voltages: ${wishes}.`);
  }
}

export function* checkGenerators(grid: Grid): Iterable<Finding> {
  for (const unit of grid.network.generators) {
    yield* limits(unit);
    yield* output(unit);
    yield* costCurve(unit);
  }
  yield* setPoints(grid);
}
