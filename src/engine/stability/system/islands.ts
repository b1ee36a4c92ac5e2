import { type Grid, OFF } from '../../network/topology';
import type { Shaft } from '../models/model';
import type { Unit } from './unit';

/** A synchronous machine that is running. */
export interface Rotor extends Shaft {
  unit: Unit;
  /** Its electrical bus. */
  bus: number;
  /** Its stored energy, in seconds of the system's base. */
  inertia: number;
}

/** The weight of an infinite bus in a centre of inertia. */
const INFINITE_INERTIA = 1e15;

const inertiaOf = (rotors: readonly Rotor[]): number => rotors.reduce((sum, { inertia }) => sum + inertia, 0);

/** The angle or the slip of the centre of inertia. */
export function centreOf(rotors: readonly Rotor[], states: Float64Array, state: 'angle' | 'slip'): number {
  let moment = 0;
  let inertia = 0;
  for (const rotor of rotors) {
    moment += rotor.inertia * states[state === 'angle' ? rotor.angle : rotor.slip];
    inertia += rotor.inertia;
  }
  return inertia > 0 ? moment / inertia : 0;
}

/** The rotors of each island. The main island, which has the most inertia, is first. */
export function rotorsByIsland(units: readonly Unit[], { islands, islandOf, generatorBus }: Grid): Rotor[][] {
  const rotors = islands.map((): Rotor[] => []);
  for (const unit of units) {
    const bus = generatorBus[unit.index];
    if (!unit.shaft || bus === OFF) continue;
    const { angle, slip, inertiaS } = unit.shaft;
    const inertia = Math.min(inertiaS * unit.scale, INFINITE_INERTIA);
    rotors[islandOf[bus]].push({ angle, slip, inertiaS, unit, bus, inertia });
  }
  return rotors.sort((a, b) => inertiaOf(b) - inertiaOf(a));
}
