import { baseline, referenceFile, report, runCommand } from './measure.mjs';

const BRANCHES = ['--outages', 'branches', '--threads', '1'];

/** Times are of the whole process: starting, reading the case, the base case, every outage, and printing. */
function outages(file, ...flags) {
  const { result, wallMs, peakMb } = runCommand('contingency', file, ...flags);
  if (result.status !== 'solved') throw new Error(`${file} was not solved`);
  return { count: result.contingencies.length, eachMs: wallMs / result.contingencies.length, wallMs, peakMb };
}

for (const name of ['case_ACTIVSg2000', 'case9241pegase']) {
  const file = referenceFile(`cases/${name}.m`);
  const rounds = [1, 2].map(() => [outages(file, ...BRANCHES, '--controls', 'none').eachMs, baseline(file).outageMs]);
  const [ours, theirs] = [0, 1].map((side) => Math.min(...rounds.map((round) => round[side])));
  report(`${name}: a branch outage, no controls`, ours, 'ms');
  report(`${name}: the C++ baseline`, theirs, 'ms');
  report(`${name}: speed against the baseline`, theirs / ours, 'times', { atLeast: 5 });

  const close = outages(file, ...BRANCHES, '--controls', 'none', '--tolerance-pu', '1e-8');
  report(`${name}: the same at the baseline's mismatch of 1e-8 pu`, theirs / close.eachMs, 'times', { atLeast: 5 });
  const controlled = outages(file, ...BRANCHES);
  report(`${name}: a branch outage, default controls`, controlled.eachMs, 'ms');
  report(`${name}: peak memory of its ${controlled.count} branch outages`, controlled.peakMb, 'MB', { atMost: 1000 });
}

const pegase = referenceFile('cases/case9241pegase.m');
const all = outages(pegase);
report(`case9241pegase: all ${all.count} outages, default controls, all cores`, all.wallMs / 1000, 's');
report('case9241pegase: peak memory of that process', all.peakMb, 'MB');
report('case9241pegase: the voltage margin, as a process', runCommand('margin', pegase).wallMs / 1000, 's');
