// Block LU factors in single precision, where a whole 2×2 block (a₀₀ a₁₀ a₀₁ a₁₁) is one vector.
// A = (I + L)·D·(I + U), stored as `lower` = L·D and `upper` = U by edge, and `pivots` = D⁻¹ by row.
// A row of the vector `x` is either spread, (x₀ x₀ x₁ x₁), or a sum of products that is yet to be folded.

function wordAt(array: usize, k: usize): usize {
  return load<u32>(array + (k << 2));
}

function blockAt(array: usize, k: usize): v128 {
  return v128.load(array + (k << 4));
}

function setBlock(array: usize, k: usize, block: v128): void {
  v128.store(array + (k << 4), block);
}

/** From the products of a block and a spread pair, the spread pair that is their result. */
function fold(products: v128): v128 {
  return f32x4.add(
    v128.shuffle<f32>(products, products, 0, 0, 1, 1),
    v128.shuffle<f32>(products, products, 2, 2, 3, 3),
  );
}

function product(a: v128, b: v128): v128 {
  return f32x4.add(
    f32x4.mul(v128.shuffle<f32>(a, a, 0, 1, 0, 1), v128.shuffle<f32>(b, b, 0, 0, 2, 2)),
    f32x4.mul(v128.shuffle<f32>(a, a, 2, 3, 2, 3), v128.shuffle<f32>(b, b, 1, 1, 3, 3)),
  );
}

function inverse(a: v128): v128 {
  const cross = f32x4.mul(a, v128.shuffle<f32>(a, a, 3, 2, 1, 0));
  const determinants = f32x4.sub(cross, v128.shuffle<f32>(cross, cross, 1, 0, 0, 1));
  return f32x4.div(v128.shuffle<f32>(a, a, 3, 1, 2, 0), determinants);
}

function transposed(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 0, 2, 1, 3);
}

/** Rounds `count` blocks of doubles that lie `stride` bytes apart. */
export function factorsRound(count: usize, source: usize, stride: usize, target: usize): void {
  for (let k: usize = 0; k < count; k++, source += stride) {
    const first = f32x4.demote_f64x2_zero(v128.load(source));
    const second = f32x4.demote_f64x2_zero(v128.load(source, 16));
    setBlock(target, k, v128.shuffle<f32>(first, second, 0, 1, 4, 5));
  }
}

/** x ← D⁻¹ (I + L)⁻¹ x, passing over the rows that are zero. `targets` holds each edge's later row, as its address in `x`. */
export function factorsForward(size: usize, start: usize, targets: usize, pivots: usize, lower: usize, x: usize): void {
  for (let k: usize = 0; k < size; k++) {
    const products = blockAt(x, k);
    if (!v128.any_true(products)) continue;
    const solved = fold(f32x4.mul(blockAt(pivots, k), fold(products)));
    setBlock(x, k, solved);
    for (let edge = wordAt(start, k), end = wordAt(start, k + 1); edge < end; edge++) {
      const target = wordAt(targets, edge);
      v128.store(target, f32x4.sub(v128.load(target), f32x4.mul(blockAt(lower, edge), solved)));
    }
  }
}

/** x ← (I + U)⁻¹ x, which is also written to `solution` as plain pairs. */
export function factorsBackward(
  size: usize,
  start: usize,
  targets: usize,
  upper: usize,
  x: usize,
  solution: usize,
): void {
  const first = targets;
  targets += wordAt(start, size) << 2;
  upper += wordAt(start, size) << 4;
  for (let k = size; k > 0;) {
    k--;
    let products = f32x4.splat(0);
    for (const end = first + (wordAt(start, k) << 2); targets > end;) {
      targets -= 4;
      upper -= 16;
      products = f32x4.add(products, f32x4.mul(v128.load(upper), v128.load(wordAt(targets, 0))));
    }
    const solved = f32x4.sub(blockAt(x, k), fold(products));
    setBlock(x, k, solved);
    v128.store64_lane(solution + (k << 3), v128.shuffle<f32>(solved, solved, 0, 2, 0, 2), 0);
  }
}

