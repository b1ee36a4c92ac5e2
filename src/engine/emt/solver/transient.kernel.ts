// The time loop's passes over the network. A term is 16 bytes: a weight, then one or two byte offsets into a vector.
import { addAt, combine, swap } from '../../linear/vector.kernel';

const TERM: usize = 16;

function termsEnd(terms: usize, counts: usize, k: usize): usize {
  return terms + <usize>load<u32>(counts + (k << 2)) * TERM;
}

/** Σ weight·x over the terms from `at` up to `end`. */
function gather(at: usize, end: usize, x: usize): f64 {
  let total: f64 = 0;
  for (; at < end; at += TERM) total += load<f64>(at) * load<f64>(x + load<u32>(at, 8));
  return total;
}

/** b −= weight·amps */
function scatter(at: usize, end: usize, amps: f64, b: usize): void {
  for (; at < end; at += TERM) {
    const row = b + load<u32>(at, 8);
    store<f64>(row, load<f64>(row) - load<f64>(at) * amps);
  }
}

/** b += source, two at a time. Arrays of an arena are padded, so an odd count is safe. */
export function addInjections(count: usize, source: usize, b: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16) addAt(b + at, v128.load(source + at));
}

/** b[target] −= factor·b[source], for each term in turn. */
export function eliminationForward(count: usize, terms: usize, b: usize): void {
  for (let at = terms, end = terms + count * TERM; at < end; at += TERM) {
    const target = b + load<u32>(at, 8);
    store<f64>(target, load<f64>(target) - load<f64>(at) * load<f64>(b + load<u32>(at, 12)));
  }
}

/** x[column] = b[row]/pivot − Σ weight·x. A pivot is a term: its inverse, its row and its column. */
export function eliminationBackward(
  count: usize,
  pivots: usize,
  counts: usize,
  terms: usize,
  b: usize,
  x: usize,
): void {
  let at = terms;
  for (let k: usize = 0; k < count; k++, pivots += TERM) {
    const end = termsEnd(terms, counts, k);
    store<f64>(x + load<u32>(pivots, 12), load<f64>(pivots) * load<f64>(b + load<u32>(pivots, 8)) - gather(at, end, x));
    at = end;
  }
}

// A series branch: G and i; 2L/dt and dt/2C; the history voltages e of L and of C; then the byte offsets of its two
// nodes, or −1 if its port is more than that. i = G·(v − Σe), so it draws −G·Σe from b.
const BRANCH: usize = 56;

function laneSum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Takes a branch's voltage, and gives its history current for a trapezoidal step: e ← ∓(e + 2·ohms·i). */
function advanceBranch(branch: usize, volts: f64): f64 {
  const siemens = load<f64>(branch);
  const before = v128.load(branch, 32);
  const amps = siemens * (volts - laneSum(before));
  const after = f64x2.mul(f64x2(-1, 1), f64x2.add(before, f64x2.mul(v128.load(branch, 16), f64x2.splat(amps + amps))));
  store<f64>(branch, amps, 8);
  v128.store(branch, after, 32);
  return -siemens * laneSum(after);
}

/** One pass takes the solution x, and adds the next step's history to b. */
export function seriesAdvance(count: usize, branch: usize, counts: usize, terms: usize, x: usize, b: usize): void {
  for (let k: usize = 0; k < count; k++, branch += BRANCH) {
    const from = load<i32>(branch, 48);
    if (from >= 0) {
      const to = load<i32>(branch, 52);
      const history = advanceBranch(branch, load<f64>(x + from) - load<f64>(x + to));
      store<f64>(b + from, load<f64>(b + from) - history);
      if (to !== 0) store<f64>(b + to, load<f64>(b + to) + history);
    } else {
      const at = k === 0 ? terms : termsEnd(terms, counts, k - 1);
      const end = termsEnd(terms, counts, k);
      scatter(at, end, advanceBranch(branch, gather(at, end, x)), b);
    }
  }
}

/** Adds the history to b afresh. For a half step it is first made backward Euler's, which has no old derivatives. */
export function seriesHistory(count: usize, branch: usize, counts: usize, terms: usize, b: usize, isHalf: u32): void {
  let at = terms;
  for (let k: usize = 0; k < count; k++, branch += BRANCH) {
    if (isHalf) {
      const amps = load<f64>(branch, 8);
      store<f64>(branch, -load<f64>(branch, 16) * amps, 32);
      store<f64>(branch, load<f64>(branch, 40) - load<f64>(branch, 24) * amps, 40);
    }
    const end = termsEnd(terms, counts, k);
    scatter(at, end, -load<f64>(branch) * laneSum(v128.load(branch, 32)), b);
    at = end;
  }
}

// A Bergeron mode: 1/Z, h, through, back and the delay's fraction of a step; then pairs, one value for each end: the
// currents and the history; then the addresses of its ring's start, end and oldest pair.
const MODE: usize = 88;

function nextInRing(mode: usize): usize {
  const next = <usize>load<u32>(mode, 80) + 16;
  return next === <usize>load<u32>(mode, 76) ? <usize>load<u32>(mode, 72) : next;
}

/** `kept` is the share of the last history that stays: a half, at the middle of a step. */
export function bergeronInject(count: usize, mode: usize, counts: usize, terms: usize, b: usize, kept: f64): void {
  let at = terms;
  for (let k: usize = 0; k < count; k++, mode += MODE) {
    const older = v128.load(load<u32>(mode, 80));
    const newer = v128.load(nextInRing(mode));
    const due = f64x2.add(newer, f64x2.mul(v128.load64_splat(mode, 32), f64x2.sub(older, newer)));
    const history = f64x2.add(due, f64x2.mul(f64x2.splat(kept), f64x2.sub(v128.load(mode, 56), due)));
    v128.store(mode, history, 56);
    const middle = termsEnd(terms, counts, 2 * k);
    const end = termsEnd(terms, counts, 2 * k + 1);
    scatter(at, middle, f64x2.extract_lane(history, 0), b);
    scatter(middle, end, f64x2.extract_lane(history, 1), b);
    at = end;
  }
}

/** i = v/Z + I, and the ring takes −(through·w_far + back·w_near), with w = v/Z + h·i. */
export function bergeronUpdate(count: usize, mode: usize, counts: usize, terms: usize, x: usize): void {
  let at = terms;
  for (let k: usize = 0; k < count; k++, mode += MODE) {
    const middle = termsEnd(terms, counts, 2 * k);
    const end = termsEnd(terms, counts, 2 * k + 1);
    const drawn = f64x2.mul(v128.load64_splat(mode), f64x2(gather(at, middle, x), gather(middle, end, x)));
    const amps = f64x2.add(drawn, v128.load(mode, 56));
    const waves = f64x2.add(drawn, f64x2.mul(v128.load64_splat(mode, 8), amps));
    v128.store(mode, amps, 40);
    v128.store(
      load<u32>(mode, 80),
      f64x2.neg(combine(swap(waves), v128.load64_splat(mode, 16), waves, v128.load64_splat(mode, 24))),
    );
    store<u32>(mode, <u32>nextInRing(mode), 80);
    at = end;
  }
}
