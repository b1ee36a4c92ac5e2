// Equal incremental cost: marginal(P) = λ·(1 - incremental loss) for each block off its bounds, with λ set by the balance.
// That is the projection on the balance and all the bounds at once, in the metric of the cost.
import type { Balance } from './balance';
import type { Block, Constraint } from './projection/problem';
import { dot, largestMagnitude } from './projection/vectors';

const HALVINGS = 60;
const NEWTON_STEPS = 50;
const SETTLED_MW = 1e-10;
const SETTLED_PER_MWH = 1e-6;

/** A trial λ, and the MW that each block takes at it. */
interface Bracket {
  price: number;
  taken: Float64Array;
}

/** The MW of a block at which marginal(MW) + damping·MW is `price`. */
function takenAt(block: Block, price: number, damping: number): number {
  const excess = (mw: number) => block.marginal(mw) + damping * mw - price;
  let [low, high] = [0, block.widthMw];
  const [atLow, atHigh] = [excess(low), excess(high)];
  if (atLow >= 0) return low;
  if (atHigh <= 0) return high;
  let mw = (high * atLow) / (atLow - atHigh);
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const error = excess(mw);
    const change = error / (block.curvature(mw) + damping);
    if (error === 0 || Math.abs(change) < SETTLED_MW) break;
    [low, high] = error < 0 ? [mw, high] : [low, mw];
    mw = mw - change > low && mw - change < high ? mw - change : (low + high) / 2;
  }
  return mw;
}

/** Sets one island's blocks in `mw`, and returns λ. A balance that is out of reach leaves them all on their bounds. */
function shareBalance(
  blocks: readonly Block[],
  { normal, lower }: Constraint,
  mw: Float64Array,
  damping: number,
): number {
  let open = [...blocks.keys()].filter((block) => normal[block] !== 0);
  if (open.length === 0) return 0;
  const priceAt = (block: number, at: number) =>
    (blocks[block].marginal(at) + damping * (at - mw[block])) / normal[block];
  const prices = open.flatMap((block) => [priceAt(block, 0), priceAt(block, blocks[block].widthMw)]);
  const [least, most] = [Math.min, Math.max].map((pick) => prices.reduce((a, b) => pick(a, b)));
  const beyond = 1e-6 * Math.max(Math.abs(least), Math.abs(most), 1);
  const deliveredMw = (taken: Float64Array) => open.reduce((sum, block) => sum + normal[block] * taken[block], 0);
  const setPrice = (side: Bracket, price: number) => {
    side.price = price;
    for (const block of open)
      side.taken[block] = takenAt(blocks[block], price * normal[block] + damping * mw[block], damping);
    return side;
  };

  const bracket = (price: number) => setPrice({ price, taken: new Float64Array(mw.length) }, price);
  let [short, ample, middle] = [bracket(least - beyond), bracket(most + beyond), bracket(0)];
  let wantedMw = lower;
  for (let halving = 0; halving < HALVINGS; halving++) {
    setPrice(middle, (short.price + ample.price) / 2);
    if (deliveredMw(middle.taken) < wantedMw) [short, middle] = [middle, short];
    else [ample, middle] = [middle, ample];
    open = open.filter((block) => {
      if (short.taken[block] !== ample.taken[block]) return true;
      mw[block] = short.taken[block];
      wantedMw -= normal[block] * mw[block];
      return false;
    });
  }

  // Blocks of one level price share what is left.
  const gapMw = deliveredMw(ample.taken) - deliveredMw(short.taken);
  const share = gapMw > 0 ? Math.max(0, Math.min(1, (wantedMw - deliveredMw(short.taken)) / gapMw)) : 0;
  for (const block of open) mw[block] = short.taken[block] + share * (ample.taken[block] - short.taken[block]);
  return ample.price;
}

/**
 * Steps to equal incremental cost, with the losses brought up to date after each. Returns the number of steps, and
 * whether the losses settled. Each step costs an extra ½·damping·(change of MW)², where the damping is the curvature
 * that the losses showed in the step before; without it, units of level cost would flip between their bounds.
 */
export function equaliseIncrementalCosts(
  blocks: readonly Block[],
  balance: Balance,
  mw: Float64Array,
  mostSteps: number,
) {
  balance.linearise(mw);
  for (let steps = 1, damping = 0; ; steps++) {
    const before = mw.slice();
    for (const island of balance.constraints) island.multiplier = shareBalance(blocks, island, mw, damping);
    const change = mw.map((used, block) => used - before[block]);
    const isSettled = !balance.linearise(mw) && damping * largestMagnitude(change) < SETTLED_PER_MWH;
    if (isSettled || steps === mostSteps) return { steps, isSettled };
    const bend = dot(change, balance.coupling()?.times(change) ?? new Float64Array(mw.length));
    damping = Math.max(damping / 2, bend > 0 ? bend / dot(change, change) : 0);
  }
}
