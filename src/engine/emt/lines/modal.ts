// Frequency-dependent lines whose modes are real and constant: Marti's, and the z-transform line.
import type { Assembly, Reading } from '../assembly';
import { phaseReadings } from '../elements/branches';
import { bodeFit } from '../fitting/bode';
import { fitLags } from '../fitting/lags';
import { enforcePassivity } from '../fitting/passivity';
import { type Fit, type Samples, orderOf } from '../fitting/rational';
import { fitToTarget } from '../fitting/vector-fitting';
import { type Port, modalPort } from '../solver/ports';
import { acceptFit, bandOf, propagationSamples, relativeSamples, sampleModes, tunedDelay, wideBand } from './band';
import { type Rule, bilinear, recursiveConvolution } from './convolution';
import type { LineModel, LineSite } from './line-model';
import { type Mode, delaysOf } from './modes';
import { addWaveLine } from './wave-line';

/** Builds each real mode between its two ports, and gives the currents in the phases. */
export function addModes(
  site: LineSite,
  omegas: number[],
  addMode: (mode: Mode[], ports: Port[], name: string) => Reading[],
): Reading[][] {
  const modes = sampleModes(site, omegas, 'real');
  const vectors = modes.map(([{ vector }]) => vector.map(({ re }) => re));
  const readings = modes.map((mode, k) =>
    addMode(
      mode,
      site.ends.map((phases) => modalPort(phases, vectors[k])),
      `mode ${k + 1}`,
    ),
  );
  return site.ends.map((phases, end) =>
    phaseReadings(
      phases.length,
      vectors,
      readings.map((pair) => pair[end]),
    ),
  );
}

interface ModalMethod {
  omegas: number[];
  rule: Rule;
  fitAdmittance(samples: Samples): Fit;
  fitPropagation(mode: Mode[]): Fit & { delayS: number };
}

function addModalLine(assembly: Assembly, site: LineSite, method: ModalMethod): Reading[][] {
  const { omegas, rule } = method;
  return addModes(site, omegas, (mode, ports, name) => {
    const propagation = method.fitPropagation(mode);
    const samples = relativeSamples(omegas, [mode.map(({ admittance }) => admittance)]);
    const admittance = enforcePassivity(method.fitAdmittance(samples), samples);
    acceptFit(assembly, site.line, `surge admittance, ${name}`, orderOf(admittance.poles), admittance.errorPct);
    acceptFit(assembly, site.line, `propagation, ${name}`, orderOf(propagation.poles), propagation.errorPct);
    const terminals = ports.map((port) => [port]);
    return addWaveLine(assembly, site.line, terminals, { admittance, groups: [propagation], omegas, rule }).flat();
  });
}

export const addMartiLine: LineModel = (assembly, site) => {
  const { line } = site;
  const omegas = wideBand(line, assembly.settings.stepS);
  const fit = (samples: Samples) => bodeFit(samples, line.fit);
  return addModalLine(assembly, site, {
    omegas,
    rule: recursiveConvolution,
    fitAdmittance: fit,
    fitPropagation(mode) {
      const delayS = tunedDelay(line, omegas, mode, (samples) => fit(samples).errorPct);
      return { ...fit(propagationSamples(line, omegas, [mode], delayS)), delayS };
    },
  });
};

/** Humpage's Z₀(s) is cubic. */
const SURGE_POLES = 3;

/** Where the step divides the travel time, as Humpage takes it, nothing is interpolated. */
export const addZTransformLine: LineModel = (assembly, site) => {
  const { line } = site;
  const { stepS, frequencyHz } = assembly.settings;
  const omegas = bandOf(line, Math.min(25, frequencyHz / 2), Math.max(1e3, 0.25 / stepS));
  return addModalLine(assembly, site, {
    omegas,
    rule: bilinear,
    fitAdmittance: (samples) => fitToTarget(samples, { ...line.fit, mostPoles: SURGE_POLES }),
    fitPropagation(mode) {
      const { frontS } = delaysOf(mode, omegas);
      const fit = fitLags(propagationSamples(line, omegas, [mode], frontS));
      return { ...fit, delayS: frontS + fit.delayS };
    },
  });
};
