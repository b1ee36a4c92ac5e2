// The lossless dispatch beside HiGHS (its WebAssembly build) on the same problem, and the dispatch as it runs online.
import loadHighs from 'highs';

import { writeDispatch } from '../test/highs-dispatch.cjs';
import { baselineFlowMs, built, medianMs, referenceFile, report } from './measure.mjs';

const { prepareDispatch } = built('engine/dispatch');
const { dispatchOptionsSchema } = built('engine/dispatch/options');
const { loadCase } = built('formats/read-case');
const { study } = built('studies/dispatch');

const HIGHS_LIMIT_S = 30;

const caseOf = (name) => loadCase(referenceFile(`cases/${name}.m`)).network;

function measure(network, options, runs) {
  const dispatch = prepareDispatch(network, dispatchOptionsSchema.parse(options));
  const ms = medianMs(runs, () => dispatch.solve());
  const result = dispatch.report();
  if (result.status !== 'optimal') throw new Error(result.reason);
  return { ms, result };
}

/** The time includes reading the problem's text. */
async function runHighs(network, options) {
  const highs = await loadHighs();
  const { text, constant } = writeDispatch(network, options);
  const start = performance.now();
  try {
    const { Status, ObjectiveValue } = highs.solve(text, { time_limit: HIGHS_LIMIT_S });
    return { status: Status, ms: performance.now() - start, costPerHour: ObjectiveValue + constant };
  } catch (error) {
    return { status: error.message, ms: performance.now() - start };
  }
}

/** Where HiGHS fails on the quadratic problem, it is given the linear one of the tangents at our answer. */
async function compare(title, network, { ms, result }) {
  let theirs = await runHighs(network);
  if (theirs.status !== 'Optimal') {
    report(`${title}: HiGHS gave up (${theirs.status.slice(0, 24)}) after`, theirs.ms, 'ms');
    theirs = await runHighs(network, { tangentsAt: new Map(result.generators.map(({ id, pMw }) => [id, pMw])) });
    title += ', as an LP';
  }
  report(`${title}: HiGHS`, theirs.ms, 'ms');
  report(`${title}: speed against HiGHS`, theirs.ms / ms, 'times');
  report(`${title}: difference in cost`, Math.abs(result.costPerHour / theirs.costPerHour - 1), 'share', {
    atMost: 1e-6,
  });
}

const congested = caseOf('pglib_opf_case2000_goc__api');
const medium = measure(congested, { losses: 'none' }, 20);
report('2,000 buses, congested', medium.ms, 'ms');
report('2,000 buses, congested', medium.ms / baselineFlowMs(), 'baseline flows', { atMost: 10 });
await compare('2,000 buses', congested, medium);

const wide = caseOf('case_ACTIVSg10k');
const large = measure(wide, { losses: 'none' }, 8);
report('10,000 buses, 1,937 units', large.ms, 'ms', { atMost: 1000 });
report('10,000 buses, with the loss formula', measure(wide, {}, 3).ms, 'ms');
report('10,000 buses, as online, with the AC check', measure(wide, study.realtime.options({}, wide), 3).ms, 'ms');
await compare('10,000 buses', wide, large);
