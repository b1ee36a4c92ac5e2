// The single-machine test of U. Karaagac, PhD thesis, École Polytechnique de Montréal, 2011.
import { readFileSync } from 'node:fs';

export const example = JSON.parse(readFileSync('config/examples/emt-machine-fault.json', 'utf8'));
export const [controlled, ...network] = example.elements;
export const OMEGA = 100 * Math.PI;

/** Unsaturated, at a fixed speed and field voltage, and at 1 pu. */
export const bare = {
  ...controlled,
  voltagePu: 1,
  angleDeg: 0,
  openCircuitPu: undefined,
  masses: [],
  exciter: undefined,
  governor: undefined,
};

export const waveOf = ({ nodes, currents, signals }, id) => {
  const { volts, amps, values } = [...nodes, ...currents, ...signals].find((wave) => wave.id === id);
  return volts ?? amps ?? values;
};

/** 100·|f − reference|/|reference|, where the reference may have a whole multiple of the samples. */
export function errorPct(values, reference) {
  const stride = (reference.length - 1) / (values.length - 1);
  const squares = (term) => values.reduce((sum, value, k) => sum + term(value, reference[k * stride]) ** 2, 0);
  return 100 * Math.sqrt(squares((value, exact) => value - exact) / squares((_, exact) => exact));
}
