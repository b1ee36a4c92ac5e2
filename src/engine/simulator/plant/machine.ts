// A generating unit's state, and what moves it between steps: its set point, its limiter and its boiler.
import { Complex } from '../../linear/complex';
import type { Generator } from '../../network/network';
import { clamp } from '../../stability/blocks/limits';
import { idleRelay, type Relay } from '../relay';
import { fireForOneSecond } from './boiler';
import { type Lag, restingLag } from './lag';
import { MACHINE, type PlantData, REGULATOR } from './plant-data';
import { restingTurbine, type Turbine } from './turbine';

export const STATOR = new Complex(MACHINE.resistancePu, MACHINE.reactancePu);
const RUN_DOWN_SPEED_UP = 7;
/** A unit that is running down opens below this output. */
const UNLOADED = 0.02;
/** Voltage reference moved in a second by each per unit of reactive power past a limit. */
const LIMITER = { gain: 0.01, reachPu: 0.1 };

/** In per unit of its rating. */
export interface Machine {
  data: PlantData;
  duty: 'running-up' | 'running' | 'running-down';
  /** Where the governor's set point is ramping to. */
  target: number;
  turbine: Turbine;
  angle: number;
  slip: number;
  /** Pm - Pe less the damping, at the end of the last step. */
  acceleratingPower: number;
  emf: Lag;
  referencePu: number;
  limiterPu: number;
  /** How far outside its reactive limits it started, which the limiter then leaves it. */
  allowanceMvar: number;
  pMw: number;
  qMvar: number;
  overspeed: Relay;
  underspeed: Relay;
}

/** In balance at the output of `unit`, on a bus at this voltage and slip. */
export function restingMachine(unit: Generator, data: PlantData, voltage: Complex, slip: number): Machine {
  const { pMw, qMvar, minMvar = -Infinity, maxMvar = Infinity } = unit;
  const current = new Complex(pMw, qMvar)
    .scaled(1 / data.ratingMva)
    .over(voltage)
    .conjugate();
  const emf = voltage.plus(STATOR.times(current));
  const power = emf.times(current.conjugate()).re;
  const widened = { ...data, maxValve: Math.max(data.maxValve, power) };
  return {
    data: widened,
    duty: 'running',
    target: power,
    turbine: restingTurbine(widened, power, slip),
    angle: emf.arg,
    slip,
    acceleratingPower: 0,
    emf: restingLag(emf.abs),
    referencePu: emf.abs / REGULATOR.gain + voltage.abs,
    limiterPu: 0,
    allowanceMvar: Math.max(0, qMvar - maxMvar, minMvar - qMvar),
    pMw,
    qMvar,
    overspeed: idleRelay(),
    underspeed: idleRelay(),
  };
}

/** Just synchronised, or started on a dead bus: unloaded, and on its way to its minimum. */
export function startingMachine(unit: Generator, data: PlantData, voltage: Complex, slip: number): Machine {
  const machine = restingMachine({ ...unit, pMw: 0, qMvar: 0 }, data, voltage, slip);
  const target = Math.max(0, unit.minMw ?? 0) / data.ratingMva;
  const referencePu = unit.vmPu + Math.hypot(unit.vmPu, MACHINE.reactancePu * target) / REGULATOR.gain;
  return { ...machine, duty: 'running-up', target, referencePu };
}

export const isRunDown = ({ duty, pMw, data }: Machine): boolean =>
  duty === 'running-down' && pMw < UNLOADED * data.ratingMva;

function rampSetPoint(machine: Machine): void {
  const { turbine, data, duty } = machine;
  if (duty === 'running-down') {
    turbine.setPoint -= RUN_DOWN_SPEED_UP * data.rampPerS;
    return;
  }
  const gap = machine.target - turbine.setPoint;
  turbine.setPoint += clamp(gap, -data.rampPerS, data.rampPerS);
  if (Math.abs(gap) <= data.rampPerS) machine.duty = 'running';
}

/** Trims the voltage reference while the unit is past a reactive limit, and gives the trim back when it has room. */
function limitExcitation(machine: Machine, { minMvar = -Infinity, maxMvar = Infinity }: Generator): void {
  const { qMvar, allowanceMvar, limiterPu, data } = machine;
  const trimmed = (limitMvar: number) => limiterPu + (LIMITER.gain * (limitMvar - qMvar)) / data.ratingMva;
  const trim = clamp(0, trimmed(minMvar - allowanceMvar), trimmed(maxMvar + allowanceMvar));
  machine.limiterPu = clamp(trim, -LIMITER.reachPu, LIMITER.reachPu);
}

export function operateForOneSecond(machine: Machine, unit: Generator): void {
  rampSetPoint(machine);
  limitExcitation(machine, unit);
  const { boiler, inlet } = machine.turbine;
  if (boiler) fireForOneSecond(boiler, inlet.output, machine.slip);
}
