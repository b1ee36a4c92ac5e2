// A quantity of the buses, shown as a wash of colour round each site, and as a figure under its name.
import type { DispatchResult } from '../../engine/dispatch/result';
import type { GridState } from '../grid/grid-state';

export interface Overlay {
  unit: string;
  decimals: number;
  /** The value that has no colour, and how far from it the colour is fullest. */
  middle: number;
  reach: number;
  valueAt: (bus: string) => number | undefined;
}

export function voltageOverlay(grid: GridState): Overlay {
  return { unit: 'pu', decimals: 3, middle: 1, reach: 0.07, valueAt: (bus) => grid.value(bus, 'vmPu') || undefined };
}

/** Round the median. The scale leaves out the most extreme fiftieth, and never magnifies mere losses. */
export function priceOverlay({ buses }: DispatchResult): Overlay {
  const prices = new Map(buses.map(({ id, pricePerMwh }) => [id, pricePerMwh]));
  const sorted = Float64Array.from(prices.values()).sort();
  const middle = sorted.at(sorted.length >> 1) ?? 0;
  const distances = sorted.map((price) => Math.abs(price - middle)).sort();
  const reach = Math.max(distances.at(Math.floor(0.98 * distances.length)) ?? 0, 0.1 * Math.abs(middle), 0.01);
  return { unit: 'per MWh', decimals: 2, middle, reach, valueAt: (bus) => prices.get(bus) };
}
