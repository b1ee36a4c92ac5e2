// The direction in which the grid is stressed: who takes more power, and who supplies it.
import { InputError, quoted } from '../errors';
import { Complex } from '../linear/complex';
import { type ElementList, requireElement } from '../network/elements';
import type { Generator, Network } from '../network/network';
import { participationOf } from '../network/participation';
import { type Grid, OFF } from '../network/topology';
import type { MarginOptions } from './options';

export interface Transfer {
  /** By bus, the (P, Q) that it injects for each unit of power transferred. */
  direction: Float64Array;
  baseMw: number;
  headroomMw: number;
}

/** Something that takes part, on its electrical bus. */
interface Party {
  bus: number;
  power: Complex;
}

/** Tests for being named, or standing on a named bus or in a named area. Nothing if there are no names at all. */
function selection(network: Network, lists: ElementList[], ids: string[] = [], areas: string[] = []) {
  if (ids.length + areas.length === 0) return undefined;
  for (const id of ids) requireElement(network, id, lists);
  const empty = areas.find((area) => !network.buses.some((bus) => bus.area === area));
  if (empty !== undefined) throw new InputError(`no bus is in area ${quoted(empty)}.`);
  const inAreas = network.buses.filter(({ area }) => area !== undefined && areas.includes(area));
  const names = new Set([...ids, ...inAreas.map(({ id }) => id)]);
  return ({ id, bus }: { id: string; bus: string }) => names.has(id) || names.has(bus);
}

const totalMw = (parties: Party[]) => parties.reduce((sum, { power }) => sum + power.re, 0);

/** The loads grow at their own power factor. Only the island where they are largest is stressed. */
function sinksOf(grid: Grid, { to, toAreas }: MarginOptions): Party[] {
  const { network, loadBus, generatorBus, islandOf } = grid;
  const isChosen = selection(network, ['loads', 'buses', 'generators'], to, toAreas) ?? (() => true);
  const loads = network.loads.flatMap((load, k) =>
    isChosen(load) ? [{ bus: loadBus[k], power: new Complex(load.pMw, load.qMvar) }] : [],
  );
  const yielding = network.generators.flatMap(({ id, pMw }, k) =>
    to?.includes(id) ? [{ bus: generatorBus[k], power: new Complex(pMw, 0) }] : [],
  );
  const live = [...loads, ...yielding].filter(({ bus, power }) => bus !== OFF && power.re > 0);
  if (live.length === 0) throw new InputError('nothing that is to take more power is in service with any MW.');
  const byIsland = grid.islands.map((_, island) => live.filter(({ bus }) => islandOf[bus] === island));
  return byIsland.reduce((largest, sinks) => (totalMw(sinks) > totalMw(largest) ? sinks : largest));
}

const headroomOf = ({ maxMw = Infinity, pMw }: Generator) => Math.max(0, maxMw - pMw);

const WEIGHTS: Record<MarginOptions['sharing'], (unit: Generator) => number> = {
  headroom: headroomOf,
  output: ({ pMw }) => Math.max(0, pMw),
  participation: (unit) => participationOf(unit).weight,
};

function supplyingUnits({ network, generatorBus, islandOf }: Grid, island: number, options: MarginOptions): number[] {
  const { generators } = network;
  const isChosen =
    selection(network, ['generators', 'buses'], options.from, options.fromAreas) ??
    ((unit: Generator) => participationOf(unit).weight > 0);
  const isInIsland = (k: number) => generatorBus[k] !== OFF && islandOf[generatorBus[k]] === island;
  const units = [...generators.keys()].filter(
    (k) => isInIsland(k) && isChosen(generators[k]) && !options.to?.includes(generators[k].id),
  );
  if (units.length === 0 && (options.from?.length || options.fromAreas?.length)) {
    throw new InputError('none of the supplying units runs in the island that takes the power.');
  }
  return units;
}

/** `grid.network` is the solved base case. With no unit to supply it, the reference does. */
export function transferOf(grid: Grid, options: MarginOptions): Transfer {
  const { generators } = grid.network;
  const sinks = sinksOf(grid, options);
  const units = supplyingUnits(grid, grid.islandOf[sinks[0].bus], options);
  const weighed = (weightOf: (unit: Generator) => number): Party[] =>
    units.map((k) => ({ bus: grid.generatorBus[k], power: new Complex(weightOf(generators[k]), 0) }));
  const isUsable = (parties: Party[]) => totalMw(parties) > 0 && totalMw(parties) < Infinity;
  const sources = [WEIGHTS[options.sharing], WEIGHTS.participation, () => 1].map(weighed).find(isUsable) ?? [];

  const direction = new Float64Array(2 * grid.size);
  const [baseMw, weights] = [totalMw(sinks), totalMw(sources)];
  for (const { bus, power } of sinks) power.scaled(-1 / baseMw).addTo(direction, bus);
  for (const { bus, power } of sources) power.scaled(1 / weights).addTo(direction, bus);
  return { direction, baseMw, headroomMw: totalMw(weighed(headroomOf)) };
}
