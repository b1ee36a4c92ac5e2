// Lines fitted in the phase domain, so that their modes may turn with frequency: the universal line model, and FDM.
import { Complex } from '../../linear/complex';
import { LeastSquares } from '../algebra/least-squares';
import { matrixOf, transpose } from '../algebra/matrix';
import {
  type Samples,
  basisColumns,
  columnOf,
  errorPctOf,
  fitResidues,
  orderOf,
  ridgeFor,
  withError,
} from '../fitting/rational';
import { fitToTarget, vectorFit } from '../fitting/vector-fitting';
import { between } from '../solver/ports';
import { acceptFit, propagationSamples, relativeSamples, sampleModes, tunedDelay, wideBand } from './band';
import { recursiveConvolution } from './convolution';
import { type LineModel, requireTravelTime } from './line-model';
import { type Mode, attenuationOf, delaysOf } from './modes';
import type { Line } from './schema';
import { type DelayGroup, propagationAt } from './wave-fit';
import { addWaveLine } from './wave-line';

/** Modes share a delay if theirs differ by less than this angle at the highest frequency that gets through. */
const MERGED_RADIANS = 0.5;
const TRIAL_POLES = 12;
/** Holds back large residues that would cancel between groups. */
const RIDGE = 1e-4;

interface Group {
  modes: Mode[][];
  delayS: number;
}

/** Σ factor·vector·rowᵀ over the modes: each entry, by rows, over the band. */
function inPhases(
  modes: Mode[][],
  row: 'vector' | 'share',
  factor: (mode: Mode, sample: number) => Complex,
): Complex[][] {
  const size = modes[0][0].vector.length;
  const matrices = transpose(modes).map((atSample, k) => {
    const factors = atSample.map((mode) => factor(mode, k));
    const entry = (a: number, b: number) =>
      atSample.reduce(
        (total, mode, m) => total.plus(factors[m].times(mode.vector[a]).times(mode[row][b])),
        Complex.ZERO,
      );
    return matrixOf(size, size, entry).flat();
  });
  return transpose(matrices);
}

/** The poles come from the trace. */
function fitAdmittance(line: Line, omegas: number[], modes: Mode[][]) {
  const entries = inPhases(modes, 'vector', ({ admittance }) => admittance);
  const diagonal = entries.filter((_, entry) => entry % (modes.length + 1) === 0);
  const trace = transpose(diagonal).map((values) => values.reduce((total, value) => total.plus(value)));
  const { poles } = fitToTarget(relativeSamples(omegas, [trace]), { ...line.fit, errorPct: line.fit.errorPct / 5 });
  const samples = relativeSamples(omegas, entries);
  return withError(fitResidues(poles, samples), samples);
}

function groupByDelay(line: Line, omegas: number[], modes: Mode[][]): Group[] {
  const timed = modes.map((mode) => ({ mode, ...delaysOf(mode, omegas) })).sort((a, b) => a.frontS - b.frontS);
  const groups: (typeof timed)[] = [];
  for (const next of timed) {
    const last = groups.at(-1);
    if (last && (next.frontS - last[0].frontS) * next.omega < MERGED_RADIANS) last.push(next);
    else groups.push([next]);
  }
  const trial = (samples: Samples) => vectorFit(samples, TRIAL_POLES, { ...line.fit, iterations: 3 }).errorPct;
  return groups.map((group) => ({
    modes: group.map(({ mode }) => mode),
    delayS: tunedDelay(line, omegas, group[0].mode, trial),
  }));
}

/** The modes' contribution to the propagation matrix, less a delay. */
function contribution(line: Line, omegas: number[], { modes, delayS }: Group): Samples {
  const responses = inPhases(modes, 'share', (mode, k) => attenuationOf(mode, omegas[k], delayS));
  return { ...propagationSamples(line, omegas, modes, delayS), responses };
}

/** Adds to the groups' residues, all together, what brings their sum closest to the whole propagation matrix. */
function fitTogether(groups: DelayGroup[], whole: Samples): DelayGroup[] {
  const columns = groups.flatMap(({ poles, coefficients, delayS }) =>
    basisColumns(poles, { ...whole, hasConstant: coefficients[0].length > orderOf(poles) }, delayS),
  );
  const system = new LeastSquares(columns, ridgeFor(whole, RIDGE));
  const fitted = whole.omegas.map((omega) => propagationAt(groups, omega));
  const changes = whole.responses.map((response, entry) =>
    system.solve(columnOf(whole.weights, (k) => response[k].minus(fitted[k][entry]))),
  );
  return groups.map((group) => ({
    ...group,
    coefficients: group.coefficients.map((row, entry) =>
      changes[entry].splice(0, row.length).map((change, k) => row[k] + change),
    ),
  }));
}

type Method = (line: Line, groups: Group[], whole: Samples) => DelayGroup[];

/** Poles from the group's modes, with no residues yet. */
function modalPoles(line: Line, { modes, delayS }: Group, whole: Samples): DelayGroup {
  const { poles, coefficients } = fitToTarget(propagationSamples(line, whole.omegas, modes, delayS), line.fit);
  return { poles, delayS, coefficients: whole.responses.map(() => coefficients[0].map(() => 0)) };
}

const universal: Method = (line, groups, whole) =>
  fitTogether(
    groups.map((group) => modalPoles(line, group, whole)),
    whole,
  );

/**
 * Poles and residues together, from each group's contribution. Where two modes nearly meet, a contribution is not
 * causal by itself and has no good fit; that group is then treated as in the universal model.
 */
const fdm: Method = (line, groups, whole) => {
  const fits = groups.map((group) => fitToTarget(contribution(line, whole.omegas, group), line.fit));
  const isClose = fits.map(({ errorPct }) => errorPct <= 2 * line.fit.errorPct);
  const fitted = groups.map((group, k) =>
    isClose[k] ? { ...fits[k], delayS: group.delayS } : modalPoles(line, group, whole),
  );
  return isClose.includes(false) ? fitTogether(fitted, whole) : fitted;
};

export const addPhaseDomainLine: LineModel = (assembly, site) => {
  const { line, ends } = site;
  const omegas = wideBand(line, assembly.settings.stepS);
  const modes = sampleModes(site, omegas, 'exact');
  const delayGroups = groupByDelay(line, omegas, modes);
  requireTravelTime(line, delayGroups[0].delayS, assembly.settings.stepS);

  const admittance = fitAdmittance(line, omegas, modes);
  acceptFit(assembly, line, 'surge admittance', orderOf(admittance.poles), admittance.errorPct);
  const whole = contribution(line, omegas, { modes, delayS: 0 });
  const groups = (line.model === 'fdm' ? fdm : universal)(line, delayGroups, whole);
  const errorPct = errorPctOf((omega) => propagationAt(groups, omega), whole);
  acceptFit(assembly, line, 'propagation', orderOf(groups.flatMap(({ poles }) => poles)), errorPct);

  const terminals = ends.map((phases) => phases.map((phase) => between(...phase)));
  return addWaveLine(assembly, line, terminals, { admittance, groups, omegas, rule: recursiveConvolution });
};
