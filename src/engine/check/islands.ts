// Faults of the network as a whole: what is dead, what has no reference, and what cannot balance.
import type { Bus, Network } from '../network/network';
import { busId, type Grid, OFF } from '../network/topology';
import { error, figure, type Finding, someOf, warning } from './finding';
import { groupBy } from '../groups';

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

function connectedBuses({ branches, switches, dcLines }: Network): Set<string> {
  return new Set([...branches, ...switches, ...dcLines].flatMap(({ from, to }) => [from, to]));
}

function* deadIslands({ network, deadIslands: islands }: Grid): Iterable<Finding> {
  const loadsAt = groupBy(
    network.loads.filter(({ closed }) => closed),
    ({ bus }) => bus,
  );
  const connected = connectedBuses(network);
  const isExpectedDead = ({ isolated, kind }: Bus) => isolated || kind === 'junction' || kind === 'star';
  for (const island of islands) {
    const buses = island.map((bus) => network.buses[bus]);
    const ids = buses.map(({ id }) => id);
    const lostMw = sum(ids.flatMap((id) => loadsAt.get(id) ?? []).map(({ pMw }) => pMw));
    const subject = ids.length === 1 ? `Bus ${ids[0]} is` : `Buses ${someOf(ids)} are`;
    if (lostMw !== 0) {
      yield warning(
        'load-not-supplied',
        ids[0],
        `${subject} cut off from every source, with ${figure(lostMw)} MW of load.`,
      );
    } else if (!connected.has(ids[0]) && !buses[0].isolated) {
      yield warning('unconnected-bus', ids[0], 'No branch or switch ends on this bus.');
    } else if (!buses.every(isExpectedDead)) {
      yield warning('dead-island', ids[0], `${subject} cut off from every source.`);
    }
  }
}

function* references(grid: Grid): Iterable<Finding> {
  const { buses } = grid.network;
  for (const island of grid.islands) {
    const ids = island.references.map((bus) => busId(grid, bus));
    if (ids.length > 1) {
      yield warning(
        'several-references',
        ids[0],
        `Reference buses ${someOf(ids)} are in one island, so their stored angles force a flow between them.`,
      );
    }
    if (!buses[grid.modelBus[island.references[0]]].reference) {
      yield warning(
        'no-reference',
        ids[0],
        'This island has no reference bus with a running unit, so its largest unit, here, takes the balance.',
      );
    }
  }
  const fed = new Set(grid.generatorBus);
  for (const [k, { id, reference, isolated }] of buses.entries()) {
    const isFed = grid.busOf[k] !== OFF && fed.has(grid.busOf[k]);
    if (reference && !isolated && !isFed) yield warning('idle-reference', id, 'No unit runs on this reference bus.');
  }
}

function* capacities(grid: Grid): Iterable<Finding> {
  const { loads, generators, dcLines } = grid.network;
  const demand = grid.islands.map(() => 0);
  const capacity = grid.islands.map(() => 0);
  const add = (totals: number[], bus: number, mw: number) => {
    if (bus !== OFF) totals[grid.islandOf[bus]] += mw;
  };
  loads.forEach(({ pMw }, k) => add(demand, grid.loadBus[k], pMw));
  generators.forEach(({ maxMw = Infinity }, k) => add(capacity, grid.generatorBus[k], maxMw));
  dcLines.forEach(({ pFromMw, pToMw }, k) => {
    add(demand, grid.dcLineFrom[k], pFromMw);
    add(demand, grid.dcLineTo[k], pToMw);
  });
  for (const [k, island] of grid.islands.entries()) {
    if (demand[k] <= capacity[k]) continue;
    const message = `The island of this bus has ${figure(demand[k])} MW of load, but its running units can give only ${figure(capacity[k])} MW.`;
    yield warning('short-of-capacity', busId(grid, island.references[0]), message);
  }
}

export function* checkIslands(grid: Grid): Iterable<Finding> {
  if (grid.islands.length === 0) {
    yield error('blackout', undefined, 'No unit that can hold a voltage is running, so the whole grid is dead.');
    return;
  }
  yield* deadIslands(grid);
  yield* references(grid);
  yield* capacities(grid);
}
