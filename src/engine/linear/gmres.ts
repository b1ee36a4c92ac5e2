const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, value, k) => sum + value * b[k], 0);

function addMultiple(target: Float64Array, multiple: number, vector: Float64Array): void {
  for (let k = 0; k < target.length; k++) target[k] += multiple * vector[k];
}

const MOST_DIRECTIONS = 200;
/** A new direction whose image is this small a part of itself once made orthogonal adds only round-off. */
const NEGLIGIBLE = 1e-9;

/**
 * The x that brings A·x closest to b, for an A known only by its product: GMRES in Walker and Zhou's simpler form.
 * The directions b, A·b, A²·b, … are combined so that their images are orthonormal.
 */
export function minimiseResidual(
  times: (x: Float64Array) => Float64Array,
  b: Float64Array,
  reduction: number,
): Float64Array {
  const x = new Float64Array(b.length);
  const residual = b.slice();
  const taken: { direction: Float64Array; image: Float64Array }[] = [];
  for (let seed: Float64Array = b; taken.length < Math.min(b.length, MOST_DIRECTIONS);) {
    const direction = seed.slice();
    const image = times(direction);
    const whole = Math.sqrt(dot(image, image));
    for (const earlier of taken) {
      const overlap = dot(image, earlier.image);
      addMultiple(image, -overlap, earlier.image);
      addMultiple(direction, -overlap, earlier.direction);
    }
    const length = Math.sqrt(dot(image, image));
    if (!(length > NEGLIGIBLE * whole)) break;
    const next = { direction: direction.map((v) => v / length), image: image.map((v) => v / length) };
    const along = dot(residual, next.image);
    addMultiple(x, along, next.direction);
    addMultiple(residual, -along, next.image);
    taken.push(next);
    if (dot(residual, residual) <= reduction ** 2 * dot(b, b)) break;
    seed = next.image;
  }
  return x;
}
