// Lines and transformers in the positive and the zero sequence.
import { Complex, RADIANS_PER_DEGREE } from '../../linear/complex';
import { seriesImpedance } from '../../network/admittance';
import type { Branch } from '../../network/network';
import type { Winding } from '../../network/sequence-data';
import { OFF, isJumper } from '../../network/topology';
import { DEFAULTS } from './assumptions';
import { ratedPu } from './basis';
import { type Conditions, type Pi, impedanceOf, isAtRest } from './equipment';
import type { Windings } from './windings';

const LEAST_IMPEDANCE = new Complex(0, 1e-6);

const nonZero = (impedance: Complex) => (impedance.absSquared === 0 ? LEAST_IMPEDANCE : impedance);
const admittanceOf = (shunt: Branch['fromShunt']) => (shunt ? new Complex(shunt.gPu, shunt.bPu) : Complex.ZERO);
const withCharging = (shunt: Complex, bPu: number) => (bPu === 0 ? shunt : new Complex(shunt.re, shunt.im + bPu));

const isLive = ({ basis: { grid } }: Conditions, k: number) => grid.branchFrom[k] !== OFF || grid.branchTo[k] !== OFF;

export function positiveImpedance({ basis, network }: Conditions, k: number): Complex {
  const branch = network.branches[k];
  const isNominal = basis.prefault === 'flat' || !branch.transformer?.impedanceCorrection;
  return isNominal ? nonZero(impedanceOf(branch)) : seriesImpedance(branch);
}

export function zeroImpedance(conditions: Conditions, k: number): Complex {
  const { basis, network, assumptions } = conditions;
  const branch = network.branches[k];
  if (branch.sequence?.zero) return impedanceOf(branch.sequence.zero);
  const isLine = !basis.windings[k] && branch.xPu >= 0;
  if (isLive(conditions, k) && !isJumper(branch)) assumptions.note(isLine ? 'lineZero' : 'seriesZero', branch.id);
  return positiveImpedance(conditions, k).scaled(isLine ? DEFAULTS.lineZeroMultiple : 1);
}

/** IEC 60909 takes the nameplate's ratio, where the windings give it. */
export function ratioOf({ basis, network }: Conditions, k: number): number {
  const { ratio, from, to, sequence } = network.branches[k];
  if (basis.prefault === 'flat') return 1;
  const ratedKv = sequence?.fromWinding?.ratedKv;
  if (basis.prefault !== 'iec60909' || ratedKv === undefined) return ratio;
  return ratedPu(network, from, ratedKv) / ratedPu(network, to, sequence?.toWinding?.ratedKv);
}

export function positivePi(conditions: Conditions, k: number, positive: Complex): Pi {
  const { basis, network } = conditions;
  const branch = network.branches[k];
  const ratio = ratioOf(conditions, k);
  const shiftDeg = basis.prefault === 'solved' ? branch.shiftDeg : 0;
  const tap = ratio === 1 && shiftDeg === 0 ? Complex.ONE : Complex.polar(ratio, shiftDeg * RADIANS_PER_DEGREE);
  const series = isJumper(branch) ? undefined : positive;
  if (isAtRest(basis)) return { series, tap, fromShunt: Complex.ZERO, toShunt: Complex.ZERO };
  const fromShunt = withCharging(admittanceOf(branch.fromShunt), branch.bPu / 2 / ratio ** 2);
  return { series, tap, fromShunt, toShunt: withCharging(admittanceOf(branch.toShunt), branch.bPu / 2) };
}

function zeroCharging(conditions: Conditions, k: number): number {
  const { id, bPu, sequence } = conditions.network.branches[k];
  if (conditions.basis.prefault === 'flat') return 0;
  if (sequence?.zeroBPu !== undefined) return sequence.zeroBPu;
  if (bPu <= 0 || conditions.basis.windings[k]) return 0;
  if (isLive(conditions, k)) conditions.assumptions.note('zeroCharging', id);
  return DEFAULTS.zeroChargingShare * bPu;
}

/** A neutral carries the current of all three phases. */
const neutralOf = ({ earthing }: Winding) => (earthing ? impedanceOf(earthing).scaled(3) : Complex.ZERO);

/** Two earthed stars pass the zero sequence; an earthed star against a delta leads it to earth; all else blocks it. */
function throughWindings({ from, to, isReversed }: Windings, leakage: Complex, ratio: number, shunts: Pi): Pi {
  const tap = new Complex(isReversed ? -ratio : ratio, 0);
  const [isFromEarthed, isToEarthed] = [from.connection === 'earthed-star', to.connection === 'earthed-star'];
  const fromSide = isFromEarthed ? leakage.plus(neutralOf(from).scaled(1 / ratio ** 2)) : leakage;
  const path = nonZero(isToEarthed ? fromSide.plus(neutralOf(to)) : fromSide);
  let { fromShunt, toShunt } = shunts;
  if (isFromEarthed && to.connection === 'delta') fromShunt = fromShunt.plus(path.scaled(ratio ** 2).inverse());
  if (isToEarthed && from.connection === 'delta') toShunt = toShunt.plus(path.inverse());
  return { series: isFromEarthed && isToEarthed ? path : undefined, tap, fromShunt, toShunt };
}

export function zeroPi(conditions: Conditions, k: number, zero: Complex): Pi {
  const branch = conditions.network.branches[k];
  const charging = zeroCharging(conditions, k) / 2;
  const line = {
    series: isJumper(branch) ? undefined : nonZero(zero),
    tap: Complex.ONE,
    fromShunt: withCharging(admittanceOf(branch.sequence?.zeroFromShunt), charging),
    toShunt: withCharging(admittanceOf(branch.sequence?.zeroToShunt), charging),
  };
  const windings = conditions.basis.windings[k];
  return windings && line.series ? throughWindings(windings, zero, ratioOf(conditions, k), line) : line;
}
