import { loadCase } from '../../formats/read-case';
import { packageFile } from '../../runtime/package-files';
import { generatePoints } from '../field/wiring';
import { exerciseSchema } from './exercise';
import { rehearse } from './rehearse';
import { Run } from './run';

const { network: demoGrid } = loadCase(packageFile('config/demo-grid.json'));
const written = (more) =>
  exerciseSchema.parse({ format: 'tieline-exercise', version: 1, title: 'Test', durationS: 60, ...more });
const at = (atS, ...events) => ({ atS, do: events });

it('repeats itself from its seed', () => {
  const run = (seed) => rehearse(written({ simulator: { seed, loads: { wanderPct: 1 } } }), demoGrid, true);
  expect(run(5)).toEqual(run(5));
  expect(run(5).cost).not.toBe(run(6).cost);
});

it('counts the energy of a dead load, and who did what', () => {
  const events = [at(10, { type: 'open', element: 'PEN-CPE-1' })];
  const solution = [at(46, { type: 'close', element: 'PEN-CPE-1' })];
  expect(rehearse(written({ events, solution }), demoGrid, false)).toMatchObject({
    energyNotServedMwh: expect.closeTo((30 * 36) / 3600, 6),
    events: [{ timeS: 10, by: 'script', message: 'open PEN-CPE-1' }],
    traineeActions: [{ timeS: 46, message: 'close PEN-CPE-1' }],
  });
});

it('counts a load that the trainee cuts off, but not one that the script takes away', () => {
  const switching = [at(10, { type: 'open', element: 'CPE-L1' }), at(46, { type: 'close', element: 'CPE-L1' })];
  const lostMwh = (script) => rehearse(written(script), demoGrid, false).energyNotServedMwh;
  expect(lostMwh({ solution: switching })).toBeCloseTo((30 * 36) / 3600, 6);
  expect(lostMwh({ events: switching })).toBe(0);
});

it('takes no orders from the trainee after the end', () => {
  const run = Run.start(written({ durationS: 1 }), demoGrid, generatePoints(demoGrid));
  run.advanceOneSecond();
  expect(() => run.act({ type: 'open', element: 'CPE-L1' }, { by: 'trainee' })).toThrow('the run has ended');
});

it('multiplies a bad reading', () => {
  const points = generatePoints(demoGrid);
  const run = Run.start(
    written({ events: [at(0, { type: 'bad-reading', point: 'CPE-L1.mw', factor: 3 })] }),
    demoGrid,
    points,
  );
  expect(run.scan()[points.findIndex(({ id }) => id === 'CPE-L1.mw')]).toBeCloseTo(90, -0.8);
});

it('leaves the frequency to the governors while a link is down', () => {
  const events = [at(0, { type: 'drop-link', link: 'mqtt' }), at(4, { type: 'open', element: 'SLT-L1' })];
  const [alone, blind] = [false, true].map((withEms) => rehearse(written({ events }), demoGrid, withEms));
  expect(blind.islands).toEqual(alone.islands);
});

it.each([
  [at(5, { type: 'open', element: 'NGT-MID-11' }), 'events[0], at 5 s: element "NGT-MID-11" is not in the model.'],
  [at(5, { type: 'bad-reading', point: 'CPE-L1.status', factor: 2 }), 'has no meter "CPE-L1.status"'],
  [at(5, { type: 'fault', element: 'SLT400A' }), 'the simulator has no faults'],
  [at(61, { type: 'run-down', element: 'KEL-G1' }), 'it comes after the end'],
])('refuses a faulty script before it starts: %#', (event, words) => {
  expect(() => rehearse(written({ events: [event] }), demoGrid, false)).toThrow(words);
});
