// The DC load flow: every magnitude is 1, and there are no losses and no reactive power.
import { DcModel } from '../../network/dc-model';
import { OFF } from '../../network/topology';
import type { FlowEquations } from '../equations';
import type { Method } from './method';

/** What each bus injects into the branches at 1 pu; shunt conductance counts as load. */
export function dcInjections(equations: FlowEquations): Float64Array {
  const { network, shuntBus } = equations.grid;
  const injections = equations.vm.map((_, bus) => equations.scheduledAt(bus, 1).re);
  shuntBus.forEach((bus, k) => {
    if (bus !== OFF) injections[bus] -= network.shunts[k].gMw / network.baseMva;
  });
  return injections;
}

export const dc: Method = {
  maxIterations: 1,
  prepare: (equations) => () => {
    const { grid, vm, va, power } = equations;
    const model = new DcModel(grid);
    const injections = dcInjections(equations);
    vm.fill(1);
    va.set(model.angles(injections));

    injections.forEach((injection, bus) => power.set([equations.scheduledAt(bus).re - injection, 0], 2 * bus));
    model.flows(va).forEach((flow, k) => {
      if (flow === 0) return;
      power[2 * grid.branchFrom[k]] += flow;
      power[2 * grid.branchTo[k]] -= flow;
    });
    return { isConverged: true, iterations: 1 };
  },
};
