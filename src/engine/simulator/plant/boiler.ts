// A drum boiler that follows its turbine. It is slow, so it is integrated apart, a second at a time.
import { clamp } from '../../stability/blocks/limits';
import { follow, type Lag, restingLag } from './lag';

const DRUM_S = 200;
const FUEL = { delayS: 60, lagS: 25 };
const CONTROL = { gain: 0.02, firstLeadS: 70, secondLeadS: 90, filterS: 7, byFrequency: 0.5 };
const STEAM_BY_PRESSURE = 0.89;
const PIPE_DROP = 0.095;
const MOST_FIRING = 1.2;
const SECOND = { lengthS: 1, isFinal: true };

/** Pressures and flows are changes since the start, in per unit. */
export interface Boiler {
  startFlow: number;
  drumPressure: number;
  throttlePressure: number;
  integral: number;
  filter: Lag;
  /** The firing of each of the last seconds, the oldest first. */
  fuel: number[];
  steam: Lag;
}

export function restingBoiler(startFlow: number): Boiler {
  const fuel = new Array<number>(FUEL.delayS).fill(0);
  const [filter, steam] = [restingLag(0), restingLag(0)];
  return { startFlow, drumPressure: 0, throttlePressure: 0, integral: 0, filter, fuel, steam };
}

/** What the throttle pressure adds to the flow through the valves. */
export const extraFlow = (boiler: Boiler | undefined): number => STEAM_BY_PRESSURE * (boiler?.throttlePressure ?? 0);

/** Kc (1 + s·TA)(1 + s·TB) / (s (1 + s·TA/10)), on the fall in pressure. */
function firingOf(boiler: Boiler, slip: number): number {
  const { gain, firstLeadS, secondLeadS, filterS, byFrequency } = CONTROL;
  const error = -boiler.throttlePressure;
  const filtered = follow(boiler.filter, error, filterS, SECOND);
  const led = filtered + (firstLeadS / filterS) * (error - filtered);
  const withinRange = (firing: number) => clamp(firing, -boiler.startFlow, MOST_FIRING - boiler.startFlow);
  boiler.integral = withinRange(boiler.integral + gain * led);
  return withinRange(boiler.integral + gain * secondLeadS * led - byFrequency * slip);
}

export function fireForOneSecond(boiler: Boiler, flow: number, slip: number): void {
  boiler.fuel.push(firingOf(boiler, slip));
  const steam = follow(boiler.steam, boiler.fuel.shift() ?? 0, FUEL.lagS, SECOND);
  const drawn = flow - boiler.startFlow;
  boiler.drumPressure += (steam - drawn) / DRUM_S;
  boiler.throttlePressure = boiler.drumPressure - PIPE_DROP * drawn;
}
