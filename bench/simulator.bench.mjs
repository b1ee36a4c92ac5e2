import { built, medianMs, referenceFile, report, runCommand } from './measure.mjs';

const { loadCase } = built('formats/read-case');
const { freeRun } = built('training/exercises/free-run');
const { Run } = built('training/exercises/run');
const { generatePoints } = built('training/field/wiring');
const { usualScanMs } = built('training/field/links');

const [controlled, alone] = [runCommand('exercise', 'islanding'), runCommand('exercise', 'islanding', '--no-ems')];
report('the hour of islanding with Tieline in the loop, whole process', controlled.wallMs / 1000, 's', { atMost: 10 });
report('the same, alone', alone.wallMs / 1000, 's');
report('what Tieline saves in it', 100 * (1 - controlled.result.cost / alone.result.cost), '%');

/** As behind the demo, with meters and scoring, through the loss of the largest unit. */
function timesRealTime(file, seconds) {
  const { network } = loadCase(referenceFile(file));
  const points = generatePoints(network);
  const scanS = usualScanMs(points) / 1000;
  const run = Run.start(freeRun(0), network, points);
  const largest = network.generators.reduce((most, unit) => (unit.closed && unit.pMw > most.pMw ? unit : most));
  const ms = medianMs(1, () => {
    run.act({ type: run.timeS === 0 ? 'close' : 'open', element: largest.id }, { by: 'instructor' });
    for (let second = 0; second < seconds; second++) {
      run.advanceOneSecond();
      if (second % scanS === 0) run.scan();
    }
  });
  return (1000 * seconds) / ms;
}

const SPEED = 'times real time';
report('2,000 buses, metered, after a unit trips', timesRealTime('cases/case_ACTIVSg2000.m', 120), SPEED, {
  atLeast: 20,
});
report('10,000 buses, the same', timesRealTime('cases/case_ACTIVSg10k.m', 40), SPEED, { atLeast: 1 });
