// Dense vectors, of which the first `length` entries count.

export function dot(a: Float64Array, b: Float64Array, length = a.length): number {
  let sum = 0;
  for (let k = 0; k < length; k++) sum += a[k] * b[k];
  return sum;
}

/** y ← y + factor·x */
export function addScaled(y: Float64Array, factor: number, x: Float64Array, length = y.length): void {
  for (let k = 0; k < length; k++) y[k] += factor * x[k];
}

/** (a, b) ← (cos·a + sin·b, cos·b - sin·a) */
export function rotate(a: Float64Array, b: Float64Array, cos: number, sin: number, from: number, to: number): void {
  for (let k = from; k < to; k++) {
    const first = a[k];
    a[k] = cos * first + sin * b[k];
    b[k] = cos * b[k] - sin * first;
  }
}

export function largestMagnitude(a: Float64Array, length = a.length): number {
  let largest = 0;
  for (let k = 0; k < length; k++) largest = Math.max(largest, Math.abs(a[k]));
  return largest;
}
