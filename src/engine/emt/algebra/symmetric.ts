// Eigenvectors of symmetric matrices, which turn coupled phases into independent modes.
import { type Matrix, identity, product, range, transpose } from './matrix';

const MOST_SWEEPS = 50;

/** Zeroes a[p][q] by a plane rotation, which `vectors` gathers. */
function rotate(a: Matrix, vectors: Matrix, p: number, q: number): void {
  const angle = Math.atan((2 * a[p][q]) / (a[q][q] - a[p][p])) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turn = (u: number, v: number) => [cos * u - sin * v, sin * u + cos * v];
  for (const row of a) [row[p], row[q]] = turn(row[p], row[q]);
  for (const rows of [a, vectors]) {
    for (let k = 0; k < a.length; k++) [rows[p][k], rows[q][k]] = turn(rows[p][k], rows[q][k]);
  }
}

/** Jacobi's method. The vectors are orthonormal. */
export function symmetricEigen(matrix: Matrix): { values: number[]; vectors: number[][] } {
  const a = matrix.map((row) => [...row]);
  const vectors = identity(a.length);
  const negligible = Number.EPSILON * Math.hypot(...a.flat());
  for (let sweep = 0, hasTurned = true; hasTurned && sweep < MOST_SWEEPS; sweep++) {
    hasTurned = false;
    for (const q of range(a.length)) {
      for (const p of range(q)) {
        if (Math.abs(a[p][q]) <= negligible) continue;
        rotate(a, vectors, p, q);
        hasTurned = true;
      }
    }
  }
  return { values: a.map((row, k) => row[k]), vectors };
}

/** Vectors of unit length that make both matrices diagonal; nothing unless `definite` is positive definite. */
export function sharedModes(definite: Matrix, other: Matrix): number[][] | undefined {
  const { values, vectors } = symmetricEigen(definite);
  if (!(Math.min(...values) > 1e-14 * Math.max(...values))) return undefined;
  const whitening = vectors.map((vector, k) => vector.map((entry) => entry / Math.sqrt(values[k])));
  const whitened = product(product(whitening, other), transpose(whitening));
  return product(symmetricEigen(whitened).vectors, whitening).map((mode) => {
    const length = Math.hypot(...mode);
    return mode.map((entry) => entry / length);
  });
}
