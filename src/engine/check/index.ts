import type { Network } from '../network/network';
import { buildGrid } from '../network/topology';
import { checkBranches } from './branches';
import { checkBuses, checkShunts, checkTransfers } from './buses';
import { error, type Finding } from './finding';
import { checkGenerators } from './generators';
import { findBrokenReferences } from './integrity';
import { checkIslands } from './islands';

export type { Finding } from './finding';

/** A model's faults, errors first. It solves nothing, so it also serves a model that has no solution. */
export function checkNetwork(network: Network): Finding[] {
  const broken = findBrokenReferences(network);
  if (broken.length > 0) {
    return broken.map(({ reason }) => error('broken-reference', undefined, reason[0].toUpperCase() + reason.slice(1)));
  }
  const grid = buildGrid(network);
  const findings = [
    ...checkIslands(grid),
    ...checkBuses(network),
    ...checkBranches(network),
    ...checkGenerators(grid),
    ...checkShunts(network),
    ...checkTransfers(network),
  ];
  return findings.sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
}
