// Machines, inverters, motors, loads and shunts as admittances and injected currents.
import { Complex, RADIANS_PER_DEGREE } from '../../linear/complex';
import { loadAt } from '../../network/demand';
import type { Generator, Load, Shunt } from '../../network/network';
import type { ShuntSequence } from '../../network/sequence-data';
import { OFF } from '../../network/topology';
import { NOTHING } from '../components';
import { DEFAULTS } from './assumptions';
import { busIndex, ratedPu } from './basis';
import { type Conditions, type Device, impedanceOf, isAtRest } from './equipment';
import { type Inverter, formingAdmittance } from './inverter';

/** Case files write this, or more, for "no limit". */
const UNLIMITED_MW = 9999;
/** No machine runs this far above its MVA base, so such a base is a stand-in. */
const OVERLOAD = 1.2;

export const IDLE: Device = { admittances: NOTHING, injection: Complex.ZERO };

function voltageAt({ basis, network }: Conditions, bus: string): Complex {
  if (basis.prefault !== 'solved') return new Complex(basis.voltageFactor, 0);
  const { vmPu, vaDeg } = network.buses[busIndex(network, bus)];
  return Complex.polar(vmPu, vaDeg * RADIANS_PER_DEGREE);
}

/** The current that carries MW + j·Mvar before the fault. */
function currentOf({ basis, network }: Conditions, mva: Complex, voltage: Complex): Complex {
  if (basis.prefault !== 'solved') return Complex.ZERO;
  return mva.over(voltage.scaled(network.baseMva)).conjugate();
}

/** The Norton current with which a source behind an admittance gives its former current at its former voltage. */
function nortonCurrent(conditions: Conditions, admittance: Complex, bus: string, givenMva: Complex): Complex {
  if (isAtRest(conditions.basis)) return Complex.ZERO;
  const voltage = voltageAt(conditions, bus);
  return admittance.times(voltage).plus(currentOf(conditions, givenMva, voltage));
}

const givenImpedance = (given?: { rPu: number; xPu: number }) =>
  given && (given.rPu !== 0 || given.xPu !== 0) ? impedanceOf(given) : undefined;

/** On the machine's own base. */
export function subtransientImpedance({ assumptions }: Conditions, unit: Generator): Complex {
  const given = givenImpedance(unit.sequence?.positive) ?? givenImpedance(unit.sourceImpedance);
  if (!given) assumptions.note('machine', unit.id);
  return given ?? new Complex(0, DEFAULTS.machineXPu);
}

/** Turns an admittance on a unit's own base into one on the system's. */
function systemBaseFactor({ network }: Conditions, { mvaBase, bus, sequence }: Generator): number {
  return (mvaBase ?? network.baseMva) / network.baseMva / ratedPu(network, bus, sequence?.ratedKv) ** 2;
}

/** The correction of IEC 60909 multiplies a machine's own impedances, and not that of its neutral. */
function earthAdmittance({ assumptions }: Conditions, unit: Generator, positive: Complex, correction: number): Complex {
  const { id, sequence } = unit;
  if (sequence && !sequence.earthing) return Complex.ZERO;
  const zero = givenImpedance(sequence?.zero);
  if (!sequence) assumptions.note('machineEarthing', id);
  if (!zero) assumptions.note('machineZero', id);
  const neutral = sequence?.earthing ? impedanceOf(sequence.earthing).scaled(3) : Complex.ZERO;
  return (zero ?? positive).scaled(correction).plus(neutral).inverse();
}

export function machineDevice(conditions: Conditions, unit: Generator, correction = 1): Device {
  const positive = subtransientImpedance(conditions, unit);
  const negative = givenImpedance(unit.sequence?.negative);
  if (!negative) conditions.assumptions.note('machineNegative', unit.id);
  const isOverBase = unit.pMw > OVERLOAD * (unit.mvaBase ?? conditions.network.baseMva);
  if (isOverBase && unit.kind !== 'equivalent') conditions.assumptions.note('machineBase', unit.id);
  const factor = systemBaseFactor(conditions, unit);
  const admittance = positive.inverse().scaled(factor / correction);
  return {
    admittances: [
      earthAdmittance(conditions, unit, positive, correction).scaled(factor),
      admittance,
      negative?.inverse().scaled(factor / correction) ?? admittance,
    ],
    injection: nortonCurrent(conditions, admittance, unit.bus, new Complex(unit.pMw, unit.qMvar)),
  };
}

/** 0 where the case gives none. */
const capacityMw = ({ maxMw = 0 }: Generator): number => (maxMw > 0 && maxMw < UNLIMITED_MW ? maxMw : 0);

/** With no `mvaBase`, a unit is rated for its greatest output. */
function ratedMva(unit: Generator, baseMva: number): number {
  return unit.mvaBase ?? (Math.max(capacityMw(unit), Math.hypot(unit.pMw, unit.qMvar)) || baseMva);
}

/** With no limit of its own, a unit is rated for its MVA, or for what it is giving if that is more. */
export const ratedMw = (unit: Generator, baseMva: number): number =>
  capacityMw(unit) || Math.max(ratedMva(unit, baseMva), unit.pMw);

