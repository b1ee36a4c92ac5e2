import { readFileSync } from 'node:fs';

import { built, medianMs, report } from './measure.mjs';

const { loadCase } = built('formats/read-case');
const { runEmt } = built('engine/emt');
const { runSwitching } = built('engine/switching');

const { network } = loadCase('config/demo-grid.json');
const switchingMs = (options) => medianMs(3, () => runSwitching(network, { element: 'NGT-KEL-1', ...options }));
report('energising a 400 kV line of the demo grid', switchingMs({}), 'ms');
report('the same, with the harmonic scan', switchingMs({ scan: true }), 'ms');
report('reclosing it after 0.3 s', switchingMs({ operation: 'reclose' }), 'ms');

const circuit = JSON.parse(readFileSync('config/examples/emt-machine-fault.json', 'utf8'));
const [machine, ...rest] = circuit.elements;
for (const model of ['pd-dq0', 'dq0', 'dq0-iits', 'pd', 'vbr']) {
  const run = () => runEmt({ ...circuit, stepS: 1e-4, elements: [{ ...machine, model }, ...rest] });
  report(`a second of one machine at 100 µs, as ${model}`, medianMs(3, run), 'ms');
}
