// Redispatch against an insecure outage. Pairs of units are chosen by their AC sensitivities, the advice is solved in
// AC, and what is left over is taken up in another round.
import type { Action } from '../network/actions';
import type { Network } from '../network/network';
import { participationOf } from '../network/participation';
import type { Sharer } from '../network/share';
import type { Monitor } from './monitor';
import type { OutageSolver, SolvedOutage } from './outage-state';
import type { LimitViolation, Relief } from './result';
import { unitSensitivities } from './sensitivity';
import { type Assessment, addedBy, assess, isEmergency, pointsPerUnit } from './severity';

const MOST_ROUNDS = 3;
const MOST_PAIRS_A_ROUND = 4;
const MOST_TARGETS = 4;
/** A pair that does less than this for each MW is not worth moving. */
const LEAST_EFFECT = { MVA: 0.05, MW: 0.05, pu: 2e-5 };
/** The aim is this much beyond the linear estimate, so that one round is usually enough. */
const OVERSHOOT = 1.05;
const STEP_MW = 0.1;
const LEAST_ROOM_MW = 1;

/** A violation to take back. `effects` is by unit: what one more MW adds to it. */
interface Target {
  left: number;
  weight: number;
  leastEffect: number;
  effects: Float64Array;
}

/** A unit that can move, and the MW by which it still can. */
interface Mover {
  unit: number;
  island: number;
  up: number;
  down: number;
}

function targetsOf(solved: SolvedOutage, violations: LimitViolation[]): Target[] {
  const movable = violations.filter((violation) => isEmergency(violation) && violation.kind !== 'imbalance');
  const factors = solved.factors();
  if (!factors) return [];
  return movable.slice(0, MOST_TARGETS).map((violation) => {
    const added = addedBy(violation);
    const effects = unitSensitivities(solved.equations, factors, violation);
    if (added < 0) effects.forEach((effect, unit) => (effects[unit] = -effect));
    const [weight, leastEffect] = [pointsPerUnit(violation), LEAST_EFFECT[violation.unit]];
    return { left: OVERSHOOT * Math.abs(added), weight, leastEffect, effects };
  });
}

/** The two units of one island between which a shift of output takes most off the targets. */
function bestPair(movers: Mover[], targets: Target[]): { raised: Mover; lowered: Mover } | undefined {
  const islands = new Map<number, { raised?: Mover; lowered?: Mover; least: number; most: number }>();
  for (const mover of movers) {
    let harm = 0;
    for (const { weight, effects } of targets) harm += weight * effects[mover.unit];
    const best = islands.get(mover.island) ?? { least: Infinity, most: -Infinity };
    if (mover.up >= LEAST_ROOM_MW && harm < best.least) [best.raised, best.least] = [mover, harm];
    if (mover.down >= LEAST_ROOM_MW && harm > best.most) [best.lowered, best.most] = [mover, harm];
    islands.set(mover.island, best);
  }
  const best = [...islands.values()].sort((a, b) => b.most - b.least - (a.most - a.least)).at(0);
  return best?.raised && best.lowered && { raised: best.raised, lowered: best.lowered };
}

/** Adds to `moves`, by the linear model. False if no pair of units helps. */
function addMoves(movers: Mover[], targets: Target[], moves: Map<number, number>): boolean {
  let pairs = 0;
  for (let unmet = targets; unmet.length > 0 && pairs < MOST_PAIRS_A_ROUND; pairs++) {
    const pair = bestPair(movers, unmet);
    if (!pair) break;
    const { raised, lowered } = pair;
    const reliefOf = ({ effects }: Target) => effects[lowered.unit] - effects[raised.unit];
    const helped = unmet.filter((target) => reliefOf(target) >= target.leastEffect);
    if (helped.length === 0) break;
    const wanted = Math.max(...helped.map((target) => target.left / reliefOf(target)));
    const room = Math.min(raised.up, lowered.down);
    const mw = STEP_MW * Math.min(Math.ceil(wanted / STEP_MW), Math.floor(room / STEP_MW));
    raised.up -= mw;
    lowered.down -= mw;
    moves.set(raised.unit, (moves.get(raised.unit) ?? 0) + mw);
    moves.set(lowered.unit, (moves.get(lowered.unit) ?? 0) - mw);
    for (const target of targets) target.left -= mw * reliefOf(target);
    unmet = targets.filter(({ left }) => left > 0);
  }
  return pairs > 0;
}

export class ReliefAdviser {
  private readonly ranges: Sharer[];

  /** `network` is the solved base case. */
  constructor(
    private readonly network: Network,
    private readonly solve: OutageSolver,
    private readonly monitor: Monitor,
  ) {
    this.ranges = network.generators.map(participationOf);
  }

  /** `solved` and `before` are the outage's own. Only advice that an AC solve has shown to help is given. */
  advise(outage: readonly Action[], solved: SolvedOutage, before: Assessment): Relief {
    const moves = new Map<number, number>();
    let relief = this.worded(moves, before);
    let { violations } = before;
    for (let round = 0; round < MOST_ROUNDS && relief.outcome !== 'cleared'; round++) {
      if (!addMoves(this.movers(solved), targetsOf(solved, violations), moves)) break;
      const state = this.solve([...outage, ...this.actionsOf(moves)]);
      const after = assess(state, this.monitor);
      if (!state.solved) break;
      if (after.verdict !== 'insecure' || after.severity < relief.severityAfter) relief = this.worded(moves, after);
      [solved, violations] = [state.solved, after.violations];
    }
    return relief;
  }

  private movers(solved: SolvedOutage): Mover[] {
    const movers: Mover[] = [];
    this.network.generators.forEach(({ fixed, kind }, unit) => {
      const running = solved.unit(unit);
      if (!running || fixed || kind === 'condenser') return;
      const { min, max } = this.ranges[unit];
      // Wind and sun can be curtailed, but give no more than they have.
      const up = kind === 'wind' || kind === 'solar' ? 0 : max - running.pMw;
      movers.push({ unit, island: running.island, up, down: running.pMw - min });
    });
    return movers;
  }

  private actionsOf(moves: Map<number, number>): Action[] {
    return [...moves].map(([unit, mw]) => {
      const { id, pMw } = this.network.generators[unit];
      return { type: 'set-output', element: id, pMw: pMw + mw };
    });
  }

  private worded(moves: Map<number, number>, { verdict, severity, violations }: Assessment): Relief {
    const helps = verdict === 'insecure' ? 'reduced' : 'cleared';
    const changes = [...moves].map(([unit, mw]) => ({
      unit: this.network.generators[unit].id,
      changeMw: Number(mw.toFixed(1)),
    }));
    return {
      outcome: moves.size === 0 ? 'none' : helps,
      moves: changes
        .filter(({ changeMw }) => changeMw !== 0)
        .sort((a, b) => Math.abs(b.changeMw) - Math.abs(a.changeMw)),
      actions: this.actionsOf(moves),
      severityAfter: severity,
      remaining: violations.filter(isEmergency).slice(0, MOST_TARGETS),
    };
  }
}
