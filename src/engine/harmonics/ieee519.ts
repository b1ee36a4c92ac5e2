// The distortion limits of IEEE Std 519-2022, tables 1 to 4, in per cent.

export interface Limits {
  total: number;
  /** Nothing for an order that the standard does not limit. */
  individual(order: number): number | undefined;
}

const VOLTAGE_LIMITS = [
  { upToKv: 1, individual: 5, total: 8 },
  { upToKv: 69, individual: 3, total: 5 },
  { upToKv: 161, individual: 1.5, total: 2.5 },
  { upToKv: Infinity, individual: 1, total: 1.5 },
];

const HIGHEST_LIMITED_ORDER = 50;
/** Where each band of orders ends. */
const BAND_ENDS = [11, 17, 23, 35, Infinity];

/** By the ratio of short-circuit to demand current. From 69 to 161 kV they are halved. */
const DISTRIBUTION = [
  { belowRatio: 20, bands: [4, 2, 1.5, 0.6, 0.3], total: 5 },
  { belowRatio: 50, bands: [7, 3.5, 2.5, 1, 0.5], total: 8 },
  { belowRatio: 100, bands: [10, 4.5, 4, 1.5, 0.7], total: 12 },
  { belowRatio: 1000, bands: [12, 5.5, 5, 2, 1], total: 15 },
  { belowRatio: Infinity, bands: [15, 7, 6, 2.5, 1.4], total: 20 },
];

const TRANSMISSION = [
  { belowRatio: 25, bands: [1, 0.5, 0.38, 0.15, 0.1], total: 1.5 },
  { belowRatio: 50, bands: [2, 1, 0.75, 0.3, 0.15], total: 2.5 },
  { belowRatio: Infinity, bands: [3, 1.5, 1.15, 0.45, 0.22], total: 3.75 },
];

export const isLimited = (order: number): boolean =>
  Number.isInteger(order) && order > 1 && order <= HIGHEST_LIMITED_ORDER;

/** Of the fundamental voltage. */
export function voltageLimits(baseKv: number): Limits {
  const [{ individual, total }] = VOLTAGE_LIMITS.filter(({ upToKv }) => baseKv <= upToKv);
  return { total, individual: (order) => (isLimited(order) ? individual : undefined) };
}

/** Of the maximum demand current. Even orders up to the sixth get half of their band's. */
export function currentLimits(baseKv: number, shortCircuitRatio: number): Limits {
  const table = baseKv > 161 ? TRANSMISSION : DISTRIBUTION;
  const [{ bands, total }] = table.filter(({ belowRatio }) => shortCircuitRatio < belowRatio);
  const share = baseKv > 69 && baseKv <= 161 ? 0.5 : 1;
  return {
    total: share * total,
    individual(order) {
      if (!isLimited(order)) return undefined;
      return share * bands[BAND_ENDS.findIndex((end) => order < end)] * (order <= 6 && order % 2 === 0 ? 0.5 : 1);
    },
  };
}
