// What the simulator needs to know of a unit: from its dynamic models where it has them, and otherwise typical.
import type { Generator } from '../../network/network';
import { likelyRatingMva } from '../../stability/system/typical-data';

export const MACHINE = { resistancePu: 0.0025, reactancePu: 0.8, dampingPuPerRadS: 0.2 };
export const REGULATOR = { gain: 10, fieldS: 5, ceilingPu: 6 };
const TYPICAL = { inertiaS: 4, droop: 0.05, reheatS: 7, waterS: 1, temporaryDroop: 0.4, resetS: 5, rampPerMin: 0.05 };
/** Case files write this, or more, for "no limit". */
const UNLIMITED = 9999;

/** In per unit of `ratingMva`. */
export interface PlantData {
  ratingMva: number;
  inertiaS: number;
  turbine: 'steam' | 'gas' | 'hydro';
  hasBoiler: boolean;
  /** 1 / droop */
  governorGain: number;
  minValve: number;
  maxValve: number;
  rampPerS: number;
  reheatS: number;
  waterS: number;
  /** The permanent droop over the temporary one. */
  promptShare: number;
  resetS: number;
}

/** Wind and solar farms inject a power; all else swings. */
export const hasRotor = ({ kind }: Generator): boolean => kind !== 'wind' && kind !== 'solar';

/** No machine is smaller than what it gives, or may be asked to give. */
function ratingOf(unit: Generator, baseMva: number): number {
  const ranges = [unit.minMw, unit.minMvar, unit.maxMvar].map((limit = 0) => Math.abs(limit));
  const stated = ranges.filter((limit) => limit < UNLIMITED);
  return Math.max(likelyRatingMva(unit, baseMva), Math.hypot(unit.pMw, unit.qMvar), ...stated);
}

export function valveLimits({ minMw = 0, maxMw = UNLIMITED }: Generator, ratingMva: number) {
  const highestMw = maxMw < UNLIMITED ? maxMw : 1.2 * ratingMva;
  return { minValve: Math.max(-1, Math.min(0, minMw / ratingMva)), maxValve: highestMw / ratingMva };
}

function turbineOf({ kind, dynamics }: Generator): PlantData['turbine'] {
  if (kind === 'hydro' || dynamics?.governor?.model === 'HYGOV') return 'hydro';
  return kind === 'gas' || kind === 'battery' ? 'gas' : 'steam';
}

function statedParameters({ dynamics }: Generator): Partial<Record<string, number>> {
  const { model, parameters = {} } = dynamics?.governor ?? {};
  const stated = {
    ...parameters,
    H: dynamics?.machine?.parameters.H ?? 0,
    ...(model === 'TGOV1' && { TRH: parameters.T3 }),
    ...(model === 'IEEEG1' && { TRH: parameters.T5, R: 1 / parameters.K }),
  };
  return Object.fromEntries(Object.entries(stated).filter(([, value]) => value > 0 && value < Infinity));
}

/** `unit` is at its starting output. */
export function plantDataOf(unit: Generator, baseMva: number): PlantData {
  const ratingMva = ratingOf(unit, baseMva);
  const toRating = (unit.mvaBase ?? baseMva) / ratingMva;
  const { H, R, TRH, TW, RT, TR } = statedParameters(unit);
  const { minValve, maxValve } = valveLimits(unit, ratingMva);
  const turbine = turbineOf(unit);
  const governorGain = R === undefined ? 1 / TYPICAL.droop : toRating / R;
  return {
    ratingMva,
    inertiaS: H === undefined ? TYPICAL.inertiaS : H * toRating,
    turbine,
    hasBoiler: turbine === 'steam' && (unit.kind ?? 'steam') === 'steam',
    governorGain: unit.kind === 'condenser' ? 0 : governorGain,
    minValve: Math.min(minValve, unit.pMw / ratingMva),
    maxValve: Math.max(maxValve, unit.pMw / ratingMva),
    rampPerS: (unit.rampMwPerMin ? unit.rampMwPerMin / ratingMva : TYPICAL.rampPerMin) / 60,
    reheatS: TRH ?? TYPICAL.reheatS,
    waterS: TW ?? TYPICAL.waterS,
    promptShare: Math.min(1, (R ?? TYPICAL.droop) / (RT ?? TYPICAL.temporaryDroop)),
    resetS: TR ?? TYPICAL.resetS,
  };
}
