import { ChangeFilter } from './element-values';

const names = [
  ['A', 'vmPu'],
  ['A-B', 'pFromMw'],
  ['A-B', 'fromClosed'],
];

it('passes on a slow drift once it adds up, and a breaker or a dead flow at once', () => {
  const filter = new ChangeFilter();
  const changes = (...values) => filter.changes({ names, values: Float64Array.from(values) });
  expect(changes(1, 0.08, 1)).toEqual({ all: true, indexes: [0, 1, 2] });
  expect(changes(1.0003, 0.05, 1)).toEqual({ all: false, indexes: [] });
  expect(changes(1.0006, 0.05, 1).indexes).toEqual([0]);
  expect(changes(1.0006, 0, 0).indexes).toEqual([1, 2]);
  expect(changes(1.0006, 0, 0).indexes).toEqual([]);
});
