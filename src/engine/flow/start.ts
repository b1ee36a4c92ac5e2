// Where the iteration starts from.
import { RADIANS_PER_DEGREE } from '../linear/complex';
import { seriesImpedance } from '../network/admittance';
import { DcModel } from '../network/dc-model';
import { Laplacian } from '../network/laplacian';
import type { FlowEquations } from './equations';
import { dcInjections } from './methods/dc';

export interface Voltages {
  vm: Float64Array;
  va: Float64Array;
}

function withSetPoints({ plants }: FlowEquations, vm: Float64Array): Float64Array {
  for (const { bus, vmPu } of plants) vm[bus] = vmPu;
  return vm;
}

/** The stored voltages, with set points at the buses that hold one. */
export function storedStart(equations: FlowEquations): Voltages {
  const { network, modelBus, size } = equations.grid;
  const [vm, va] = [new Float64Array(size), new Float64Array(size)];
  modelBus.forEach((stored, bus) => {
    vm[bus] = network.buses[stored].vmPu;
    va[bus] = network.buses[stored].vaDeg * RADIANS_PER_DEGREE;
  });
  return { vm: withSetPoints(equations, vm), va };
}

/** 1 pu or the set point, at the angle of the island's reference. */
export function flatStart(equations: FlowEquations): Voltages {
  const { islands, islandOf } = equations.grid;
  const { vm, va } = storedStart(equations);
  return {
    vm: withSetPoints(equations, vm.fill(1)),
    va: va.map((own, bus) => (equations.holdsAngle(bus) ? own : va[islands[islandOf[bus]].references[0]])),
  };
}

/** A DC load flow, with each island's surplus (its losses) spread over its loads rather than left at the slack. */
function coldAngles(equations: FlowEquations): Float64Array {
  const { grid, demand } = equations;
  const injections = dcInjections(equations);
  const loads = injections.map((_, bus) =>
    Math.max(0, demand.power[2 * bus] + demand.current[2 * bus] + demand.impedance[2 * bus]),
  );
  const [surplus, load] = [injections, loads].map((values) => {
    const sums = new Float64Array(grid.islands.length);
    values.forEach((value, bus) => (sums[grid.islandOf[bus]] += value));
    return sums;
  });
  grid.islandOf.forEach((island, bus) => {
    // A deficit is no estimate of the losses: the slack really has to supply it.
    if (loads[bus] > 0) injections[bus] -= (Math.max(0, surplus[island]) * loads[bus]) / load[island];
  });
  return new DcModel(grid).angles(injections);
}

/** Minimises Σ (Vfrom/ratio - Vto)²/|z| with the set points held. */
function coldMagnitudes(equations: FlowEquations): Float64Array {
  const { grid } = equations;
  const held = withSetPoints(equations, new Float64Array(grid.size));
  const matrix = new Laplacian(grid);
  matrix.factor(
    (k) => {
      const branch = grid.network.branches[k];
      const weight = 1 / seriesImpedance(branch).abs;
      return [weight / branch.ratio ** 2, weight, -weight / branch.ratio];
    },
    (bus) => held[bus] > 0,
  );
  return matrix.solve(held.slice());
}

/** Computed from the network alone. */
export function coldStart(equations: FlowEquations): Voltages {
  return { vm: coldMagnitudes(equations), va: coldAngles(equations) };
}
