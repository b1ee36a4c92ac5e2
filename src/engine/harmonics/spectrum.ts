// A load whose harmonic currents are given as shares of its fundamental.
import { sum } from '../fault/components';
import { Complex, RADIANS_PER_DEGREE } from '../linear/complex';
import { indices } from '../lines/matrix';
import type { Emission } from '../three-phase/model';
import { HIGHEST_ORDER, type Spectrum } from '../three-phase/schema';

const PULSES = { 'six-pulse': 6, 'twelve-pulse': 12 };

/** An ideal bridge of p pulses draws the orders h = k·p ± 1, each ±1/h of the fundamental. */
function sharesOf(spectrum: Spectrum): Map<number, Complex> {
  if (typeof spectrum !== 'string') {
    return new Map(
      spectrum.map(({ order, pct, angleDeg }) => [order, Complex.polar(pct / 100, angleDeg * RADIANS_PER_DEGREE)]),
    );
  }
  const pulses = PULSES[spectrum];
  const orders = indices(Math.floor(HIGHEST_ORDER / pulses)).flatMap((k) =>
    [-1, 1].map((side) => ({ side, order: (k + 1) * pulses + side })),
  );
  return new Map(orders.map(({ side, order }) => [order, new Complex(side / order, 0)]));
}

/** The wave keeps its shape as the fundamental turns. What the phases leave over takes the neutral, or cannot flow. */
export function spectrumEmission(spectrum: Spectrum, wires: readonly string[]): Emission {
  const shares = sharesOf(spectrum);
  const phases = wires.filter((wire) => wire !== 'n').length;
  return {
    orders: [...shares.keys()],
    currents(order, fundamental) {
      const share = shares.get(order) ?? Complex.ZERO;
      const drawn = fundamental.slice(0, phases).map(({ abs, arg }) => Complex.polar(abs, order * arg).times(share));
      const returned = sum(drawn).scaled(-1);
      return phases < wires.length
        ? [...drawn, returned]
        : drawn.map((current) => current.plus(returned.scaled(1 / phases)));
    },
  };
}
