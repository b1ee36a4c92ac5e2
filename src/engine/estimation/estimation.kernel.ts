// The estimator's hot loops. A quantity is a pair, such as (P, Q), and depends on a few nodes, each a pair such as
// (θ, V). Its entries run from start[q] to start[q + 1], and each has a node and a 2×2 block of H, by columns.
import { addAt, combine, high, low, swap, timesJ, timesStored } from '../linear/vector.kernel';

function indexAt(array: usize, k: usize): usize {
  return load<u32>(array + (k << 2));
}

function conjugated(a: v128): v128 {
  return f64x2.mul(a, f64x2(1, -1));
}

function complexProduct(a: v128, b: v128): v128 {
  return combine(a, low(b), timesJ(a), high(b));
}

function storeBlock(at: usize, first: v128, second: v128): void {
  v128.store(at, first);
  v128.store(at, second, 16);
}

/** S = Ea·conj(Σ yj·Ej) over the entries from `first` up to `end`, the first of which is bus a; and its blocks of H. */
function drawnPower(first: usize, end: usize, nodes: usize, y: usize, state: usize, voltage: usize, h: usize): v128 {
  const bus = indexAt(nodes, first) << 4;
  const near = v128.load(voltage + bus);
  const vm = v128.load64_splat(state + bus, 8);
  const own = f64x2.mul(conjugated(v128.load(y + (first << 4))), f64x2.mul(vm, vm));
  let mutual = f64x2.splat(0);
  for (let entry = first + 1; entry < end; entry++) {
    const far = indexAt(nodes, entry) << 4;
    const term = complexProduct(
      near,
      conjugated(complexProduct(v128.load(y + (entry << 4)), v128.load(voltage + far))),
    );
    storeBlock(h + (entry << 5), f64x2.neg(timesJ(term)), f64x2.div(term, v128.load64_splat(state + far, 8)));
    mutual = f64x2.add(mutual, term);
  }
  const power = f64x2.add(own, mutual);
  storeBlock(h + (first << 5), timesJ(mutual), f64x2.div(f64x2.add(own, power), vm));
  return power;
}

/** h(x) and H. Entries before linear[q] hold admittances; the rest hold a coefficient of their node's own pair. */
export function estimationValues(
  count: usize,
  start: usize,
  linear: usize,
  nodes: usize,
  coefficients: usize,
  state: usize,
  voltage: usize,
  values: usize,
  h: usize,
): void {
  for (let q: usize = 0; q < count; q++) {
    const first = indexAt(start, q);
    let entry = indexAt(linear, q);
    let sum = first < entry ? drawnPower(first, entry, nodes, coefficients, state, voltage, h) : f64x2.splat(0);
    for (const end = indexAt(start, q + 1); entry < end; entry++) {
      const coefficient = v128.load(coefficients + (entry << 4));
      sum = f64x2.add(sum, f64x2.mul(low(coefficient), v128.load(state + (indexAt(nodes, entry) << 4))));
      storeBlock(h + (entry << 5), coefficient, swap(coefficient));
    }
    v128.store(values + (q << 4), sum);
  }
}

/** G += H'·W·H. `blocks` gives the place in G of each ordered pair of a quantity's entries: -1 below the diagonal. */
export function estimationGain(count: usize, start: usize, blocks: usize, h: usize, weights: usize, gain: usize): void {
  for (let q: usize = 0; q < count; q++) {
    const first = h + (indexAt(start, q) << 5);
    const end = h + (indexAt(start, q + 1) << 5);
    const weight = v128.load(weights + (q << 4));
    for (let a = first; a < end; a += 32) {
      const byAngle = f64x2.mul(weight, v128.load(a));
      const byMagnitude = f64x2.mul(weight, v128.load(a, 16));
      const active = v128.shuffle<f64>(byAngle, byMagnitude, 0, 2);
      const reactive = v128.shuffle<f64>(byAngle, byMagnitude, 1, 3);
      for (let b = first; b < end; b += 32, blocks += 4) {
        if (load<i32>(blocks) < 0) continue;
        const block = gain + (indexAt(blocks, 0) << 3);
        addAt(block, timesStored(active, reactive, b));
        addAt(block + 16, timesStored(active, reactive, b + 16));
      }
    }
  }
}

/** The diagonal of H·E·H', from the blocks of E within the pattern. */
export function estimationVariances(count: usize, start: usize, blocks: usize, h: usize, e: usize, out: usize): void {
  for (let q: usize = 0; q < count; q++) {
    const first = h + (indexAt(start, q) << 5);
    const end = h + (indexAt(start, q + 1) << 5);
    let sum = f64x2.splat(0);
    for (let a = first; a < end; a += 32) {
      for (let b = first; b < end; b += 32, blocks += 4) {
        if (load<i32>(blocks) < 0) continue;
        const block = e + (indexAt(blocks, 0) << 3);
        const left = timesStored(v128.load(a), v128.load(a, 16), block);
        const right = timesStored(v128.load(a), v128.load(a, 16), block + 16);
        const term = combine(left, v128.load(b), right, v128.load(b, 16));
        sum = f64x2.add(sum, a === b ? term : f64x2.add(term, term));
      }
    }
    v128.store(out + (q << 4), sum);
  }
}

/** x += H'·pull */
export function estimationGradient(count: usize, start: usize, nodes: usize, h: usize, pull: usize, x: usize): void {
  for (let q: usize = 0, entry: usize = 0; q < count; q++) {
    const amount = v128.load(pull + (q << 4));
    for (const end = indexAt(start, q + 1); entry < end; entry++, h += 32) {
      const byAngle = f64x2.mul(amount, v128.load(h));
      const byMagnitude = f64x2.mul(amount, v128.load(h, 16));
      const sums = f64x2.add(
        v128.shuffle<f64>(byAngle, byMagnitude, 0, 2),
        v128.shuffle<f64>(byAngle, byMagnitude, 1, 3),
      );
      addAt(x + (indexAt(nodes, entry) << 4), sums);
    }
  }
}

/** out = H·x */
export function estimationProduct(count: usize, start: usize, nodes: usize, h: usize, x: usize, out: usize): void {
  for (let q: usize = 0, entry: usize = 0; q < count; q++) {
    let sum = f64x2.splat(0);
    for (const end = indexAt(start, q + 1); entry < end; entry++, h += 32) {
      sum = f64x2.add(sum, timesStored(v128.load(h), v128.load(h, 16), x + (indexAt(nodes, entry) << 4)));
    }
    v128.store(out + (q << 4), sum);
  }
}
