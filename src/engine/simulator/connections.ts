// Brings the machines and consumers into line with the breakers.
import { Complex } from '../linear/complex';
import { applyActions } from '../network/actions';
import { indexById } from '../network/elements';
import type { Generator } from '../network/network';
import { buildGrid, electricalBus, type Grid, OFF } from '../network/topology';
import type { Circuit } from './grid/circuit';
import { type Machine, startingMachine } from './plant/machine';
import { hasRotor } from './plant/plant-data';
import { record, type SimulatorState } from './state';

/** Closed units on a dead bus, and farms with no machine to follow. */
function strandedUnits({ network, generatorBus, islandOf }: Grid): Generator[] {
  const held = new Set<number>();
  generatorBus.forEach((bus, k) => {
    if (bus !== OFF && hasRotor(network.generators[k])) held.add(islandOf[bus]);
  });
  return network.generators.filter(
    ({ closed }, k) => closed && (generatorBus[k] === OFF || !held.has(islandOf[generatorBus[k]])),
  );
}

function startUnit(state: SimulatorState, k: number, before: Circuit | undefined): Machine {
  const unit = state.network.generators[k];
  const voltage = Complex.at(state.voltages, indexById(state.network.buses).get(unit.bus) ?? OFF);
  const slip = before?.slipAt(electricalBus(before.grid, unit.bus)) ?? 0;
  return startingMachine(unit, state.plants[k], voltage.abs > 0 ? voltage : new Complex(unit.vmPu, 0), slip);
}

/** `grid` is of the state's network. Gives the grid that is left when stranded units have opened. */
export function connect(state: SimulatorState, grid: Grid, before?: Circuit): Grid {
  const stranded = strandedUnits(grid);
  if (stranded.length > 0) {
    for (const { id } of stranded) record(state, 'lost-grid', id, 'tripped with no grid to follow');
    const openings = stranded.map(({ id }) => ({ type: 'open' as const, element: id }));
    state.network = applyActions(state.network, openings);
    return connect(state, buildGrid(state.network), before);
  }
  const { generators, loads } = state.network;
  state.machines = generators.map((unit, k) =>
    unit.closed && hasRotor(unit) ? (state.machines[k] ?? startUnit(state, k, before)) : null,
  );
  state.consumers.forEach((consumer, k) => {
    if (loads[k].closed) consumer.isInterrupted = grid.loadBus[k] === OFF;
  });
  return grid;
}
