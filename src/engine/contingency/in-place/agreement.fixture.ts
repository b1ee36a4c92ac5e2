// Sets the in-place solver against the plain way: apply the actions to the model, and run a load flow.
import { LoadFlow } from '../../flow/load-flow';
import { runFlow } from '../../flow';
import { flowOptionsSchema } from '../../flow/options';
import { solvedNetwork } from '../../flow/solved-network';
import { applyActions } from '../../network/actions';
import { buildGrid } from '../../network/topology';
import { InPlaceSolver } from './solver';

export function solvedBase(network, controls) {
  const baseControls = controls.filter((name) => name !== 'distributed-slack');
  const flow = new LoadFlow(buildGrid(network), flowOptionsSchema.parse({ controls: baseControls }));
  expect(flow.solve().status).toBe('solved');
  const grid = { ...flow.equations.grid, network: solvedNetwork(flow.equations) };
  return { grid, solver: InPlaceSolver.of(grid, flow.equations, { controls, tolerancePu: 1e-6 }) };
}

const largestGap = (items, gap) => items.reduce((largest, item, k) => Math.max(largest, Math.abs(gap(item, k))), 0);

/** What differs by more than its tolerance; or nothing, if either way has no solution. */
export function disagreements({ grid, solver }, actions, controls) {
  const state = solver.solve(actions);
  const flow = state && runFlow(applyActions(grid.network, actions), { controls });
  if (flow?.status !== 'solved') return undefined;
  const { readings, unit } = state.solved;
  const { branches } = grid.network;
  const loadingGap = ({ loadingPct }, k) =>
    branches[k].ratingMva ? readings.branchMva[k] - (loadingPct * branches[k].ratingMva) / 100 : 0;
  // Units on one bus may share the slack in another way, so outputs are compared bus by bus.
  const outputGaps = new Float64Array(grid.size);
  flow.generators.forEach(({ pMw }, k) => (outputGaps[grid.generatorBus[k]] += (unit(k)?.pMw ?? 0) - pMw));
  const gaps = {
    vmPu: largestGap(flow.buses, ({ vmPu }, k) => readings.vmPu[k] - vmPu) / 1e-5,
    branchMva: largestGap(flow.branches, loadingGap) / 0.02,
    lossesMw: (readings.extremes.lossesMw - flow.lossesMw) / 0.01,
    lostLoadMw: (state.separation.lostLoadMw - flow.lostLoadMw) / 1e-6,
    outputMw: largestGap(outputGaps, (gap) => gap) / 0.02,
  };
  return Object.entries(gaps).filter(([, gap]) => !(Math.abs(gap) <= 1));
}
