import { OFF, busId } from '../network/topology';
import { basePoints } from './base-points';
import { referenceBuses } from './bus-demand';
import type { DispatchProblem } from './dispatch-problem';
import { type HeldLimit, RANKS } from './limit';
import { busPrices } from './prices';
import { TOLERANCE_MW } from './projection/solver';
import type { AcCheck, DispatchResult, LimitResult } from './result';
import type { Schedule } from './schedule';
import { verdict } from './verdict';

const sum = (values: Iterable<number>) => [...values].reduce((total, value) => total + value, 0);

function reportLimit({ limit: { kind, element, outage }, constraint, offsetMw }: HeldLimit): LimitResult {
  const { lower, upper, value, violation, multiplier } = constraint;
  const nearer = Math.abs(value - lower) < Math.abs(value - upper) ? lower : upper;
  const isOnLimit = Math.abs(value - nearer) <= TOLERANCE_MW;
  return {
    kind,
    element,
    ...(outage !== undefined && { outage }),
    state: violation > TOLERANCE_MW ? 'violated' : isOnLimit ? 'binding' : 'clear',
    valueMw: value + offsetMw,
    limitMw: nearer + offsetMw,
    shadowPricePerMwh: Math.abs(multiplier),
  };
}

const STATES: LimitResult['state'][] = ['violated', 'binding', 'clear'];

function worstFirst(a: LimitResult, b: LimitResult): number {
  if (a.state !== b.state) return STATES.indexOf(a.state) - STATES.indexOf(b.state);
  const offMw = ({ valueMw, limitMw }: LimitResult) => Math.abs(valueMw - limitMw);
  if (a.state === 'violated') return RANKS[a.kind] - RANKS[b.kind] || offMw(b) - offMw(a);
  return a.state === 'binding' ? b.shadowPricePerMwh - a.shadowPricePerMwh : offMw(a) - offMw(b);
}

/** A balance is listed only where it fails; the islands give its price. */
function reportLimits(held: HeldLimit[]): LimitResult[] {
  return held
    .map(reportLimit)
    .filter(({ kind, state, limitMw }) => Number.isFinite(limitMw) && (kind !== 'balance' || state === 'violated'))
    .sort(worstFirst);
}

function reportIslands({ grid, fleet, balance }: DispatchProblem, outputs: Float64Array): DispatchResult['islands'] {
  const generationMw = fleet.byIsland((_, k) => outputs[k]);
  const reserveMw = fleet.byIsland((unit, k) => unit.reserveMw(outputs[k]));
  return referenceBuses(grid).map((reference, island) => ({
    reference: busId(grid, reference),
    demandMw: balance.demandMw[island],
    lossesMw: balance.lossesMw[island],
    generationMw: generationMw[island],
    reserveMw: reserveMw[island],
    energyPricePerMwh: balance.constraints[island].multiplier + 0,
  }));
}

/** Measured outputs never balance a model exactly, and what they miss by would pass for a saving or a loss. */
function presentCostPerHour({ fleet, balance, presentMw }: DispatchProblem): number {
  const bought = balance.shortfallMw(presentMw).map((mw, island) => mw * balance.constraints[island].multiplier);
  return sum(fleet.byIsland((unit, k) => unit.costPerHour(presentMw[k]))) + sum(bought);
}

export function reportDispatch(problem: DispatchProblem, schedule: Schedule, acCheck?: AcCheck): DispatchResult {
  const { grid, held, lossVersion, notes, options } = problem;
  const outputs = problem.fleet.outputs(schedule.mw);
  const flowsMw = problem.flows.flowsMw(outputs);
  const generators = basePoints(problem, schedule.mw);
  const limits = reportLimits(held);
  const inConflict = held.filter(
    ({ constraint }) => schedule.conflicts.has(constraint) || constraint.violation > TOLERANCE_MW,
  );
  const conflicts = reportLimits(inConflict);
  const costPerHour = sum(generators.map((unit) => unit.costPerHour));
  const present = presentCostPerHour(problem);
  return {
    ...verdict({ method: options.method, conflicts, generators, acCheck }, schedule.isSettled),
    notes,
    method: options.method,
    ...(lossVersion && { lossVersion }),
    iterations: schedule.iterations,
    costPerHour,
    presentCostPerHour: present,
    savingPerHour: present - costPerHour,
    generationMw: sum(outputs),
    lossesMw: sum(problem.balance.lossesMw),
    lostLoadMw: sum(grid.network.loads.map(({ closed, pMw }, k) => (closed && grid.loadBus[k] === OFF ? pMw : 0))),
    generators,
    islands: reportIslands(problem, outputs),
    limits,
    conflicts,
    buses: busPrices(problem),
    branches: grid.network.branches.map(({ id }, k) => ({ id, pFromMw: flowsMw[k] + 0 })),
    ...(acCheck && { acCheck }),
  };
}
