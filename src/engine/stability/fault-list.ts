// The faults to screen when the model lists none: at the largest stations, each cleared by losing its strongest line.
import { Linknet } from '../linear/linknet';
import type { ListedFault } from '../network/dynamic-data';
import { isInverter } from '../network/network';
import { type Grid, OFF, busId } from '../network/topology';
import { likelyRatingMva } from './system/typical-data';

const CLEARING_CYCLES = 5;
/** The list shrinks as the grid grows, so that a screening takes about as long on any. */
const BUSES_TIMES_FAULTS = 16_000;
const [FEWEST, MOST] = [3, 12];

function branchesAt(graph: Linknet, bus: number): { branch: number; far: number }[] {
  const found = [];
  for (let end = graph.first[bus]; end >= 0; end = graph.next[end])
    found.push({ branch: end >> 1, far: graph.far[end] });
  return found;
}

/** The synchronous MVA at each station. A unit at the end of a step-up transformer counts at the other end. */
function stationRatings({ network, generatorBus }: Grid, graph: Linknet): Map<number, number> {
  const ratings = new Map<number, number>();
  network.generators.forEach((generator, k) => {
    if (generatorBus[k] === OFF || isInverter(generator)) return;
    const neighbours = [...new Set(branchesAt(graph, generatorBus[k]).map(({ far }) => far))];
    const station = neighbours.length === 1 ? neighbours[0] : generatorBus[k];
    ratings.set(station, (ratings.get(station) ?? 0) + likelyRatingMva(generator, network.baseMva));
  });
  return ratings;
}

/** The branch of least reactance at a bus, among those whose loss cuts nothing off. */
function strongestBranch(grid: Grid, graph: Linknet, bus: number): string | undefined {
  const { branches } = grid.network;
  const isRedundant = (branch: number) =>
    new Linknet(grid.size, grid.branchFrom.with(branch, OFF), grid.branchTo).components().count === grid.islands.length;
  const strongest = branchesAt(graph, bus)
    .map(({ branch }) => branch)
    .sort((a, b) => Math.abs(branches[a].xPu) - Math.abs(branches[b].xPu))
    .find(isRedundant);
  return strongest === undefined ? undefined : branches[strongest].id;
}

export function assumedFaults(grid: Grid): ListedFault[] {
  const graph = new Linknet(grid.size, grid.branchFrom, grid.branchTo);
  const count = Math.max(FEWEST, Math.min(MOST, Math.floor(BUSES_TIMES_FAULTS / grid.size)));
  const stations = [...stationRatings(grid, graph)].sort(([, a], [, b]) => b - a).slice(0, count);
  return stations.map(([station]) => {
    const bus = busId(grid, station);
    const opened = strongestBranch(grid, graph, station);
    const clearingS = CLEARING_CYCLES / grid.network.frequencyHz;
    return { id: bus, bus, opens: opened === undefined ? [] : [opened], clearingS };
  });
}
