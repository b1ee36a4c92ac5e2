import type { Network } from '../network/network';
import { buildGrid } from '../network/topology';
import { type PreparedStudy, runOnce } from '../study';
import { reportFailure } from './failure';
import { type FlowSolution, LoadFlow } from './load-flow';
import { type FlowOptions, type FlowOptionsInput, flowOptionsSchema } from './options';
import { reportSolution } from './report';
import type { FlowResult } from './result';
import { solvedNetwork } from './solved-network';

export function prepareFlow(network: Network, options: FlowOptions): PreparedStudy<FlowResult> {
  const flow = new LoadFlow(buildGrid(network), options);
  let solution: FlowSolution;
  return {
    solve: () => void (solution = flow.solve()),
    report: () => (solution.status === 'solved' ? reportSolution : reportFailure)(flow, solution),
  };
}

/** The load flow of a network. */
export function runFlow(network: Network, options: FlowOptionsInput = {}): FlowResult {
  return runOnce(prepareFlow(network, flowOptionsSchema.parse(options)));
}

/** The network with its load flow stored in it, as other studies start from; or nothing if it has none. */
export function solveNetwork(
  network: Network,
  options: FlowOptionsInput = {},
  grid = buildGrid(network),
): Network | undefined {
  const flow = new LoadFlow(grid, flowOptionsSchema.parse(options));
  return flow.solve().status === 'solved' ? solvedNetwork(flow.equations) : undefined;
}
