import { baselineFlowMs, built, medianMs, referenceFile, report } from './measure.mjs';

const { loadCase } = built('formats/read-case');
const { readSource } = built('formats/read-source');
const { prepareEstimate, runEstimate } = built('engine/estimation');
const { estimateOptionsSchema } = built('engine/estimation/options');
const { readMeasurements } = built('studies/estimate/read-measurements');

const { network } = loadCase(referenceFile('cases/case9241pegase.m'));
const measurements = readMeasurements(readSource(referenceFile('inputs/case9241pegase-measurements.csv')), network);

const study = prepareEstimate(network, estimateOptionsSchema.parse({ measurements }));
const solveMs = medianMs(8, () => study.solve());
report(`9,241 buses, 65,000 measurements, ${study.report().rejected.length} gross errors found`, solveMs, 'ms');
report('the same, against the C++ load flow', solveMs / baselineFlowMs(), 'baseline flows', { atMost: 15 });

let memory;
const cycle = () => ({ memory } = runEstimate(network, { measurements, memory }));
for (let warming = 0; warming < 3; warming++) cycle();
report('a whole warm cycle: checks, topology, ordering, solve and result', medianMs(4, cycle), 'ms');

const abused = measurements.map((each, k) =>
  k % 50 === 7 ? { ...each, value: each.value + (20 + (k % 61)) * each.sigma } : each,
);
report(
  'a whole cold estimate with 2 % gross errors',
  medianMs(1, () => runEstimate(network, { measurements: abused })),
  'ms',
);
