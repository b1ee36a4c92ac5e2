// Pairs of doubles: a complex number (re, im), or one column of a 2×2 block.

export function swap(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

export function low(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 0, 0);
}

export function high(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 1);
}

/** a·s + b·t: with columns a and b, a block times the vector (s, t). */
export function combine(a: v128, s: v128, b: v128, t: v128): v128 {
  return f64x2.add(f64x2.mul(a, s), f64x2.mul(b, t));
}

/** The block with columns a and b, times the vector stored at x. */
export function timesStored(a: v128, b: v128, x: usize): v128 {
  return combine(a, v128.load64_splat(x), b, v128.load64_splat(x, 8));
}

export function subtractAt(at: usize, amount: v128): void {
  v128.store(at, f64x2.sub(v128.load(at), amount));
}

/** The block at `target` loses (a0 a1) times the block at `right`. */
export function subtractProduct(target: usize, a0: v128, a1: v128, right: usize): void {
  subtractAt(target, timesStored(a0, a1, right));
  subtractAt(target + 16, timesStored(a0, a1, right + 16));
}

export function addAt(at: usize, amount: v128): void {
  v128.store(at, f64x2.add(v128.load(at), amount));
}

/** j·a */
export function timesJ(a: v128): v128 {
  return f64x2.mul(swap(a), f64x2(-1, 1));
}

export function largerLane(a: v128): f64 {
  return max(f64x2.extract_lane(a, 0), f64x2.extract_lane(a, 1));
}
