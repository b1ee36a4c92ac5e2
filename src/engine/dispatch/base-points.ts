// Each unit's part of a schedule: its base point, what holds it, and its share of a change in demand.
import { participationOf } from '../network/participation';
import type { DispatchProblem } from './dispatch-problem';
import { TOLERANCE_MW } from './projection/solver';
import { addScaled } from './projection/vectors';
import type { GeneratorResult } from './result';
import type { Unit } from './unit';

/** A level incremental cost counts as rising by this much over its block. */
const LEAST_RISE_PER_MWH = 1e-4;

/**
 * Units off their bounds share a change so that their incremental costs stay equal: as 1 / (slope of incremental cost).
 * An island with none shares it as its governors would.
 */
function participations({ fleet }: DispatchProblem, mw: Float64Array): Float64Array {
  const economic = new Float64Array(fleet.units.length);
  fleet.blocks.forEach((block, k) => {
    const unit = fleet.unitOf[k];
    if (mw[k] <= TOLERANCE_MW || mw[k] >= block.widthMw - TOLERANCE_MW) return;
    economic[unit] = 1 / Math.max(block.curvature(mw[k]), LEAST_RISE_PER_MWH / block.widthMw);
  });
  const anyEconomic = fleet.byIsland((_, unit) => economic[unit]);
  const weights = Float64Array.from(fleet.units, ({ island, canMove, generator }, unit) => {
    if (anyEconomic[island] > 0) return economic[unit];
    return canMove ? Math.max(0, participationOf(generator).weight) : 0;
  });
  const totals = fleet.byIsland((_, unit) => weights[unit]);
  return weights.map((weight, unit) => (weight > 0 ? weight / totals[fleet.units[unit].island] : 0));
}

/** By unit: what one more MW below its range would save, and one more above it. */
function boundPrices({ fleet, held }: DispatchProblem, mw: Float64Array) {
  const earned = new Float64Array(mw.length);
  for (const { constraint } of held) addScaled(earned, constraint.multiplier, constraint.normal);
  const [low, high] = [new Float64Array(fleet.units.length), new Float64Array(fleet.units.length)];
  fleet.unitOf.forEach((unit, block) => {
    const profit = earned[block] - fleet.blocks[block].marginal(mw[block]);
    if (fleet.unitOf[block - 1] !== unit) low[unit] = Math.max(0, -profit);
    high[unit] = Math.max(0, profit);
  });
  return { low, high };
}

function boundAt(unit: Unit, mw: number): 'low' | 'high' | undefined {
  if (mw <= unit.low.mw + TOLERANCE_MW) return 'low';
  return mw >= unit.high.mw - TOLERANCE_MW ? 'high' : undefined;
}

const STOPPED = {
  pMw: 0,
  presentMw: 0,
  participation: 0,
  costPerHour: 0,
  penaltyFactor: 1,
  reserveMw: 0,
  shadowPricePerMwh: 0,
};

/** For every generator of the model. */
export function basePoints(problem: DispatchProblem, mw: Float64Array): GeneratorResult[] {
  const { grid, fleet, balance } = problem;
  const outputs = fleet.outputs(mw);
  const shares = participations(problem, mw);
  const prices = boundPrices(problem, mw);
  const results: GeneratorResult[] = grid.network.generators.map(({ id }) => ({ id, ...STOPPED }));
  fleet.units.forEach((unit, k) => {
    const pMw = outputs[k];
    const bound = boundAt(unit, pMw);
    results[unit.index] = {
      id: unit.generator.id,
      island: unit.island,
      pMw,
      presentMw: unit.generator.pMw,
      participation: shares[k],
      costPerHour: unit.costPerHour(pMw),
      ...(unit.curve && { incrementalCostPerMwh: unit.curve.perMwh(pMw) }),
      penaltyFactor: 1 / (1 - balance.incrementalLoss[unit.bus]),
      reserveMw: unit.reserveMw(pMw),
      ...(bound && { limit: unit[bound].cause }),
      shadowPricePerMwh: bound ? prices[bound][k] : 0,
    };
  });
  return results;
}
