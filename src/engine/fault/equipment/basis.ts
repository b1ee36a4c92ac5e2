// What a fault study settles before any number is computed: what runs, and how it is wound.
import { indexById } from '../../network/elements';
import { type Network, isInverter } from '../../network/network';
import { type Grid, OFF, buildGrid } from '../../network/topology';
import type { Prefault } from '../options';
import { Assumptions } from './assumptions';
import { type Windings, busClocks, resolveWindings } from './windings';

const IEC_VOLTAGE_FACTOR = 1.1;

/** An inverter follows the voltage of the machines, or forms it in an island that has none. */
export type Role = 'off' | 'machine' | 'following' | 'forming';

export interface Basis {
  grid: Grid;
  prefault: Prefault;
  voltageFactor: number;
  /** By generator, by branch and by model bus. */
  roles: readonly Role[];
  windings: readonly (Windings | undefined)[];
  clocks: Int32Array;
  assumptions: Assumptions;
}

function generatorRoles(grid: Grid, prefault: Prefault, assumptions: Assumptions): Role[] {
  const { generators } = grid.network;
  const roles = generators.map((unit, k): Role => {
    if (grid.generatorBus[k] === OFF) return 'off';
    if (unit.sequence?.currentLimitPu !== undefined) return 'following';
    if (!isInverter(unit)) return 'machine';
    if (prefault !== 'flat') return 'following';
    assumptions.note('inverterAsMachine', unit.id);
    return 'machine';
  });
  const islandOf = (unit: number) => grid.islandOf[grid.generatorBus[unit]];
  const withMachine = new Set(roles.flatMap((role, k) => (role === 'machine' ? islandOf(k) : [])));
  return roles.map((role, k) => {
    if (role !== 'following' || withMachine.has(islandOf(k))) return role;
    assumptions.note('gridForming', generators[k].id);
    return 'forming';
  });
}

export function basisOf(network: Network, prefault: Prefault, voltageFactor?: number): Basis {
  const grid = buildGrid(network);
  const assumptions = new Assumptions();
  const windings = resolveWindings(network, prefault === 'solved', assumptions);
  const references = grid.islands.map((island) => grid.modelBus[island.references[0]]);
  return {
    grid,
    prefault,
    voltageFactor: voltageFactor ?? (prefault === 'iec60909' ? IEC_VOLTAGE_FACTOR : 1),
    roles: generatorRoles(grid, prefault, assumptions),
    windings,
    clocks: busClocks(network, windings, references, assumptions),
    assumptions,
  };
}

/** The index of a model bus that is known to be there. */
export const busIndex = ({ buses }: Network, id: string): number => indexById(buses).get(id) ?? OFF;
export const baseKvOf = (network: Network, bus: string): number => network.buses[busIndex(network, bus)].baseKv;

/** A nameplate voltage in per unit of its bus's base; 1 where either is unknown. */
export function ratedPu(network: Network, bus: string, ratedKv?: number): number {
  const baseKv = ratedKv === undefined ? 0 : baseKvOf(network, bus);
  return ratedKv !== undefined && baseKv > 0 ? ratedKv / baseKv : 1;
}
