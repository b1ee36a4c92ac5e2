import { built, medianMs, referenceFile, report } from './measure.mjs';

const { loadCase } = built('formats/read-case');
const { runThreePhase } = built('engine/three-phase');
const { runHarmonics } = built('engine/harmonics');
const { runScan } = built('engine/harmonics/scan');

const { network } = loadCase(referenceFile('cases/case_ACTIVSg2000.m'));
const loads = network.loads.slice(0, 50).map(({ id }) => id);
const buses = [network.loads[0].bus];

const measure = (name, study) => report(name, medianMs(3, study), 'ms');
measure('three-phase load flow at 2,000 buses', () => runThreePhase(network, { unbalancedLoads: loads }));
measure('its harmonics to the 25th, from 50 converters', () =>
  runHarmonics(network, { converters: loads, highestOrder: 25 }),
);
measure('a scan of it at 25 frequencies', () => runScan(network, { buses, toOrder: 25, stepOrder: 1 }));
