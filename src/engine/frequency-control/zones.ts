// A zone is what one control error is kept for: an area with a scheduled export, or all the rest of an island.
import { indexById } from '../network/elements';
import type { End } from '../network/fields';
import type { Branch, DcLine, Generator, Network, Switch } from '../network/network';
import { buildGrid, busId, canHoldIsland, electricalBus, type Grid, OFF } from '../network/topology';
import type { FrequencyControlOptions } from './options';

const TYPICAL_DROOP = 0.05;
const NEARLY_WHOLE = 0.95;

export interface Tie {
  element: string;
  /** The end that is inside the zone. */
  end: End;
}

export interface Zone {
  /** Its area, or else its island's reference bus. */
  id: string;
  /** Its island's place by size: 0 for the largest. */
  island: number;
  /** The buses of the whole island, any of which may have a frequency meter. */
  islandBuses: string[];
  units: Generator[];
  ties: Tie[];
  scheduledExportMw: number;
  biasMwPerHz: number;
}

/** What its governor gives for each hertz. */
export const responseMwPerHz = (unit: Generator, nominalHz: number): number =>
  canHoldIsland(unit) ? (unit.maxMw ?? unit.mvaBase ?? Math.abs(unit.pMw)) / (TYPICAL_DROOP * nominalHz) : 0;

/** The model buses of each island, the largest first. */
function islandsBySize({ islands, busOf, islandOf }: Grid): number[][] {
  const members = islands.map((): number[] => []);
  busOf.forEach((bus, k) => {
    if (bus !== OFF) members[islandOf[bus]].push(k);
  });
  return members.sort((a, b) => b.length - a.length);
}

/** Schedules were made for the grid in one piece, so they hold only in an island with nearly all of its generation. */
function isNearlyWhole({ network, generatorBus, islandOf }: Grid, island: number): boolean {
  let [inside, all] = [0, 0];
  network.generators.forEach((unit, k) => {
    if (generatorBus[k] === OFF) return;
    const response = responseMwPerHz(unit, network.frequencyHz);
    all += response;
    if (islandOf[generatorBus[k]] === island) inside += response;
  });
  return inside >= NEARLY_WHOLE * all;
}

function schedulesIn(grid: Grid, island: number, options: FrequencyControlOptions): Map<string, number> {
  if (!isNearlyWhole(grid, island)) return new Map();
  const { areas, buses } = grid.network;
  const stated = [...areas, ...Object.entries(options.areas).map(([id, area]) => ({ id, ...area }))];
  const known = new Set(buses.map(({ area }) => area));
  return new Map(
    stated.flatMap(({ id, exportMw }) => (exportMw !== undefined && known.has(id) ? [[id, exportMw]] : [])),
  );
}

/** An island's exports must sum to zero, or its zones would pull against each other and hold a wrong frequency. */
function reconcile(zones: Zone[], rest: Zone | undefined): void {
  const surplusMw = zones.reduce((sum, zone) => sum + zone.scheduledExportMw, 0);
  const takers = rest && rest.biasMwPerHz > 0 ? [rest] : zones;
  const bias = takers.reduce((sum, zone) => sum + zone.biasMwPerHz, 0);
  if (bias > 0) for (const zone of takers) zone.scheduledExportMw -= (surplusMw * zone.biasMwPerHz) / bias;
}

/** All that carries power between two buses of an island. */
function linksIn(grid: Grid, isInIsland: (bus: number) => boolean): (Branch | DcLine | Switch)[] {
  const { branches, dcLines, switches } = grid.network;
  return [
    ...branches.filter((_, k) => isInIsland(grid.branchFrom[k]) && isInIsland(grid.branchTo[k])),
    ...dcLines.filter((_, k) => isInIsland(grid.dcLineFrom[k]) && isInIsland(grid.dcLineTo[k])),
    ...switches.filter(
      ({ closed, from, to }) => closed && [from, to].every((bus) => isInIsland(electricalBus(grid, bus))),
    ),
  ];
}

function zonesOfIsland(grid: Grid, members: number[], rank: number, options: FrequencyControlOptions): Zone[] {
  const { buses, generators, frequencyHz } = grid.network;
  const island = grid.islandOf[grid.busOf[members[0]]];
  const isInIsland = (bus: number) => bus !== OFF && grid.islandOf[bus] === island;
  const schedules = schedulesIn(grid, island, options);
  const islandBuses = members.map((k) => buses[k].id);
  const byArea = new Map<string | undefined, Zone>();
  const zoneAt = (bus: string): Zone => {
    const { area } = buses[indexById(buses).get(bus) ?? OFF];
    const key = area !== undefined && schedules.has(area) ? area : undefined;
    const id = key ?? busId(grid, grid.islands[island].references[0]);
    const zone = byArea.get(key) ?? {
      id,
      island: rank,
      islandBuses,
      units: [],
      ties: [],
      scheduledExportMw: 0,
      biasMwPerHz: 0,
    };
    byArea.set(key, zone);
    return zone;
  };

  generators.forEach((unit, k) => {
    if (isInIsland(grid.generatorBus[k])) zoneAt(unit.bus).units.push(unit);
  });
  for (const { id: element, from, to } of schedules.size > 0 ? linksIn(grid, isInIsland) : []) {
    if (zoneAt(from) === zoneAt(to)) continue;
    zoneAt(from).ties.push({ element, end: 'from' });
    zoneAt(to).ties.push({ element, end: 'to' });
  }
  const biases = new Map(Object.entries(options.areas).map(([area, { biasMwPerHz }]) => [area, biasMwPerHz]));
  for (const [area, zone] of byArea) {
    zone.biasMwPerHz = zone.units.reduce((sum, unit) => sum + responseMwPerHz(unit, frequencyHz), 0);
    if (area === undefined) continue;
    zone.biasMwPerHz = biases.get(area) ?? zone.biasMwPerHz;
    zone.scheduledExportMw = schedules.get(area) ?? 0;
  }
  const zones = [...byArea.values()];
  reconcile(zones, byArea.get(undefined));
  return zones.filter(({ units }) => units.length > 0);
}

export function findZones(network: Network, options: FrequencyControlOptions): Zone[] {
  const grid = buildGrid(network);
  return islandsBySize(grid).flatMap((members, rank) => zonesOfIsland(grid, members, rank, options));
}
