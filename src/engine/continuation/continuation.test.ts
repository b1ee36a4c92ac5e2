import { randomGrid } from '../contingency/random-grid.fixture';
import { runFlow, solveNetwork } from '../flow';
import { applyActions } from '../network/actions';
import { line, load, networkOf, unit } from '../network/network.fixture';
import { runMargin } from '.';
import { marginResultSchema } from './result';

//  GA ─ A ──(j0.5)── B ─ load
const radial = (loads, ...more) =>
  networkOf({ branches: [line('A', 'B', 0, 0.5)], generators: [unit('A'), ...more], loads });

it.each([0, 0.5, -0.2])('finds the nose of a line at E²·cos φ / (2X·(1 + sin φ)), for tan φ = %s', (tangent) => {
  const angle = Math.atan(tangent);
  const { marginMw, baseMw, weakestBuses } = runMargin(radial([load('B', 40, 40 * tangent)]));
  expect(baseMw + marginMw).toBeCloseTo((100 * Math.cos(angle)) / (1 + Math.sin(angle)), 2);
  expect(weakestBuses[0]).toMatchObject({ id: 'B', vmPu: expect.closeTo(1 / Math.sqrt(2 + 2 * Math.sin(angle)), 2) });
});

it('traces V⁴ - V² + (P·X)² = 0 on both sides of the nose', () => {
  const result = runMargin(radial([load('B', 40)]), { buses: ['B'] });
  const { addedMw, buses } = marginResultSchema.parse(result).curve;
  buses[0].vmPu.forEach((v, k) => expect(v ** 4 - v ** 2 + ((40 + addedMw[k]) / 200) ** 2).toBeCloseTo(0, 6));
  expect(buses[0].vmPu.at(-1)).toBeLessThan(0.65);
});

describe('with a condenser that holds the load at 1 pu', () => {
  const supported = (maxMvar) => radial([load('B', 40)], unit('B', 0, { kind: 'condenser', maxMvar }));

  it('carries 1/X when it has no limit', () => {
    expect(runMargin(supported(undefined)).marginMw).toBeCloseTo(160, 2);
  });

  it('goes on past a small limit, to P = √(1/4 + Q·X)/X', () => {
    const { marginMw, limitedUnits } = runMargin(supported(20));
    expect(marginMw).toBeCloseTo(200 * Math.sqrt(0.35) - 40, 2);
    expect(limitedUnits).toMatchObject([{ id: 'GB' }]);
  });

  it('collapses at once on a large limit, where Q = (1 - cos δ)/X', () => {
    expect(runMargin(supported(150)).marginMw).toBeCloseTo(200 * Math.sin(Math.acos(0.25)) - 40, 2);
  });

  it('takes a transfer from one unit to another', () => {
    const network = radial([load('B', 40)], unit('B', 30));
    expect(runMargin(network, { from: ['GA'], to: ['GB'] })).toMatchObject({
      baseMw: 30,
      marginMw: expect.closeTo(190, 2),
    });
  });
});

it.each([
  [1, false],
  [2, true],
])('ends where load flows stop having a solution, in grid %s', (seed, regulated) => {
  const grid = randomGrid(seed, { regulated });
  const network = solveNetwork({ ...grid, loads: grid.loads.map((each) => ({ ...each, zip: undefined })) });
  const { marginPct } = runMargin(network, { from: ['GN0'] });
  const statusAt = (share) =>
    runFlow(applyActions(network, [{ type: 'scale-load', factor: 1 + (share * marginPct) / 100 }])).status;
  expect([statusAt(0.99), statusAt(1.01)]).toEqual(['solved', expect.not.stringMatching(/^solved/)]);
});

it('says when there is no base case, or nothing to grow', () => {
  expect(runMargin(radial([load('B', 140)]))).toMatchObject({ status: 'base-case-unsolved', marginMw: null });
  expect(() => runMargin(radial([load('B', 40)]), { toAreas: ['west'] })).toThrow('no bus is in area "west"');
  expect(() => runMargin(radial([]))).toThrow('nothing that is to take more power');
});

it('finds no collapse for a load on the reference bus', () => {
  expect(runMargin(radial([load('A', 40)])).status).toBe('no-collapse');
});
