import { estimateOf } from '../one-line/point-values';
import { changedGrid } from '../what-if/changed-grid';
import { islandsOf, limitsPassed, spinningReserve } from './condition';
import { GridState } from './grid-state';
import { equipment, gridWith } from './small-grid.fixture';

const { network } = equipment;

it('makes one site of the buses that a transformer joins, where the model names no substations', () => {
  expect(equipment.sites.map(({ buses }) => buses.map(({ id }) => id))).toEqual([['A'], ['B', 'C'], ['D']]);
});

it('splits the grid at a line that is open at one end, and leaves dead buses out', () => {
  const islands = islandsOf(equipment, gridWith({ AB: { toClosed: 0 }, CD: { fromClosed: 0 }, D: { vmPu: 0 } }));
  expect(Object.fromEntries(islands)).toEqual({ B: 1, C: 1, A: 2 });
});

it('finds overloads, flowgates and low voltages, but does not call a dead bus low', () => {
  const passed = limitsPassed(
    network,
    gridWith({ AB: { loadingPct: 160, pFromMw: 160 }, C: { vmPu: 0.9 }, D: { vmPu: 0 } }),
  );
  expect(Object.values(passed).map((list) => list.map(({ id }) => id))).toEqual([['AB'], ['GATE'], ['C']]);
});

it('counts reserve only on units that run', () => {
  expect(spinningReserve(network, gridWith())).toEqual({ reserveMw: 140, largestUnitMw: 60 });
  expect(spinningReserve(network, gridWith({ G: { closed: 0 } })).reserveMw).toBe(0);
});

it('estimates 144.3 A for 100 MVA at 400 kV, and 104.5 kV for 0.95 pu of 110', () => {
  const grid = gridWith({ C: { vmPu: 0.95 } });
  expect(estimateOf({ element: 'AB', end: 'from', quantity: 'current-a' }, equipment, grid)).toBeCloseTo(144.34, 2);
  expect(estimateOf({ element: 'C', quantity: 'voltage-kv' }, equipment, grid)).toBeCloseTo(104.5);
});

describe('a copy of the grid', () => {
  const actions = [
    { type: 'open', element: 'AB' },
    { type: 'close', element: 'AB', end: 'to' },
  ];

  it('has its breakers as the actions leave them, in order', () => {
    const copy = changedGrid(gridWith(), actions);
    expect([copy.value('AB', 'fromClosed'), copy.value('AB', 'toClosed'), copy.value('G', 'closed')]).toEqual([
      0, 1, 1,
    ]);
  });

  it('knows how many live breakers have moved since it was taken', () => {
    expect(gridWith().breakersUnlike(gridWith({ AB: { toClosed: 0, pFromMw: 0 }, G: { closed: 0 } }))).toBe(2);
    expect(gridWith().breakersUnlike(GridState.UNKNOWN)).toBe(0);
  });

  it("shows a solution's flows, and never those from before the actions", () => {
    const copy = changedGrid(gridWith(), actions, { branches: [{ id: 'CD', pFromMw: 12 }] });
    expect(copy.value('CD', 'pFromMw')).toBe(12);
    expect(copy.value('BC', 'pFromMw')).toBeUndefined();
  });
});
