// Block LU with fixed pivots: A = (I + L)·D·(I + U), stored as L·D, D⁻¹ and U.
// A block is 32 bytes, by columns. An edge is 64: the block (k, j), then the block (j, k).
import { addAt, combine, high, largerLane, low, subtractAt, subtractProduct, swap, timesStored } from './vector.kernel';

function entry(array: usize, k: usize): usize {
  return load<u32>(array + (k << 2));
}

/**
 * Factors in place, and carries `x` through the forward substitution on the way.
 * Returns the largest multiplier, which is not finite after a zero pivot.
 */
export function luFactor(
  size: usize,
  start: usize,
  later: usize,
  updates: usize,
  diagonal: usize,
  edges: usize,
  x: usize,
): f64 {
  let largest = f64x2.splat(0);
  let poison = f64x2.splat(0);
  let edge = edges;
  for (let k: usize = 0; k < size; k++) {
    // [a b; c d]⁻¹ = [d -b; -c a] / (ad - bc)
    const pivot = diagonal + (k << 5);
    const ac = v128.load(pivot);
    const bd = v128.load(pivot, 16);
    const cross = f64x2.mul(ac, swap(bd));
    const scale = f64x2.div(f64x2.splat(1), f64x2.sub(cross, swap(cross)));
    const inverse0 = f64x2.mul(v128.shuffle<f64>(bd, ac, 1, 3), scale);
    const inverse1 = f64x2.mul(v128.shuffle<f64>(bd, ac, 0, 2), swap(scale));
    v128.store(pivot, inverse0);
    v128.store(pivot, inverse1, 16);
    poison = f64x2.add(poison, f64x2.sub(scale, scale));

    const solved = timesStored(inverse0, inverse1, x + (k << 4));
    v128.store(x + (k << 4), solved);

    const end = edges + (entry(start, k + 1) << 6);
    for (let upper = edge; upper < end; upper += 64) {
      const u0 = timesStored(inverse0, inverse1, upper);
      const u1 = timesStored(inverse0, inverse1, upper + 16);
      v128.store(upper, u0);
      v128.store(upper, u1, 16);
      largest = f64x2.pmax(largest, f64x2.pmax(f64x2.abs(u0), f64x2.abs(u1)));
    }

    for (; edge < end; edge += 64, later += 4) {
      const j = entry(later, 0);
      const l0 = v128.load(edge, 32);
      const l1 = v128.load(edge, 48);
      const u00 = v128.load64_splat(edge);
      const u10 = v128.load64_splat(edge, 8);
      const u01 = v128.load64_splat(edge, 16);
      const u11 = v128.load64_splat(edge, 24);
      subtractAt(x + (j << 4), combine(l0, low(solved), l1, high(solved)));
      subtractAt(diagonal + (j << 5), combine(l0, u00, l1, u10));
      subtractAt(diagonal + (j << 5) + 16, combine(l0, u01, l1, u11));
      for (let other = edge + 64; other < end; other += 64, updates += 4) {
        const target = edges + (entry(updates, 0) << 6);
        subtractProduct(target, l0, l1, other);
        const m0 = v128.load(other, 32);
        const m1 = v128.load(other, 48);
        subtractAt(target + 32, combine(m0, u00, m1, u10));
        subtractAt(target + 48, combine(m0, u01, m1, u11));
      }
    }
  }
  return largerLane(f64x2.add(largest, poison));
}

/** x ← D⁻¹ (I + L)⁻¹ x */
export function luForward(size: usize, start: usize, later: usize, diagonal: usize, edges: usize, x: usize): void {
  let edge = edges;
  for (let k: usize = 0; k < size; k++) {
    const pivot = diagonal + (k << 5);
    const solved = timesStored(v128.load(pivot), v128.load(pivot, 16), x + (k << 4));
    v128.store(x + (k << 4), solved);
    const first = low(solved);
    const second = high(solved);
    for (const end = edges + (entry(start, k + 1) << 6); edge < end; edge += 64, later += 4) {
      subtractAt(x + (entry(later, 0) << 4), combine(v128.load(edge, 32), first, v128.load(edge, 48), second));
    }
  }
}

/** x ← (I + U)⁻¹ x */
export function luBackward(size: usize, start: usize, later: usize, edges: usize, x: usize): void {
  let edge = edges + (entry(start, size) << 6);
  later += entry(start, size) << 2;
  for (let k = size; k > 0;) {
    k--;
    let sum = v128.load(x + (k << 4));
    for (const first = edges + (entry(start, k) << 6); edge > first;) {
      edge -= 64;
      later -= 4;
      sum = f64x2.sub(sum, timesStored(v128.load(edge), v128.load(edge, 16), x + (entry(later, 0) << 4)));
    }
    v128.store(x + (k << 4), sum);
  }
}

function subtractStoredProduct(target: usize, left: usize, right: usize): void {
  subtractProduct(target, v128.load(left), v128.load(left, 16), right);
}

/**
 * Takahashi's recurrence for the entries of Z = A⁻¹ within the pattern, from the last row up. Over k's later rows a, b:
 * Z(k,b) = -Σ U(k,a) Z(a,b);  Z(a,k) = -Σ Z(a,b) L(b,k);  Z(k,k) = D⁻¹ - Σ U(k,a) Z(a,k).
 * The inverse must come in as zeros.
 */
export function luInverse(
  size: usize,
  start: usize,
  later: usize,
  updatesEnd: usize,
  diagonal: usize,
  edges: usize,
  inverseDiagonal: usize,
  inverseEdges: usize,
): void {
  const shift = inverseEdges - edges;
  for (let k = size; k > 0;) {
    k--;
    const first = edges + (entry(start, k) << 6);
    const end = edges + (entry(start, k + 1) << 6);
    const degree = (end - first) >> 6;
    updatesEnd -= (degree * (degree - 1)) << 1;
    let updates = updatesEnd;

    for (let a = first; a < end; a += 64) {
      const own = inverseDiagonal + (entry(later, (a - edges) >> 6) << 5);
      subtractStoredProduct(a + shift, a, own);
      subtractStoredProduct(a + shift + 32, own, a + 32);
      for (let b = a + 64; b < end; b += 64, updates += 4) {
        const between = inverseEdges + (entry(updates, 0) << 6);
        subtractStoredProduct(b + shift, a, between);
        subtractStoredProduct(a + shift, b, between + 32);
        subtractStoredProduct(a + shift + 32, between, b + 32);
        subtractStoredProduct(b + shift + 32, between + 32, a + 32);
      }
    }

    // The factors hold L·D, so the column still lacks its D⁻¹.
    const pivot = diagonal + (k << 5);
    const result = inverseDiagonal + (k << 5);
    addAt(result, v128.load(pivot));
    addAt(result + 16, v128.load(pivot, 16));
    for (let a = first; a < end; a += 64) {
      const lower = a + shift + 32;
      const z0 = v128.load(lower);
      const z1 = v128.load(lower, 16);
      v128.store(lower, timesStored(z0, z1, pivot));
      v128.store(lower, timesStored(z0, z1, pivot + 16), 16);
      subtractStoredProduct(result, a, lower);
    }
  }
}
