// Marti's asymptotic fitting: a Bode asymptote follows the response's magnitude, turning at a real pole or zero
// whenever it strays too far. The residues at those poles then come from least squares.
import { Complex } from '../../linear/complex';
import { type Fit, type Samples, firstCloseFit, fitResidues, ridgeFor, withError } from './rational';

/** The least ratio of neighbouring poles. Closer ones have large residues that cancel. */
const SPACING = 1.4;
const CORRIDORS = [0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4];
const RIDGE = 1e-4;
/** Below this share of its largest magnitude, a response no longer matters. */
const NEGLIGIBLE = 1e-3;

/** `corridor` is the weighted error in ln|f| that the asymptote may have. */
function cornerPoles({ omegas, responses: [response], weights }: Samples, corridor: number): number[] {
  const floor = NEGLIGIBLE * Math.max(...response.map((value) => value.abs));
  const poles: number[] = [];
  let [gap, slope] = [0, 0];
  for (let k = 1; k < omegas.length && (k < omegas.length / 2 || response[k].abs > floor); k++) {
    const run = Math.log(omegas[k] / omegas[k - 1]);
    const drift = slope * run - Math.log(response[k].abs / response[k - 1].abs);
    const width = corridor / (weights[k] * response[k].abs);
    gap += drift;
    if (Math.abs(gap) < width || drift * gap <= 0) continue;
    if (gap > 0 && omegas[k] >= SPACING * (poles.at(-1) ?? 0)) poles.push(omegas[k]);
    slope -= Math.sign(gap);
    gap = Math.sign(gap) * width;
  }
  return poles;
}

/** Every so many, where there are too many. */
const thinned = (poles: number[], most: number) =>
  poles.length <= most
    ? poles
    : Array.from({ length: most }, (_, k) => poles[Math.round((k * (poles.length - 1)) / Math.max(1, most - 1))]);

export function bodeFit(samples: Samples, { errorPct, mostPoles }: { errorPct: number; mostPoles: number }): Fit {
  function* narrowing() {
    yield withError(fitResidues([], { ...samples, hasConstant: true }), samples);
    for (const corridor of CORRIDORS) {
      const poles = thinned(cornerPoles(samples, corridor), mostPoles).map((omega) => new Complex(-omega, 0));
      if (poles.length > 0) yield withError(fitResidues(poles, samples, ridgeFor(samples, RIDGE)), samples);
    }
  }
  return firstCloseFit(narrowing(), errorPct);
}
