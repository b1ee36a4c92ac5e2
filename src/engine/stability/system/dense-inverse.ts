function swap(matrix: Float64Array, a: number, b: number, stride: number, count: number): void {
  for (let k = 0; k < count * stride; k += stride) {
    const held = matrix[a + k];
    matrix[a + k] = matrix[b + k];
    matrix[b + k] = held;
  }
}

/** Inverts a small matrix, stored by rows, in place: Gauss-Jordan with partial pivoting. */
export function invert(matrix: Float64Array, size: number): void {
  const pivotRows: number[] = [];
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let row = k + 1; row < size; row++) {
      if (Math.abs(matrix[row * size + k]) > Math.abs(matrix[best * size + k])) best = row;
    }
    pivotRows.push(best);
    if (best !== k) swap(matrix, k * size, best * size, 1, size);

    const scale = 1 / matrix[k * size + k];
    matrix[k * size + k] = 1;
    for (let column = 0; column < size; column++) matrix[k * size + column] *= scale;
    for (let row = 0; row < size; row++) {
      const multiple = matrix[row * size + k];
      if (row === k || multiple === 0) continue;
      matrix[row * size + k] = 0;
      for (let column = 0; column < size; column++) matrix[row * size + column] -= multiple * matrix[k * size + column];
    }
  }
  for (let k = size - 1; k >= 0; k--) if (pivotRows[k] !== k) swap(matrix, k, pivotRows[k], size, size);
}
