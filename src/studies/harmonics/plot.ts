import type { HarmonicsResult, PhaseSpectrum } from '../../engine/harmonics/result';
import { RADIANS_PER_DEGREE } from '../../engine/linear/complex';
import type { Panel, Plot } from '../../formats/plot/write-svg';
import { worstOf } from '../phase-circuit';

const DEGREES = Array.from({ length: 721 }, (_, k) => k / 2);
const DRAWN_CURRENTS = 3;

function wavePanel(title: string, orders: readonly number[], phases: readonly PhaseSpectrum[]): Panel {
  const wave = ({ magnitudesPu, anglesDeg }: PhaseSpectrum, degrees: number) =>
    orders.reduce(
      (sum, order, k) => sum + magnitudesPu[k] * Math.cos((order * degrees + anglesDeg[k]) * RADIANS_PER_DEGREE),
      0,
    );
  const curves = phases.map((spectrum) => ({
    label: spectrum.phase,
    values: DEGREES.map((degrees) => wave(spectrum, degrees)),
  }));
  return { title, x: DEGREES, curves };
}

/** One cycle of the most distorted voltage, and of the first currents, which are those that distort it. */
export function harmonicsPlot({ orders, buses, currents }: HarmonicsResult): Plot {
  const worst = worstOf(buses, ({ thdPct }) => thdPct);
  const voltage = worst
    ? [wavePanel(`Voltage at ${worst.id} (pu), THD ${worst.thdPct.toFixed(2)} %`, orders, worst.phases)]
    : [];
  const drawn = currents
    .slice(0, DRAWN_CURRENTS)
    .map(({ id, phases }) => wavePanel(`Current into ${id} (pu)`, orders, phases));
  return { title: 'Harmonic distortion', xLabel: 'Angle of the fundamental (degrees)', panels: [...voltage, ...drawn] };
}
