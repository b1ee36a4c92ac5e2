// Governors and turbines. Powers are in per unit of the unit's rating, and slip is (ω - ω0)/ω0.
import { clamp } from '../../stability/blocks/limits';
import { type Boiler, extraFlow, restingBoiler } from './boiler';
import { follow, type Lag, restingLag, type Step } from './lag';
import type { PlantData } from './plant-data';

const VALVE_S = 0.3;
const STEAM = { chestS: 0.3, crossoverS: 0.2, high: 0.3, intermediate: 0.4, low: 0.3 };
const GAS_S = 1;

export interface Turbine {
  setPoint: number;
  valve: Lag;
  /** The steam chest, the combustor or the water column. */
  inlet: Lag;
  reheater: Lag;
  crossover: Lag;
  dashpot: Lag;
  boiler?: Boiler;
}

/** Giving `power` steadily at a slip. */
export function restingTurbine(data: PlantData, power: number, slip: number): Turbine {
  return {
    setPoint: power + data.governorGain * slip,
    valve: restingLag(power),
    inlet: restingLag(power),
    reheater: restingLag(power),
    crossover: restingLag(power),
    dashpot: restingLag(slip),
    boiler: data.hasBoiler && power >= 0 ? restingBoiler(power) : undefined,
  };
}

function valveOpening(turbine: Turbine, data: PlantData, slip: number, step: Step): number {
  const order = clamp(turbine.setPoint - data.governorGain * slip, data.minValve, data.maxValve);
  return follow(turbine.valve, order, VALVE_S, step);
}

function steamPower(turbine: Turbine, data: PlantData, slip: number, step: Step): number {
  const flow = Math.max(data.minValve, valveOpening(turbine, data, slip, step) + extraFlow(turbine.boiler));
  const high = follow(turbine.inlet, flow, STEAM.chestS, step);
  const intermediate = follow(turbine.reheater, high, data.reheatS, step);
  const low = follow(turbine.crossover, intermediate, STEAM.crossoverS, step);
  return STEAM.high * high + STEAM.intermediate * intermediate + STEAM.low * low;
}

/**
 * The water gives (1 - s·Tw)/(1 + s·Tw/2) = 3/(1 + s·Tw/2) - 2. A hydro island would hunt on its permanent droop
 * alone, so the governor sees the slip through (1 + s·TR)/(1 + s·TR·RT/R).
 */
function hydroPower(turbine: Turbine, data: PlantData, slip: number, step: Step): number {
  const settled = follow(turbine.dashpot, slip, data.resetS / data.promptShare, step);
  const gate = valveOpening(turbine, data, settled + data.promptShare * (slip - settled), step);
  return 3 * follow(turbine.inlet, gate, data.waterS / 2, step) - 2 * gate;
}

/** At the end of a step that ends at this slip. */
export function shaftPower(turbine: Turbine, data: PlantData, slip: number, step: Step): number {
  if (data.turbine === 'steam') return steamPower(turbine, data, slip, step);
  if (data.turbine === 'hydro') return hydroPower(turbine, data, slip, step);
  return follow(turbine.inlet, valveOpening(turbine, data, slip, step), GAS_S, step);
}
