// The few flow limits that the solver is given. Others join them as they come near.
import type { DcModel } from '../network/dc-model';
import type { Fleet } from './fleet';
import { type FlowLimit, type HeldLimit, RANKS, valueOf } from './limit';
import { Constraint } from './projection/problem';
import { dot } from './projection/vectors';

/** A smaller shift factor is rounding. */
const NIL_FACTOR = 1e-11;
const NEAR = 0.95;
const PAST = 1 + 1e-8;
/** Holding the worst few mends many of the rest. */
const ADDED_AT_ONCE = 40;

/** A limit that could be watched, and its flow as a share of what it allows. */
export interface Candidate {
  loading: number;
  limit: FlowLimit;
}

export interface WatchedLimit extends HeldLimit {
  limit: FlowLimit;
  /** Kept in hand on both sides, for what an AC load flow showed that the linear model misses. */
  marginMw: number;
}

export const isNear = (loading: number): boolean => loading > NEAR;

const keyOf = ({ kind, element, outage = '' }: FlowLimit) => `${kind}\n${element}\n${outage}`;

export class WatchList {
  readonly held: WatchedLimit[] = [];
  private readonly keys = new Set<string>();

  constructor(
    private readonly dc: DcModel,
    private readonly fleet: Fleet,
  ) {}

  add(limit: FlowLimit): void {
    if (this.keys.has(keyOf(limit))) return;
    const { fleet } = this;
    const factors = this.dc.shiftFactors(limit.terms);
    const lost = limit.lostUnit && fleet.units[limit.lostUnit.unit];
    const normal = fleet.byBlock((unit) => {
      const factor = factors[unit.bus] + (unit === lost ? (limit.lostUnit?.factor ?? 0) : 0);
      return Math.abs(factor) < NIL_FACTOR ? 0 : factor;
    });
    this.held.push({ limit, constraint: new Constraint(normal, RANKS[limit.kind]), offsetMw: 0, marginMw: 0 });
    this.keys.add(keyOf(limit));
  }

  /** If any that is not yet watched is past its limit, adds the worst and returns true. */
  extend(candidates: Candidate[]): boolean {
    const unwatched = candidates.filter(({ limit }) => !this.keys.has(keyOf(limit)));
    if (!unwatched.some(({ loading }) => loading > PAST)) return false;
    const worst = unwatched
      .sort((a, b) => b.loading - a.loading)
      .slice(0, Math.max(ADDED_AT_ONCE, this.held.length / 2));
    for (const { limit } of worst) this.add(limit);
    return true;
  }

  /** Sets the constraints' limits from the flows that go with some MW of the blocks. */
  anchor(mw: Float64Array, flowsMw: Float64Array): void {
    const outputs = this.fleet.outputs(mw);
    for (const held of this.held) {
      const { limit, constraint } = held;
      const [lower, upper] = limit.rangeMw();
      held.offsetMw = valueOf(limit, flowsMw, outputs) - dot(constraint.normal, mw);
      constraint.lower = lower + held.marginMw - held.offsetMw;
      constraint.upper = upper - held.marginMw - held.offsetMw;
    }
  }
}
