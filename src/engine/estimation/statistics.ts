/** Undefined for no values. */
export function median(values: ArrayLike<number>): number | undefined {
  return values.length === 0 ? undefined : Float64Array.from(values).sort()[values.length >> 1];
}

/** The chance that a standard normal value exceeds z, within 2e-4 (Page, Applied Statistics 26, 1977). */
const normalTail = (z: number): number => 1 / (1 + Math.exp(Math.sqrt(8 / Math.PI) * z * (1 + 0.044715 * z * z)));

/** The chance that noise alone gives a sum of squares this large: (χ²/ν)^⅓ is near normal (Wilson and Hilferty, 1931). */
export function chiSquareTail(chiSquare: number, degreesOfFreedom: number): number {
  if (degreesOfFreedom <= 0) return 1;
  const variance = 2 / (9 * degreesOfFreedom);
  return normalTail((Math.cbrt(chiSquare / degreesOfFreedom) - 1 + variance) / Math.sqrt(variance));
}
