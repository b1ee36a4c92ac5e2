// A running generator as the dispatch sees it: the outputs that it can reach, their cost, and its reserve.
import { InputError, quoted } from '../errors';
import type { Generator } from '../network/network';
import { canHoldIsland } from '../network/topology';
import { type CostBlock, CostCurve } from './cost-curve';
import type { UnitLimit } from './result';

/** Spinning reserve is what can be had within this time. */
const RESERVE_MINUTES = 10;

interface Bound {
  mw: number;
  cause: UnitLimit;
}

/** `ampleMw` stands in for a missing maximum. */
function rangeOf(generator: Generator, ampleMw: number, intervalMin: number | undefined): [Bound, Bound] {
  const { id, pMw, minMw = Math.min(0, pMw), maxMw = ampleMw, mustRunMw = -Infinity, rampMwPerMin } = generator;
  const fixed: Bound = { mw: pMw, cause: 'fixed' };
  if (generator.fixed) return [fixed, fixed];
  if (generator.kind === 'condenser' && generator.maxMw === undefined) return [fixed, fixed];

  const low: Bound = mustRunMw > minMw ? { mw: mustRunMw, cause: 'must-run' } : { mw: minMw, cause: 'minimum' };
  const high: Bound = { mw: maxMw, cause: 'maximum' };
  if (low.mw > high.mw) {
    throw new InputError(
      `generator ${quoted(id)} has a ${low.cause} output of ${low.mw} MW, above its maximum of ${maxMw} MW.`,
    );
  }
  if (intervalMin === undefined || rampMwPerMin === undefined) return [low, high];

  // A unit that cannot get back into its range goes as far towards it as it can.
  const down: Bound = { mw: pMw - rampMwPerMin * intervalMin, cause: 'ramp-down' };
  const up: Bound = { mw: pMw + rampMwPerMin * intervalMin, cause: 'ramp-up' };
  const withinReach = (bound: Bound) => (bound.mw < down.mw ? down : bound.mw > up.mw ? up : bound);
  return [withinReach(low), withinReach(high)];
}

function largestReserveMw(generator: Generator): number {
  const { maxMw, maxReserveMw, rampMwPerMin = Infinity, fixed } = generator;
  if (maxMw === undefined || fixed) return 0;
  return Math.min(maxReserveMw ?? (canHoldIsland(generator) ? Infinity : 0), rampMwPerMin * RESERVE_MINUTES);
}

export class Unit {
  readonly low: Bound;
  readonly high: Bound;
  readonly curve?: CostCurve;
  /** Above this output, each MW is a MW less of reserve. */
  readonly kneeMw: number;
  private readonly largestReserveMw: number;

  constructor(
    readonly generator: Generator,
    /** In the model's list. */
    readonly index: number,
    readonly bus: number,
    readonly island: number,
    horizon: { ampleMw: number; intervalMin?: number },
  ) {
    [this.low, this.high] = rangeOf(generator, horizon.ampleMw, horizon.intervalMin);
    this.curve = generator.cost && new CostCurve(generator.id, generator.cost);
    this.largestReserveMw = largestReserveMw(generator);
    this.kneeMw = (generator.maxMw ?? Infinity) - this.largestReserveMw;
  }

  get canMove(): boolean {
    return this.high.mw > this.low.mw;
  }

  costPerHour(mw: number): number {
    return this.curve?.perHour(mw) ?? 0;
  }

  reserveMw(mw: number): number {
    return Math.max(0, Math.min(this.largestReserveMw, (this.generator.maxMw ?? mw) - mw));
  }

  /** Its range, in order. With reserve to keep, no block straddles the knee. */
  blocks(keepsReserve: boolean): CostBlock[] {
    return this.curve?.blocks(this.low.mw, this.high.mw, keepsReserve ? this.kneeMw : Infinity) ?? [];
  }
}
