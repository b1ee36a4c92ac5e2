import type { Dynamics } from '../../network/dynamic-data';
import type { Diagram } from '../blocks/diagram';
import type { Phasor, Signals } from './signals';

export type Role = keyof Dynamics;

/** Where a model is installed. When it is built, `signals` hold the steady state that it must start in. */
export interface Site {
  signals: Signals;
  /** 2π times the nominal frequency. */
  radiansPerS: number;
  /** The terminal voltage's angle, not wrapped. */
  terminalAngle: number;
  /** The stator's resistance, and the reactance for a model that has none of its own. */
  rPu: number;
  xPu: number;
  /** Whether the turbine's output is taken as torque, rather than divided by the speed. */
  isTorqueDriven: boolean;
  /** The voltage of a bus, by its number; 0 is the unit's own. */
  busVoltage(bus: number): Phasor;
}

/** Reads the unit's signals and its own states; writes its output signal and its states' rates. */
export type Control = () => void;

/** The states of a synchronous machine's shaft, by index: its angle in rad, and its slip in rad/s. */
export interface Shaft {
  angle: number;
  slip: number;
  /** H; infinite for an infinite bus. */
  inertiaS: number;
}

export interface Machine {
  /** Before the controls run: the current, and all else that they measure. */
  inject(): void;
  /** After them: the rates of the states. */
  respond(): void;
  shaft?: Shaft;
  hasField: boolean;
}

export interface Model<Built, Name extends string = string> {
  /** In the order of a .dyr record. */
  parameters: readonly Name[];
  /** For those that a model file may leave out. */
  defaults?: Partial<Record<NoInfer<Name>, number>>;
  build(parameters: Record<Name, number>, diagram: Diagram, site: Site): Built;
}

export const defineMachine = <const Name extends string>(model: Model<Machine, Name>): Model<Machine> => model;
export const defineControl = <const Name extends string>(model: Model<Control, Name>): Model<Control> => model;
