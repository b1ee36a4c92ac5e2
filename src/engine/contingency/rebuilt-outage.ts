// The general way to solve an outage: change the model, process its topology afresh, and run the load flow.
import { FlowEquations } from '../flow/equations';
import { jacobianOf } from '../flow/jacobian';
import { LoadFlow } from '../flow/load-flow';
import type { FlowOptions } from '../flow/options';
import { solvedNetwork } from '../flow/solved-network';
import { type Action, applyActions } from '../network/actions';
import { indexById } from '../network/elements';
import { reportState } from '../network/state-report';
import { type Grid, OFF, buildGrid, busId } from '../network/topology';
import { UpdatableFactors } from './factors';
import type { OutageState, Readings, Separation, SolvedOutage } from './outage-state';

function separationOf(before: Grid, after: Grid): Separation {
  const { buses, loads, generators } = after.network;
  const isLost = (terminal: 'busOf' | 'loadBus' | 'generatorBus', k: number) =>
    before[terminal][k] !== OFF && after[terminal][k] === OFF;
  const isCutOff = buses.some(
    ({ kind = 'busbar', isolated }, k) => kind === 'busbar' && !isolated && isLost('busOf', k),
  );
  const unitMw = (k: number) => (isLost('generatorBus', k) ? before.network.generators[k].pMw : 0);
  return {
    split: isCutOff || after.islands.length > before.islands.length,
    lostLoadMw: loads.reduce((sum, { closed, pMw }, k) => (closed && isLost('loadBus', k) ? sum + pMw : sum), 0),
    lostGenerationMw: generators.reduce((sum, _, k) => sum + unitMw(k), 0),
  };
}

function imbalancesOf(equations: FlowEquations): Readings['imbalances'] {
  const { grid } = equations;
  return grid.islands.map(({ references }) => ({
    bus: busId(grid, references[0]),
    mw: references.reduce((sum, bus) => sum + equations.unscheduled(bus).re * grid.network.baseMva, 0),
  }));
}

/** `grid.network` must be solved. */
export function readingsOf(grid: Grid, imbalances: Readings['imbalances'] = []): Readings {
  const { buses, branches, lossesMw } = reportState(grid);
  const vmPu = Float64Array.from(buses, (bus) => bus.vmPu);
  const live = vmPu.filter((_, k) => grid.busOf[k] !== OFF);
  const flowMw = (id: string) => branches[indexById(grid.network.branches).get(id) ?? OFF].pFromMw;
  return {
    extremes: {
      minVmPu: live.reduce((least, vm) => Math.min(least, vm), live.at(0) ?? 0),
      maxVmPu: live.reduce((most, vm) => Math.max(most, vm), 0),
      maxLoadingPct: branches.reduce((most, { loadingPct }) => Math.max(most, loadingPct), 0),
      lossesMw,
    },
    vmPu,
    branchMva: Float64Array.from(branches, ({ pFromMw, qFromMvar, pToMw, qToMvar }) =>
      Math.sqrt(Math.max(pFromMw ** 2 + qFromMvar ** 2, pToMw ** 2 + qToMvar ** 2)),
    ),
    flowgateMw: Float64Array.from(grid.network.flowgates, ({ terms }) =>
      terms.reduce((sum, { branch, sign }) => sum + sign * flowMw(branch), 0),
    ),
    imbalances,
  };
}

function solvedOutage({ equations, controls }: LoadFlow): SolvedOutage {
  const { generatorBus, islandOf } = equations.grid;
  const network = solvedNetwork(equations);
  const imbalances = controls.includes('distributed-slack') ? imbalancesOf(equations) : [];
  return {
    readings: readingsOf({ ...equations.grid, network }, imbalances),
    equations,
    factors() {
      const jacobian = jacobianOf(equations);
      return jacobian.factor() && jacobian.lu.hasFixedPivots ? new UpdatableFactors(jacobian.lu) : undefined;
    },
    unit: (k) =>
      generatorBus[k] === OFF ? undefined : { pMw: network.generators[k].pMw, island: islandOf[generatorBus[k]] },
  };
}

/** `base.network` is the solved base case. */
export function solveRebuilt(base: Grid, actions: readonly Action[], options: FlowOptions): OutageState {
  const grid = buildGrid(applyActions(base.network, actions));
  const flow = new LoadFlow(grid, options, new FlowEquations(grid, UpdatableFactors.bytes(grid.pattern)));
  const separation = separationOf(base, grid);
  return flow.solve().status === 'solved' ? { separation, solved: solvedOutage(flow) } : { separation };
}
