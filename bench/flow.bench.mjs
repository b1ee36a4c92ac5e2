import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { joinedCopies } from './joined-copies.mjs';
import { baseline, built, medianMs, referenceFile, report, runCommand, scratch } from './measure.mjs';

const { prepareFlow } = built('engine/flow');
const { flowOptionsSchema } = built('engine/flow/options');
const { loadCase } = built('formats/read-case');

function solveMs(network, runs, options = { controls: [] }) {
  const study = prepareFlow(network, flowOptionsSchema.parse(options));
  const ms = medianMs(runs, () => study.solve());
  if (study.report().status !== 'solved') throw new Error(`${network.name} was not solved`);
  return ms;
}

for (const name of ['case_ACTIVSg2000', 'case9241pegase', 'case_ACTIVSg10k']) {
  const file = referenceFile(`cases/${name}.m`);
  const { network } = loadCase(file);
  const rounds = [1, 2, 3].map(() => [solveMs(network, 100), baseline(file).flowMs]);
  const [ours, theirs] = [0, 1].map((side) => Math.min(...rounds.map((round) => round[side])));
  report(`${name}: Newton`, ours, 'ms');
  report(`${name}: the C++ baseline`, theirs, 'ms');
  report(`${name}: speed against the baseline`, theirs / ours, 'times', { atLeast: 2.5 });
  report(`${name}: Newton with the default controls`, solveMs(network, 20, {}), 'ms');
}

const pegase = referenceFile('cases/case9241pegase.m');
const whole = [1, 2, 3].map(() => runCommand('flow', pegase)).sort((a, b) => a.wallMs - b.wallMs)[1];
report('case9241pegase: reading, solving and printing, as a process', whole.wallMs, 'ms', { atMost: 1000 });
report('case9241pegase: peak memory of that process', whole.peakMb, 'MB', { atMost: 300 });

for (const copies of [1, 3, 11]) {
  const network = joinedCopies(loadCase(pegase).network, copies);
  const file = join(scratch, 'joined.m');
  writeFileSync(file, built('formats/matpower/write-matpower').writeMatpower(network).text);
  const { wallMs, peakMb } = runCommand('flow', file, '--controls', 'none');
  report(`${network.buses.length} buses: Newton`, solveMs(network, 12), 'ms');
  report(`${network.buses.length} buses: the C++ baseline`, baseline(file).flowMs, 'ms');
  report(`${network.buses.length} buses: as a process`, wallMs, 'ms');
  report(`${network.buses.length} buses: peak memory`, peakMb, 'MB');
}
