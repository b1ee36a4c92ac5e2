// What a unit with no dynamic data is taken to be.
import type { DynamicModel } from '../../network/dynamic-data';
import { type Generator, isInverter } from '../../network/network';

export const TYPICAL_TRANSIENT_PU = 0.3;

const INERTIA_S: Partial<Record<NonNullable<Generator['kind']>, number>> = { hydro: 3, gas: 5, condenser: 1.5 };
const USUAL_INERTIA_S = 4;
/** Stands for the damper windings, which a classical machine lacks. */
const CLASSICAL_DAMPING = 2;
/** Case files write this, or more, for "no limit". */
const UNLIMITED_MW = 9999;

const ROUND_ROTOR = {
  ...{ XD: 1.8, XQ: 1.7, XD1: TYPICAL_TRANSIENT_PU, XQ1: 0.55, XD2: 0.22, XL: 0.15 },
  ...{ TDO1: 6, TDO2: 0.04, TQO1: 0.6, TQO2: 0.06, D: 0, S10: 0, S12: 0 },
};

/** A unit with an exciter needs a field winding; any other synchronous unit is classical. */
export function typicalMachine(generator: Generator): DynamicModel {
  if (isInverter(generator)) return { model: 'INVERTER', parameters: {} };
  const H = (generator.kind && INERTIA_S[generator.kind]) ?? USUAL_INERTIA_S;
  if (generator.dynamics?.exciter) return { model: 'GENROU', parameters: { ...ROUND_ROTOR, H } };
  return { model: 'GENCLS', parameters: { H, D: CLASSICAL_DAMPING } };
}

/** Many cases leave every unit's base at the system's, so the MW limit counts too. */
export function likelyRatingMva({ mvaBase, maxMw = 0 }: Generator, baseMva: number): number {
  return Math.max(mvaBase ?? baseMva, maxMw < UNLIMITED_MW ? maxMw : 0);
}
