// A network's elements as the three sequence networks see them, in per unit of the system base.
import { Complex } from '../../linear/complex';
import type { Network } from '../../network/network';
import type { Triple } from '../components';
import type { Prefault } from '../options';
import type { Assumptions } from './assumptions';
import type { Basis } from './basis';
import type { Inverter } from './inverter';

/** from ─ (tap : 1) ─ series ─ to, with a shunt admittance at each terminal. */
export interface Pi {
  /** An impedance. None where no current passes. */
  series?: Complex;
  tap: Complex;
  fromShunt: Complex;
  toShunt: Complex;
}

/** What has one terminal. It draws admittance·V in each sequence, less `injection` in the positive one. */
export interface Device {
  admittances: Triple;
  injection: Complex;
  /** Of a machine: the resistance with which IEC 60909 finds the peak current, as a share of its reactance. */
  peakROverX?: number;
}

export interface Equipment {
  prefault: Prefault;
  /** Made on demand, since keeping them costs more. The negative sequence is the positive with its shifts reversed. */
  positive: (branch: number) => Pi;
  zero: (branch: number) => Pi;
  hasShifts: boolean;
  /** In the order of `deviceList`. */
  devices: Device[];
  inverters: Inverter[];
  /** The voltage at every live bus that drives no current: c in the states with no load flowing, and else 0. */
  standingPu: number;
}

/** What the elements are modelled from. With the `solved` state, `network` holds its load flow. */
export interface Conditions {
  basis: Basis;
  network: Network;
  assumptions: Assumptions;
}

export const impedanceOf = ({ rPu, xPu }: { rPu: number; xPu: number }): Complex => new Complex(rPu, xPu);

/** Flat and IEC 60909 leave out loads, shunts and charging, and so no current flows before the fault. */
export const isAtRest = ({ prefault }: Basis): boolean => prefault === 'flat' || prefault === 'iec60909';

export interface DeviceName {
  id: string;
  bus: string;
  end?: 'from' | 'to';
  breakerKa?: number;
}

/** Generators, loads, shunts, and then the `from` and the `to` ends of the DC lines. */
export function deviceList({ generators, loads, shunts, dcLines }: Network): DeviceName[] {
  const ends = (['from', 'to'] as const).flatMap((end) =>
    dcLines.map((line) => ({ id: line.id, bus: line[end], end })),
  );
  return [...generators, ...loads, ...shunts, ...ends];
}
