import { applyActions } from './actions';
import { bus, line, load, networkOf, unit } from './network.fixture';
import { stateOf, withState } from './operating-state';

const network = networkOf({
  buses: [bus('1', { area: 'A' }), bus('2', { area: 'B' })],
  branches: [
    line('1', '2', 0, 0.1, {
      id: '7-8-1',
      transformer: { tapChanger: { minRatio: 0.9, maxRatio: 1.1, positions: 5 } },
    }),
  ],
  generators: [unit('1'), unit('1', 0, { id: 'G1b' })],
  loads: [load('1', 10, 2), load('2', 20, 4)],
});
const after = (...actions) => applyActions(network, actions);

it('leaves the network that it was given untouched', () => {
  const copy = structuredClone(network);
  expect(after({ type: 'open', element: '7-8-1', end: 'to' }).branches[0]).toMatchObject({
    fromClosed: true,
    toClosed: false,
  });
  expect(network).toEqual(copy);
});

it('scales the load of one area', () => {
  expect(after({ type: 'scale-load', factor: 1.5, area: 'B' }).loads).toMatchObject([
    { pMw: 10 },
    { pMw: 30, qMvar: 6 },
  ]);
});

it('counts tap positions from 1 at the least ratio', () => {
  expect(after({ type: 'set-tap', element: '7-8-1', position: 2 }).branches[0].ratio).toBeCloseTo(0.95, 12);
});

it('moves the set points of all the units that regulate one bus', () => {
  expect(after({ type: 'set-voltage', element: 'G1', vmPu: 1.04 }).generators).toMatchObject([
    { vmPu: 1.04 },
    { vmPu: 1.04 },
  ]);
});

it.each([
  [{ type: 'open', element: '7-9-1' }, 'element "7-9-1" is not in the model. Did you mean "7-8-1"?'],
  [{ type: 'set-output', element: 'L1', pMw: 5 }, 'element "L1" is a load, not a generator.'],
  [{ type: 'set-load', element: 'L1' }, 'gives no new value'],
  [{ type: 'set-tap', element: '7-8-1', position: 6 }, 'has taps 1 to 5, not 6'],
  [{ type: 'fault', element: '1' }, 'stability scenario'],
])('refuses %j', (action, message) => {
  expect(() => after(action)).toThrow(message);
});

it('carries an operating point through JSON onto the same equipment', () => {
  const changed = after(
    { type: 'open', element: '2' },
    { type: 'set-load', element: 'L1', pMw: 3 },
    { type: 'open', element: 'G1b' },
  );
  expect(withState(network, JSON.parse(JSON.stringify(stateOf(changed))))).toEqual(changed);
});
