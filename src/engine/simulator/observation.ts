// What can be seen of a simulation.
import { RADIANS_PER_DEGREE } from '../linear/complex';
import { inheritIndex } from '../network/elements';
import type { Network } from '../network/network';
import { reportState, type StateReport } from '../network/state-report';
import { busId, OFF } from '../network/topology';
import type { Circuit } from './grid/circuit';
import { tunedShunt } from './grid/wires';
import { loadLevels, shedShare } from './state';

export interface Observation {
  /** Breakers and taps as they stand. */
  network: Network;
  flows: StateReport;
  /** Of each bus, in the model's order; 0 where it is dead. */
  frequenciesHz: Float64Array;
}

export interface IslandState {
  /** One of its buses. */
  reference: string;
  busCount: number;
  frequencyHz: number;
  loadMw: number;
}

function solvedNetwork(circuit: Circuit): Network {
  const { grid, state } = circuit;
  const { buses, generators, loads, shunts } = state.network;
  const solvedBuses = buses.map((bus, k) => {
    const voltage = circuit.voltage(grid.busOf[k]);
    return { ...bus, vmPu: voltage.abs, vaDeg: voltage.arg / RADIANS_PER_DEGREE };
  });
  return {
    ...state.network,
    buses: inheritIndex(solvedBuses, buses),
    generators: generators.map((unit, k) => {
      const { re, im } = circuit.output(k);
      return { ...unit, pMw: re, qMvar: im };
    }),
    loads: loads.map((load, k) => {
      const { re, im } = circuit.drawnBy(circuit.loads[k]);
      return { ...load, zip: undefined, ...(grid.loadBus[k] !== OFF && { pMw: re, qMvar: im }) };
    }),
    shunts: shunts.map((shunt, k) => tunedShunt(shunt, circuit.slipAt(grid.shuntBus[k]))),
  };
}

export function observe(circuit: Circuit): Observation {
  const { grid, state } = circuit;
  const { network } = state;
  return {
    network,
    flows: reportState({ ...grid, network: solvedNetwork(circuit) }, (k) => circuit.branchPowers(k)),
    frequenciesHz: Float64Array.from(grid.busOf, (bus) =>
      bus === OFF ? 0 : network.frequencyHz * (1 + circuit.slipAt(bus)),
    ),
  };
}

/** The largest first. */
export function listIslands(circuit: Circuit): IslandState[] {
  const { grid, state, slips } = circuit;
  const islands = grid.islands.map(({ references }, island) => ({
    reference: busId(grid, references[0]),
    busCount: 0,
    frequencyHz: state.network.frequencyHz * (1 + slips[island]),
    loadMw: 0,
  }));
  for (const bus of grid.busOf) if (bus !== OFF) islands[grid.islandOf[bus]].busCount++;
  for (const load of circuit.loads) {
    if (load.bus !== OFF) islands[grid.islandOf[load.bus]].loadMw += circuit.drawnBy(load).re;
  }
  return islands.sort((a, b) => b.busCount - a.busCount);
}

/** What has been shed or interrupted. */
export function unservedMw({ state }: Circuit): number {
  return loadLevels(state).reduce((sum, level, k) => {
    const consumer = state.consumers[k];
    const share = consumer.isInterrupted ? 1 : shedShare(state, consumer);
    return sum + share * level * Math.max(0, state.network.loads[k].pMw);
  }, 0);
}

/** Whether any branch is above rating A, and whether any live bus is outside its voltage limits. */
export function limitsBroken(circuit: Circuit): { overload: boolean; voltage: boolean } {
  const { branches, buses } = circuit.state.network;
  const voltage = buses.some(({ kind, minVmPu = 0, maxVmPu = Infinity }, k) => {
    const vmPu = circuit.voltage(circuit.grid.busOf[k]).abs;
    return kind !== 'star' && vmPu > 0 && (vmPu < minVmPu || vmPu > maxVmPu);
  });
  return { overload: branches.some((_, k) => circuit.loadingPct(k) > 100), voltage };
}
