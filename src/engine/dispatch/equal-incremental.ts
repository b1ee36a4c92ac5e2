// Equal incremental cost: marginal(P) = λ·(1 - incremental loss) for each block off its bounds, with λ set by the balance.
// That is the projection on the balance and all the bounds at once, in the metric of the cost.
import type { Block, Constraint } from './projection/problem';

const HALVINGS = 60;
const NEWTON_STEPS = 50;
const SETTLED_MW = 1e-10;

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

/**
 * Sets the blocks of one island's balance in `mw`, and returns λ. A balance that is out of reach leaves them all on
 * their bounds. `damping` adds a cost of ½·damping·(change of MW)² to each.
 */
export function equalIncrementalCost(
  blocks: readonly Block[],
  balance: Constraint,
  mw: Float64Array,
  damping = 0,
): number {
  const { normal, lower: wantedMw } = balance;
  const members = [...blocks.keys()].filter((block) => normal[block] !== 0);
  if (members.length === 0) return 0;
  const scheduleAt = (price: number) => {
    const taken = members.map((block) => takenAt(blocks[block], price * normal[block] + damping * mw[block], damping));
    return { price, taken, deliveredMw: taken.reduce((sum, each, k) => sum + each * normal[members[k]], 0) };
  };

  const priceAt = (block: number, at: number) =>
    (blocks[block].marginal(at) + damping * (at - mw[block])) / normal[block];
  const prices = members.flatMap((block) => [priceAt(block, 0), priceAt(block, blocks[block].widthMw)]);
  const [least, most] = [Math.min, Math.max].map((pick) => prices.reduce((a, b) => pick(a, b)));
  const beyond = 1e-6 * Math.max(Math.abs(least), Math.abs(most), 1);
  let [short, ample] = [scheduleAt(least - beyond), scheduleAt(most + beyond)];
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = scheduleAt((short.price + ample.price) / 2);
    if (middle.deliveredMw < wantedMw) short = middle;
    else ample = middle;
  }

  // Blocks of one level price share what is left.
  const gapMw = ample.deliveredMw - short.deliveredMw;
  const share = gapMw > 0 ? Math.max(0, Math.min(1, (wantedMw - short.deliveredMw) / gapMw)) : 0;
  members.forEach((block, k) => (mw[block] = short.taken[k] + share * (ample.taken[k] - short.taken[k])));
  return ample.price;
}
