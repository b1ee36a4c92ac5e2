// A branch of no impedance has no shift factors. The linear model gives it a tiny reactance, so that its flow is known.
import type { Network } from '../network/network';
import { type Grid, buildGrid, isJumper } from '../network/topology';

/** A hundredth of a short line's, and still far above the rounding of the outage factors. */
const JUMPER_REACTANCE_PU = 1e-5;

export function withJumperReactance(network: Network): Network {
  const branches = network.branches.map((branch) =>
    isJumper(branch) ? { ...branch, xPu: JUMPER_REACTANCE_PU } : branch,
  );
  return { ...network, branches };
}

/** The grid with the two ends of each jumper as buses of their own. */
export function partedAtJumpers(grid: Grid): Grid {
  return grid.network.branches.some(isJumper) ? buildGrid(withJumperReactance(grid.network)) : grid;
}