export function inverterOf(conditions: Conditions, device: number): Inverter {
  const { network, assumptions } = conditions;
  const unit = network.generators[device];
  const { currentLimitPu, ratedKv } = unit.sequence ?? {};
  if (currentLimitPu === undefined) assumptions.note('currentLimit', unit.id);
  const ratedCurrent = ratedMva(unit, network.baseMva) / network.baseMva / ratedPu(network, unit.bus, ratedKv);
  const voltage = voltageAt(conditions, unit.bus);
  const current = currentOf(conditions, new Complex(unit.pMw, unit.qMvar), voltage);
  const limitPu = Math.max((currentLimitPu ?? DEFAULTS.currentLimitPu) * ratedCurrent, current.abs);
  return { device, limitPu, voltage, current };
}

/** An inverter passes the other sequences only where its data give them a path. */
export function inverterDevice(conditions: Conditions, inverter: Inverter, isForming: boolean): Device {
  const unit = conditions.network.generators[inverter.device];
  const factor = systemBaseFactor(conditions, unit);
  const own = givenImpedance(unit.sequence?.zero);
  const zero = own ? earthAdmittance(conditions, unit, own, 1).scaled(factor) : Complex.ZERO;
  const positive = isForming ? formingAdmittance(inverter) : Complex.ZERO;
  const negative = givenImpedance(unit.sequence?.negative)?.inverse().scaled(factor) ?? positive;
  const injection = nortonCurrent(conditions, positive, unit.bus, new Complex(unit.pMw, unit.qMvar));
  return { admittances: [zero, positive, negative], injection };
}

const perUnit = ({ network }: Conditions, gMw: number, bMvar: number) =>
  new Complex(gMw / network.baseMva, bMvar / network.baseMva);

function motorAdmittance({ network }: Conditions, bus: string, motor: NonNullable<ShuntSequence['motor']>): Complex {
  const magnitude = (motor.lockedRotorCurrentPu * motor.ratedMva) / network.baseMva;
  return Complex.polar(magnitude / ratedPu(network, bus, motor.ratedKv) ** 2, -Math.atan2(1, motor.rOverX));
}

/** A load is the admittance that draws its power. A negative one is hidden generation, and holds its current. */
export function loadDevice(conditions: Conditions, load: Load, k: number): Device {
  const { prefault, grid } = conditions.basis;
  const { sequence, bus } = load;
  if (grid.loadBus[k] === OFF || (prefault !== 'solved' && !sequence)) return IDLE;
  const zero = sequence ? perUnit(conditions, sequence.zeroGMw, sequence.zeroBMvar) : Complex.ZERO;
  const voltage = voltageAt(conditions, bus);
  const drawnMva = prefault === 'solved' ? loadAt(load, voltage.abs) : Complex.ZERO;
  if (sequence?.motor && prefault !== 'flat') {
    const motor = motorAdmittance(conditions, bus, sequence.motor);
    return { admittances: [zero, motor, motor], injection: nortonCurrent(conditions, motor, bus, drawnMva.scaled(-1)) };
  }
  const current = currentOf(conditions, drawnMva, voltage);
  const positive = drawnMva.re < 0 ? Complex.ZERO : current.over(voltage);
  const given = prefault === 'solved' ? sequence?.negative : undefined;
  return {
    admittances: [zero, positive, given ? perUnit(conditions, given.gMw, given.bMvar) : positive],
    injection: drawnMva.re < 0 ? current.scaled(-1) : Complex.ZERO,
  };
}

/** The zero-sequence Mvar of the steps that are switched on. */
function zeroOfSteps({ bMvar, switched, sequence }: Shunt): number {
  let [left, total] = [bMvar, 0];
  switched?.blocks.forEach(({ steps, mvar }, block) => {
    const on = mvar === 0 ? 0 : Math.min(steps, Math.max(0, left / mvar));
    left -= on * mvar;
    total += on * (sequence?.zeroStepMvar?.at(block) ?? 0);
  });
  return total;
}

export function shuntDevice(conditions: Conditions, shunt: Shunt): Device {
  const { sequence } = shunt;
  if (isAtRest(conditions.basis) && !sequence) return IDLE;
  const own = isAtRest(conditions.basis) ? Complex.ZERO : perUnit(conditions, shunt.gMw, shunt.bMvar);
  const zero = sequence ? perUnit(conditions, sequence.zeroGMw, sequence.zeroBMvar + zeroOfSteps(shunt)) : Complex.ZERO;
  return { admittances: [zero, own, own], injection: Complex.ZERO };
}

/** A converter holds its current. */
export function converterDevices(conditions: Conditions): Device[] {
  const { dcLines } = conditions.network;
  const converter = (k: number, bus: string, pMw: number, qMvar: number): Device =>
    conditions.basis.grid.dcLineFrom[k] === OFF
      ? IDLE
      : { ...IDLE, injection: currentOf(conditions, new Complex(-pMw, -qMvar), voltageAt(conditions, bus)) };
  return [
    ...dcLines.map((line, k) => converter(k, line.from, line.pFromMw, line.qFromMvar)),
    ...dcLines.map((line, k) => converter(k, line.to, line.pToMw, line.qToMvar)),
  ];
}
