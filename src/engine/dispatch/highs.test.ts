import loadHighs from 'highs';

import { solveDispatch } from '../../../test/highs-dispatch.cjs';
import { applyActions } from '../network/actions';
import { runDispatch } from '.';
import { randomDispatch } from './random-dispatch.fixture';

let highs;
beforeAll(async () => void (highs = await loadHighs()));

const seeds = (first, count) => Array.from({ length: count }, (_, k) => first + k);

/** Returns the status. The schedule must be feasible for HiGHS, and cost what HiGHS proves that none can undercut. */
function expectAgreement(seed, { network, options }, more = {}) {
  const { status, costPerHour, generators } = runDispatch(network, { losses: 'none', ...options, ...more });
  const outputs = new Map(generators.map(({ id, pMw }) => [id, pMw]));
  const oracle = solveDispatch(highs, network, { ...options, tangentsAt: outputs });
  expect({ seed, status }).toEqual({ seed, status: oracle.status });
  if (status !== 'optimal') return status;
  expect({ seed, costPerHour }).toEqual({ seed, costPerHour: expect.closeTo(oracle.costPerHour, 2) });
  const held = solveDispatch(highs, network, { ...options, tangentsAt: outputs, heldAt: outputs });
  expect({ seed, status: held.status }).toEqual({ seed, status: 'optimal' });
  return status;
}

describe('against HiGHS, on random problems', () => {
  it.each([
    ['linear', 0, ['linear']],
    ['linear and quadratic', 100, ['linear', 'quadratic']],
    ['piecewise', 200, ['piecewise-linear', 'piecewise-quadratic']],
    ['all kinds of', 300, undefined],
  ])(
    'agrees with %s costs',
    (_, first, kinds) => {
      const statuses = seeds(first, 25).map((seed) =>
        expectAgreement(seed, randomDispatch(seed, 3 + (seed % 9), kinds)),
      );
      expect(new Set(statuses)).toEqual(new Set(['optimal', 'infeasible']));
    },
    120_000,
  );

  it('agrees on 80 buses', () => {
    const statuses = seeds(400, 6).map((seed) => expectAgreement(seed, { ...randomDispatch(seed, 80), options: {} }));
    expect(statuses).toContain('optimal');
  }, 120_000);

  it('agrees when warm-started from the schedule for another load', () => {
    for (const seed of seeds(500, 15)) {
      const problem = randomDispatch(seed, 8);
      const earlier = applyActions(problem.network, [{ type: 'scale-load', factor: 0.7 }]);
      const { generators, limits } = runDispatch(earlier, { losses: 'none', ...problem.options });
      const warmStart = {
        generators: generators.map(({ id, pMw }) => ({ id, pMw })),
        limits: limits.map(({ element, outage }) => ({ element, outage })),
      };
      expectAgreement(seed, problem, { warmStart });
    }
  }, 120_000);
});
