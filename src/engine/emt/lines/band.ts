// What the fitted models share: a line sampled over a band, and the weights and verdicts of its fits.
import { Complex } from '../../linear/complex';
import type { PerKilometre } from '../../lines';
import { matrixOf, quadraticForm, trace } from '../algebra/matrix';
import type { Assembly } from '../assembly';
import { ElementError } from '../element-data';
import { type Samples, firstCloseFit, logSpaced } from '../fitting/rational';
import { type LineSite, realModes } from './line-model';
import { type Mode, attenuationOf, delaysOf, sweepModes } from './modes';
import type { Line } from './schema';

const SAMPLES_PER_DECADE = 12;
/** Where the real modes are taken: they hardly change above 1.5 kHz. */
const TRANSFORM_HZ = 5000;
/** The least G/C of a lossy line, 1/s. Without it Zc has no bound at DC. */
const LEAST_LEAKAGE = 0.1;
/** Tried as shares of the way from the front's delay to the phase delay. */
const DELAY_TRIALS = [0, 0.2, 0.4, 0.6, -0.3];

function omegasBetween(lowestHz: number, highestHz: number): number[] {
  const count = Math.max(60, Math.ceil(SAMPLES_PER_DECADE * Math.log10(highestHz / lowestHz)));
  return logSpaced(2 * Math.PI * lowestHz, 2 * Math.PI * highestHz, count);
}

/** The band that the line asks for, or else the model's own. */
export function bandOf({ id, fit }: Line, usualLowestHz: number, usualHighestHz: number): number[] {
  const { lowestHz = usualLowestHz, highestHz = usualHighestHz } = fit;
  if (highestHz <= lowestHz)
    throw new ElementError(id, `fit.highestHz must be above the ${lowestHz} Hz of fit.lowestHz.`);
  return omegasBetween(lowestHz, highestHz);
}

export const wideBand = (line: Line, stepS: number): number[] => bandOf(line, 0.01, Math.max(1e6, 0.5 / stepS));

function perKilometre({ constantsAt }: LineSite, omega: number): PerKilometre {
  const { ohms, henries, siemens, farads } = constantsAt(omega);
  const leakage = trace(ohms) > 0 ? Math.max(0, LEAST_LEAKAGE - trace(siemens) / trace(farads)) : 0;
  const { length } = ohms;
  return {
    z: matrixOf(length, length, (k, j) => new Complex(ohms[k][j], omega * henries[k][j])),
    y: matrixOf(length, length, (k, j) => new Complex(siemens[k][j] + leakage * farads[k][j], omega * farads[k][j])),
  };
}

export function transformOf({ line, constantsAt }: LineSite): { vectors: number[][]; slowestS: number } {
  const constants = constantsAt(2 * Math.PI * (line.frequencyHz ?? TRANSFORM_HZ));
  const { modes, elastances } = realModes(line, constants);
  const slowness = modes.map((mode) =>
    Math.sqrt(quadraticForm(constants.henries, mode) / quadraticForm(elastances, mode)),
  );
  return { vectors: modes, slowestS: line.lengthKm * Math.max(...slowness) };
}

export function sampleModes(site: LineSite, omegas: number[], kind: 'real' | 'exact'): Mode[][] {
  const band = omegas.map((omega) => perKilometre(site, omega));
  return sweepModes(band, site.line.lengthKm, transformOf(site).vectors, kind);
}

/** Weighted so that the error is relative to the largest response. */
export function relativeSamples(omegas: number[], responses: Complex[][]): Samples {
  const weights = omegas.map((_, k) => 1 / Math.max(...responses.map((response) => response[k].abs)));
  return { omegas, responses, weights, hasConstant: true };
}

/** What an error in exp(−γl) must be small against: γl, on which the series impedance rests, and the loss. */
const toleranceOf = ({ propagation }: Mode) =>
  Math.max(1e-7, Math.min(1, propagation.abs, propagation.re > 1e-9 ? 100 * propagation.re : 1));

/** With the DC correction the error is relative to that; without it, absolute. */
export function propagationSamples(line: Line, omegas: number[], modes: Mode[][], delayS: number): Samples {
  return {
    omegas,
    responses: modes.map((mode) => mode.map((sample, k) => attenuationOf(sample, omegas[k], delayS))),
    weights: omegas.map((_, k) =>
      line.fit.dcCorrection ? 1 / Math.min(...modes.map((mode) => toleranceOf(mode[k]))) : 1,
    ),
    hasConstant: modes.some((mode) => mode[mode.length - 1].propagation.re < 5),
  };
}

/** The delay that leaves the response easiest to fit. */
export function tunedDelay(
  line: Line,
  omegas: number[],
  mode: Mode[],
  errorPctOf: (samples: Samples) => number,
): number {
  const { frontS, phaseS } = delaysOf(mode, omegas);
  if (!line.fit.tuneDelay) return frontS;
  function* trials() {
    for (const share of DELAY_TRIALS) {
      const delayS = frontS + share * (phaseS - frontS);
      yield { delayS, errorPct: errorPctOf(propagationSamples(line, omegas, [mode], delayS)) };
    }
  }
  return firstCloseFit(trials(), line.fit.errorPct).delayS;
}

/** Reports a fit, or refuses it. */
export function acceptFit(assembly: Assembly, line: Line, response: string, poles: number, errorPct: number): void {
  const { limitPct = line.model === 'z-transform' ? 15 : 2 } = line.fit;
  if (errorPct > limitPct) {
    throw new ElementError(
      line.id,
      `the fit of its ${response} fails: with ${poles} poles the error is ${errorPct.toPrecision(2)}%, above the limit of ` +
        `${limitPct}%. Raise fit.mostPoles, narrow the band with fit.lowestHz and fit.highestHz, or use the model "bergeron".`,
    );
  }
  assembly.fits.push({ element: line.id, response, poles, errorPct });
}
