import { byId, line, load, networkOf, unit } from '../../engine/network/network.fixture';
import { observe } from '../../engine/simulator/observation';
import { Simulator } from '../../engine/simulator/simulator';
import { Meters } from './meters';
import { generatePoints } from './wiring';

//  G1 (300 MW) ─ 1 ──(j0.1)── 2 ──(j0.1)── 3 ─ G3 (100 MW), with 100 MW of load at 2
const network = networkOf({
  branches: [line('1', '2', 0, 0.1), line('2', '3', 0, 0.1)],
  generators: [unit('1', 60, { maxMw: 300 }), unit('3', 40, { maxMw: 100 })],
  loads: [load('2', 100)],
});
const points = generatePoints(network);
const state = observe(Simulator.start(network).circuit);
const LOAD = points.findIndex(({ id }) => id === 'L2.mw');

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const errorsOf = (meters, length) =>
  Array.from({ length }, () => (meters.read(state)[LOAD] - 100) / points[LOAD].accuracy);

it('errs by the stated accuracy, the same way for the same seed', () => {
  const errors = errorsOf(new Meters(points, network, 7), 4000);
  expect(mean(errors)).toBeCloseTo(0, 1);
  expect(mean(errors.map((error) => error ** 2))).toBeCloseTo(1, 1);
  expect(errorsOf(new Meters(points, network, 7), 10)).toEqual(errors.slice(0, 10));
});

it('draws a share of the error once for each meter', () => {
  const offsets = Array.from({ length: 200 }, (_, seed) => mean(errorsOf(new Meters(points, network, seed, 0.6), 50)));
  // 0.6², and what fifty scans leave of the other 0.8².
  expect(mean(offsets.map((offset) => offset ** 2))).toBeCloseTo(0.36 + 0.64 / 50, 1);
});

it('reads zero on a bus that is cut off, and shows its breakers open', () => {
  const simulator = Simulator.start(network);
  simulator.act({ type: 'open', element: '3' });
  const values = new Meters(points, network, 1).read(observe(simulator.circuit));
  expect(byId(points.map(({ id }, k) => ({ id, value: values[k] })))).toMatchObject({
    '3.voltage-kv': { value: 0 },
    '3.frequency-hz': { value: 0 },
    'G3.mw': { value: 0 },
    'G3.status': { value: 0 },
    '2-3.to.status': { value: 0 },
    '2-3.from.status': { value: 1 },
  });
});
