// A symmetric matrix of 2×2 blocks as A = (I + U)'·D·(I + U), stored as D⁻¹ and U.
// A block is 32 bytes, by columns. An edge (k, j), with k < j, holds the block of row k.
import { combine, subtractAt, subtractProduct, swap, timesStored } from '../linear/vector.kernel';

function itemAt(array: usize, k: usize): usize {
  return load<u32>(array + (k << 2));
}

function firstRow(a0: v128, a1: v128): v128 {
  return v128.shuffle<f64>(a0, a1, 0, 2);
}

function secondRow(a0: v128, a1: v128): v128 {
  return v128.shuffle<f64>(a0, a1, 1, 3);
}

/** The block with columns a0 and a1, times the row of a stored block that begins at `row`. */
function timesStoredRow(a0: v128, a1: v128, row: usize): v128 {
  return combine(a0, v128.load64_splat(row), a1, v128.load64_splat(row, 16));
}

/** Factors in place. Returns 0, or NaN after a singular pivot. */
export function symmetricFactor(
  size: usize,
  start: usize,
  later: usize,
  updates: usize,
  diagonal: usize,
  edges: usize,
): f64 {
  let poison: f64 = 0;
  let edge = edges;
  for (let k: usize = 0; k < size; k++) {
    // [a b; b d]⁻¹ = [d -b; -b a] / (ad - b²). One b serves for both: their rounding would grow along a chain of buses.
    const pivot = diagonal + (k << 5);
    const ab = v128.load(pivot);
    const bd = secondRow(ab, v128.load(pivot, 16));
    const cross = f64x2.mul(ab, swap(bd));
    const scale = f64x2.div(f64x2.splat(1), f64x2.sub(cross, swap(cross)));
    const inverse0 = f64x2.mul(secondRow(bd, ab), scale);
    const inverse1 = f64x2.mul(firstRow(bd, ab), swap(scale));
    v128.store(pivot, inverse0);
    v128.store(pivot, inverse1, 16);
    poison += 0 * f64x2.extract_lane(scale, 0);

    for (const end = edges + (itemAt(start, k + 1) << 5); edge < end; edge += 32, later += 4) {
      const u0 = timesStored(inverse0, inverse1, edge);
      const u1 = timesStored(inverse0, inverse1, edge + 16);
      const transposed0 = firstRow(u0, u1);
      const transposed1 = secondRow(u0, u1);
      subtractProduct(diagonal + (itemAt(later, 0) << 5), transposed0, transposed1, edge);
      for (let other = edge + 32; other < end; other += 32, updates += 4) {
        subtractProduct(edges + (itemAt(updates, 0) << 5), transposed0, transposed1, other);
      }
      v128.store(edge, u0);
      v128.store(edge, u1, 16);
    }
  }
  return poison;
}

/** x ← A⁻¹ x. Zeros of x are passed over on the way forward, so a sparse right side costs half. */
export function symmetricSolve(size: usize, start: usize, later: usize, diagonal: usize, edges: usize, x: usize): void {
  for (let k: usize = 0; k < size; k++) {
    const own = x + (k << 4);
    if (!v128.any_true(v128.load(own))) continue;
    for (let edge = itemAt(start, k), end = itemAt(start, k + 1); edge < end; edge++) {
      const u0 = v128.load(edges + (edge << 5));
      const u1 = v128.load(edges + (edge << 5), 16);
      subtractAt(x + (itemAt(later, edge) << 4), timesStored(firstRow(u0, u1), secondRow(u0, u1), own));
    }
    v128.store(own, timesStored(v128.load(diagonal + (k << 5)), v128.load(diagonal + (k << 5), 16), own));
  }
  for (let k = size, edge = itemAt(start, size); k > 0;) {
    k--;
    let sum = v128.load(x + (k << 4));
    for (const first = itemAt(start, k); edge > first;) {
      edge--;
      const block = edges + (edge << 5);
      sum = f64x2.sub(sum, timesStored(v128.load(block), v128.load(block, 16), x + (itemAt(later, edge) << 4)));
    }
    v128.store(x + (k << 4), sum);
  }
}

/**
 * Takahashi's recurrence for Z = A⁻¹ within the pattern, which lies `shift` bytes after the factors and comes in as
 * zeros. Over k's later rows a and b: Z(k,b) = -Σ U(k,a)·Z(a,b), and Z(k,k) = D⁻¹ - Σ U(k,a)·Z(k,a)'.
 */
export function symmetricInverse(
  size: usize,
  start: usize,
  later: usize,
  updatesEnd: usize,
  diagonal: usize,
  edges: usize,
  shift: usize,
): void {
  for (let k = size; k > 0;) {
    k--;
    const first = edges + (itemAt(start, k) << 5);
    const end = edges + (itemAt(start, k + 1) << 5);
    const degree = (end - first) >> 5;
    updatesEnd -= (degree * (degree - 1)) << 1;
    let updates = updatesEnd;
    let own0 = v128.load(diagonal + (k << 5));
    let own1 = v128.load(diagonal + (k << 5), 16);

    for (let a = first; a < end; a += 32) {
      const u0 = v128.load(a);
      const u1 = v128.load(a, 16);
      subtractProduct(a + shift, u0, u1, diagonal + shift + (itemAt(later, (a - edges) >> 5) << 5));
      let z0 = v128.load(a + shift);
      let z1 = v128.load(a + shift, 16);
      for (let b = a + 32; b < end; b += 32, updates += 4) {
        const between = edges + shift + (itemAt(updates, 0) << 5);
        z0 = f64x2.sub(z0, timesStoredRow(v128.load(b), v128.load(b, 16), between));
        z1 = f64x2.sub(z1, timesStoredRow(v128.load(b), v128.load(b, 16), between + 8));
        subtractProduct(b + shift, u0, u1, between);
      }
      v128.store(a + shift, z0);
      v128.store(a + shift, z1, 16);
      own0 = f64x2.sub(own0, timesStoredRow(u0, u1, a + shift));
      own1 = f64x2.sub(own1, timesStoredRow(u0, u1, a + shift + 8));
    }
    v128.store(diagonal + shift + (k << 5), own0);
    v128.store(diagonal + shift + (k << 5), secondRow(own0, own1), 16);
  }
}
