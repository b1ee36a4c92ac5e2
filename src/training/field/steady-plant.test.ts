import { byId, line, load, networkOf, unit } from '../../engine/network/network.fixture';
import { Meters } from './meters';
import { SteadyPlant } from './steady-plant';
import { generatePoints } from './wiring';

//  G1 (300 MW) ─ 1 ──(j0.1)── 2 ──(j0.1)── 3 ─ G3 (100 MW), with 100 MW of load at 2
const grid = (more = {}) =>
  networkOf({
    branches: [line('1', '2', 0, 0.1), line('2', '3', 0, 0.1)],
    generators: [unit('1', 60, { maxMw: 300 }), unit('3', 40, { maxMw: 100 })],
    loads: [load('2', 100)],
    ...more,
  });
const outputs = ({ flows }) => flows.generators.map(({ pMw }) => Number(pMw.toFixed(1)));

it('starts as stored, and drifts by a hundredth', () => {
  const plant = new SteadyPlant(grid(), 5000);
  expect(outputs(plant.advance(5000))).toEqual([60, 40]);
  expect(plant.advance(5000 + 5 * 60_000).flows.loads[0].pMw).toBeCloseTo(101, 6);
});

it('follows the load curve by the local time of day, and gives a load the value that is set', () => {
  const plant = new SteadyPlant(grid({ loadCurve: [0.6, 0.8, 1.2, 1] }), 0);
  const loadAt = (hour) => plant.advance(new Date(2030, 0, 1, hour).getTime()).flows.loads[0].pMw;
  expect([0, 9, 21].map(loadAt)).toEqual([60, 100, 80].map((mw) => expect.closeTo(mw, 6)));
  plant.act({ type: 'set-load', element: 'L2', pMw: 50 });
  expect(loadAt(21)).toBeCloseTo(50, 6);
});

it('shares new load by capacity', () => {
  const plant = new SteadyPlant(grid(), 0);
  plant.act({ type: 'set-load', element: 'L2', pMw: 140 });
  expect(outputs(plant.advance(0))).toEqual([90, 50]);
});

it.each([
  ['G3', [30, 70]],
  ['G1', [70, 30]],
])('holds %s at its set point', (element, expected) => {
  const plant = new SteadyPlant(grid(), 0);
  plant.advance(0);
  plant.obey({ type: 'set-output', element, pMw: 70 });
  expect([plant.advance(0), plant.advance(0)].map(outputs)).toEqual([expected, expected]);
});

describe('the meters', () => {
  const network = grid();
  const points = generatePoints(network);
  const readings = (plant, seed = 1) => {
    const values = new Meters(points, network, seed).read(plant.advance(0));
    return byId(points.map(({ id }, k) => ({ id, value: values[k] })));
  };

  it('err by their stated accuracy, the same way for the same seed', () => {
    const plant = new SteadyPlant(network, 0);
    const [meters, state] = [new Meters(points, network, 7), plant.advance(0)];
    const k = points.findIndex(({ id }) => id === 'L2.mw');
    const errors = Array.from({ length: 4000 }, () => (meters.read(state)[k] - 100) / points[k].accuracy);
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    expect(mean(errors)).toBeCloseTo(0, 1);
    expect(mean(errors.map((error) => error ** 2))).toBeCloseTo(1, 1);
    const again = () => new Meters(points, network, 7).read(state);
    expect(again()).toEqual(again());
  });

  it('read zero on a bus that is cut off, and show its breakers open', () => {
    const plant = new SteadyPlant(network, 0);
    plant.act({ type: 'open', element: '3' });
    expect(readings(plant)).toMatchObject({
      '3.voltage-kv': { value: 0 },
      'G3.mw': { value: 0 },
      'G3.status': { value: 0 },
      '2-3.to.status': { value: 0 },
      '2-3.from.status': { value: 1 },
    });
  });

  it('give no analogue value while the grid has no solution, and recover', () => {
    const plant = new SteadyPlant(network, 0);
    plant.act({ type: 'set-load', element: 'L2', pMw: 5000 });
    expect(readings(plant)).toMatchObject({
      'L2.mw': { value: NaN },
      '2.voltage-kv': { value: NaN },
      'L2.status': { value: 1 },
    });
    plant.act({ type: 'set-load', element: 'L2', pMw: 100 });
    expect(readings(plant)['L2.mw'].value).toBeCloseTo(100, -1);
  });
});
