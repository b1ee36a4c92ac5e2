import { baselineFlowMs, built, medianMs, referenceFile, report } from './measure.mjs';

const { loadCase } = built('formats/read-case');
const { prepareFault } = built('engine/fault');
const { faultOptionsSchema } = built('engine/fault/options');

const networkOf = (name) => loadCase(referenceFile(`cases/${name}.m`)).network;

function solveMs(network, options, runs) {
  const study = prepareFault(network, faultOptionsSchema.parse(options));
  return medianMs(runs, () => study.solve());
}

const pegase = networkOf('case9241pegase');
const levelsMs = solveMs(pegase, { prefault: 'flat' }, 40);
report('four kinds of level at 9,241 buses, flat', levelsMs, 'ms');
report('the same, against the C++ load flow', levelsMs / baselineFlowMs(), 'baseline flows', { atMost: 2 });

const faults = [
  { kind: 'two-phase-to-earth', element: pegase.buses[100].id },
  { kind: 'open-conductor', element: pegase.branches[100].id },
];
report('two faults at once at 9,241 buses, load flow included', solveMs(pegase, { faults }, 8), 'ms');

const texas = networkOf('case_ACTIVSg2000');
report('levels at 2,000 buses, with load flow and inverters', solveMs(texas, {}, 8), 'ms');
report('the same, with the duty of every breaker', solveMs(texas, { breakerKa: 63 }, 3), 'ms');
