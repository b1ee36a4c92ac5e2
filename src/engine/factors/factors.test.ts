import { randomGrid } from '../contingency/random-grid.fixture';
import { runFlow } from '../flow';
import { applyActions } from '../network/actions';
import { byId, line, load, networkOf, unit } from '../network/network.fixture';
import { runFactors } from '.';

//  A triangle of equal lines with the reference at 1, and a spur from 3 to 4.
const triangle = networkOf({
  branches: [line('1', '2', 0, 0.1), line('1', '3', 0, 0.1), line('2', '3', 0, 0.1), line('3', '4', 0, 0.1)],
  generators: [unit('1', 0, { maxMw: 100 }), unit('2', 0, { maxMw: 100 })],
  loads: [load('4', 10)],
  flowgates: [{ id: 'out-of-1', terms: [{ branch: '1-2' }, { branch: '1-3' }] }],
});
const near = (values) => values.map((value) => (value === null ? null : expect.closeTo(value, 12)));

it('sends two thirds of a transfer the short way round a triangle', () => {
  const flows = byId(runFactors(triangle).monitored);
  expect(flows['1-2'].ptdf).toEqual(near([0, -2 / 3, -1 / 3, -1 / 3]));
  expect(flows['out-of-1'].ptdf).toEqual(near([0, -1, -1, -1]));
});

it('moves all of a lost side to the other two, and has no factor for a spur', () => {
  const { monitored, outages } = runFactors(triangle);
  expect(byId(monitored)['1-2'].lodf).toEqual(near([-1, 1, -1, null]));
  expect(byId(monitored)['out-of-1'].lodf).toEqual(near([0, 0, 0, null]));
  expect(outages.map(({ split }) => split)).toEqual([false, false, false, true]);
});

it('takes an injection back at all units', () => {
  const [{ ptdf }] = runFactors(triangle, { monitored: ['1-2'], slack: 'distributed' }).monitored;
  expect(ptdf).toEqual(near([1 / 3, -1 / 3, 0, 0]));
});

it('predicts the DC load flow after each outage', () => {
  const network = randomGrid(5);
  const flowsAfter = (actions) => byId(runFlow(applyActions(network, actions), { method: 'dc' }).branches);
  const before = flowsAfter([]);
  const { outages, monitored } = runFactors(network);
  outages.forEach(({ id: outage, split }, k) => {
    if (split) return;
    const after = flowsAfter([{ type: 'open', element: outage }]);
    for (const { id, lodf } of monitored.filter(({ kind }) => kind === 'branch')) {
      expect(before[id].pFromMw + lodf[k] * before[outage].pFromMw).toBeCloseTo(after[id].pFromMw, 6);
    }
  });
  expect(outages.filter(({ split }) => !split).length).toBeGreaterThan(6);
});

it('names an element that it has no factors for', () => {
  expect(() => runFactors(triangle, { monitored: ['G1'] })).toThrow('is a generator, not a branch');
  expect(() => runFactors(randomGrid(5), { outages: ['jumper'] })).toThrow('has no impedance');
});