/** x ← A⁻ᵀ x, left spread. */
export function factorsSolveTransposed(
  size: usize,
  start: usize,
  targets: usize,
  pivots: usize,
  lower: usize,
  upper: usize,
  x: usize,
): void {
  for (let k: usize = 0; k < size; k++) {
    if (!v128.any_true(blockAt(x, k))) continue;
    const solved = fold(blockAt(x, k));
    setBlock(x, k, solved);
    for (let edge = wordAt(start, k), end = wordAt(start, k + 1); edge < end; edge++) {
      const target = wordAt(targets, edge);
      v128.store(target, f32x4.sub(v128.load(target), f32x4.mul(transposed(blockAt(upper, edge)), solved)));
    }
  }
  for (let k = size; k > 0;) {
    k--;
    let products = f32x4.splat(0);
    for (let edge = wordAt(start, k), end = wordAt(start, k + 1); edge < end; edge++) {
      products = f32x4.add(products, f32x4.mul(transposed(blockAt(lower, edge)), v128.load(wordAt(targets, edge))));
    }
    setBlock(x, k, fold(f32x4.mul(transposed(blockAt(pivots, k)), f32x4.sub(blockAt(x, k), fold(products)))));
  }
}

function addToSet(bits: usize, k: usize): void {
  store<u32>(bits + ((k >> 5) << 2), u32(wordAt(bits, k >> 5)) | (1 << u32(k)));
}

/**
 * The factors of A + X·Y, for a column X and a row Y of blocks (Bennett's algorithm). At each pivot k:
 * D += Xk·Yk, and for each later j:  LDj += Xj·Yk;  Yj -= Yk·Uj;  Uj += D⁻¹·Xk·Yj;  Xj -= LDj·D⁻¹·Xk.
 * Only the `pending` rows, where X or Y is not zero, and their ancestors change; they are added to `changed`.
 * X, Y and `pending` are left as zeros.
 */
export function factorsUpdate(
  size: usize,
  start: usize,
  later: usize,
  pivots: usize,
  lower: usize,
  upper: usize,
  column: usize,
  row: usize,
  pending: usize,
  changed: usize,
): void {
  for (let word: usize = 0; word << 5 < size; word++) {
    for (let bits = wordAt(pending, word); bits !== 0; bits = wordAt(pending, word)) {
      const k = (word << 5) + ctz(bits);
      store<u32>(pending + (word << 2), u32(bits & (bits - 1)));
      addToSet(changed, k);
      const xk = blockAt(column, k);
      const yk = blockAt(row, k);
      setBlock(column, k, f32x4.splat(0));
      setBlock(row, k, f32x4.splat(0));
      if (v128.any_true(xk)) setBlock(pivots, k, inverse(f32x4.add(inverse(blockAt(pivots, k)), product(xk, yk))));
      const gain = product(blockAt(pivots, k), xk);

      const end = wordAt(start, k + 1);
      let edge = wordAt(start, k);
      if (edge < end) addToSet(pending, wordAt(later, edge));
      for (; edge < end; edge++) {
        const j = wordAt(later, edge);
        const l = f32x4.add(blockAt(lower, edge), product(blockAt(column, j), yk));
        const yj = f32x4.sub(blockAt(row, j), product(yk, blockAt(upper, edge)));
        setBlock(lower, edge, l);
        setBlock(row, j, yj);
        setBlock(upper, edge, f32x4.add(blockAt(upper, edge), product(gain, yj)));
        setBlock(column, j, f32x4.sub(blockAt(column, j), product(l, gain)));
      }
    }
  }
}

/** Copies the `changed` rows back from the saved factors, which lie `shift` bytes on, and empties the set. */
export function factorsRestore(
  size: usize,
  start: usize,
  pivots: usize,
  lower: usize,
  upper: usize,
  shift: usize,
  changed: usize,
): void {
  for (let word: usize = 0; word << 5 < size; word++) {
    for (let bits = wordAt(changed, word); bits !== 0; bits &= bits - 1) {
      const k = (word << 5) + ctz(bits);
      setBlock(pivots, k, blockAt(pivots + shift, k));
      for (let edge = wordAt(start, k), end = wordAt(start, k + 1); edge < end; edge++) {
        setBlock(lower, edge, blockAt(lower + shift, edge));
        setBlock(upper, edge, blockAt(upper + shift, edge));
      }
    }
    store<u32>(changed + (word << 2), 0);
  }
}
