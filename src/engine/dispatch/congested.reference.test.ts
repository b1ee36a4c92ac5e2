import loadHighs from 'highs';

import { solveDispatch } from '../../../test/highs-dispatch.cjs';
import { referenceFile } from '../../../test/reference-data';
import { loadCase } from '../../formats/read-case';
import { runFlow } from '../flow';
import { runDispatch } from '.';

/** Every branch rated just above its present flow, so that scores of them bind. */
function congested(name, share) {
  const { network } = loadCase(referenceFile(`cases/${name}.m`));
  const flows = runFlow(network, { method: 'dc', controls: ['distributed-slack'] }).branches;
  const rated = (branch, k) => ({ ...branch, ratingMva: Math.max(20, share * Math.abs(flows[k].pFromMw)) });
  return { ...network, branches: network.branches.map(rated) };
}

it.each([
  ['pglib_opf_case500_goc', 1.05, 50],
  ['pglib_opf_case1354_pegase', 1.05, 200],
])(
  'agrees with HiGHS on %s with ratings of %d times its flows',
  async (name, share, leastBinding) => {
    const network = congested(name, share);
    const { status, costPerHour, generators, limits, branches } = runDispatch(network, { losses: 'none' });
    const tangentsAt = new Map(generators.map(({ id, pMw }) => [id, pMw]));
    expect(status).toBe('optimal');
    expect(costPerHour / solveDispatch(await loadHighs(), network, { tangentsAt }).costPerHour).toBeCloseTo(1, 8);
    expect(limits.filter(({ state }) => state === 'binding').length).toBeGreaterThan(leastBinding);
    expect(branches.filter(({ pFromMw }, k) => Math.abs(pFromMw) > network.branches[k].ratingMva + 1e-4)).toEqual([]);
  },
  300_000,
);
