import { clamp } from '../stability/blocks/limits';

/** A unit under control, in one interval. */
export interface Regulator {
  setPointMw: number;
  basePointMw: number;
  participation: number;
  /** What its limits and its ramp rate let the set point become. */
  lowMw: number;
  highMw: number;
  rampMw: number;
}

/** In intervals of ramping: further than any unit is from its base point. */
const WIDEST_SHIFT = 1e6;
const BISECTIONS = 50;

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/**
 * New set points that sum to `changeMw` more than the present ones, if the units can do it. Each heads for its base
 * point plus its share of what the base points leave over. What the slow units cannot do yet is made up by shifting
 * all those aims in proportion to ramp rate, so that following the dispatch never disturbs the frequency.
 */
export function allocate(regulators: readonly Regulator[], changeMw: number): number[] {
  const wantedMw = sum(regulators.map(({ setPointMw }) => setPointMw)) + changeMw;
  const leftOverMw = wantedMw - sum(regulators.map(({ basePointMw }) => basePointMw));
  const participations = sum(regulators.map(({ participation }) => participation));
  const mwPerShare = participations > 0 ? leftOverMw / participations : 0;
  const shifted = (shift: number) =>
    regulators.map(({ basePointMw, participation, rampMw, lowMw, highMw }) =>
      clamp(basePointMw + participation * mwPerShare + shift * rampMw, lowMw, highMw),
    );

  let [low, high] = [-WIDEST_SHIFT, WIDEST_SHIFT];
  for (let halving = 0; halving < BISECTIONS; halving++) {
    const middle = (low + high) / 2;
    if (sum(shifted(middle)) < wantedMw) low = middle;
    else high = middle;
  }
  return shifted(high);
}
