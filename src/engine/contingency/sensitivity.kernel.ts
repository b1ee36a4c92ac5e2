// The transposed solve, on the factors as block-lu.kernel.ts stores them.
import { combine, subtractAt } from '../linear/vector.kernel';

function wordAt(array: usize, k: usize): usize {
  return load<u32>(array + (k << 2));
}

/** The transpose of the block at `block`, times x. */
function transposedTimes(block: usize, x: v128): v128 {
  const first = v128.load(block);
  const second = v128.load(block, 16);
  return combine(
    v128.shuffle<f64>(first, second, 0, 2),
    v128.shuffle<f64>(x, x, 0, 0),
    v128.shuffle<f64>(first, second, 1, 3),
    v128.shuffle<f64>(x, x, 1, 1),
  );
}

/** x ← A⁻ᵀ x */
export function outageSolveTransposed(
  size: usize,
  start: usize,
  later: usize,
  diagonal: usize,
  edges: usize,
  x: usize,
): void {
  for (let k: usize = 0; k < size; k++) {
    const solved = v128.load(x + (k << 4));
    if (!v128.any_true(solved)) continue;
    for (let edge = wordAt(start, k); edge < wordAt(start, k + 1); edge++) {
      subtractAt(x + (wordAt(later, edge) << 4), transposedTimes(edges + (edge << 6), solved));
    }
  }
  for (let k = size; k > 0;) {
    k--;
    let sum = v128.load(x + (k << 4));
    for (let edge = wordAt(start, k), end = wordAt(start, k + 1); edge < end; edge++) {
      sum = f64x2.sub(sum, transposedTimes(edges + (edge << 6) + 32, v128.load(x + (wordAt(later, edge) << 4))));
    }
    v128.store(x + (k << 4), transposedTimes(diagonal + (k << 5), sum));
  }
}
