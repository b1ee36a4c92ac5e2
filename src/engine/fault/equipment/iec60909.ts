// The impedance correction factors of IEC 60909-0, and its peak current by the equivalent frequency (method c).
import { InputError, quoted } from '../../errors';
import { Complex } from '../../linear/complex';
import { requireElement } from '../../network/elements';
import type { Generator } from '../../network/network';
import { POSITIVE } from '../components';
import { DEFAULTS } from './assumptions';
import { baseKvOf, ratedPu } from './basis';
import { positiveImpedance, ratioOf, zeroImpedance } from './branches';
import { subtransientImpedance } from './devices';
import type { Conditions, Device, Equipment } from './equipment';

/** 20 Hz of 50, or 24 Hz of 60. */
const FREQUENCY_SHARE = 0.4;

/** A branch's own impedances, before any neutral is added. */
interface Leakage {
  positive: Complex;
  zero: Complex;
}

const scaled = ({ positive, zero }: Leakage, factor: number) => ({
  positive: positive.scaled(factor),
  zero: zero.scaled(factor),
});

export class Corrections {
  /** The factor of each generator, and the corrected impedances of each branch. */
  readonly machines: number[];
  readonly leakages: Leakage[];
  private readonly inUnits = new Set<number>();

  constructor(private readonly conditions: Conditions) {
    const { basis, network } = conditions;
    const nameplate = network.branches.map((_, k) => ({
      positive: positiveImpedance(conditions, k),
      zero: zeroImpedance(conditions, k),
    }));
    this.leakages = [...nameplate];
    this.machines = network.generators.map((unit, k) =>
      basis.roles[k] === 'machine' && unit.kind !== 'equivalent' ? this.machineFactor(unit, nameplate) : 1,
    );
    const legsOf = new Map<string, number[]>();
    network.branches.forEach(({ transformer }, k) => {
      const group = transformer?.group;
      if (group !== undefined) legsOf.set(group, [...(legsOf.get(group) ?? []), k]);
      else if (basis.windings[k] && !this.inUnits.has(k))
        this.leakages[k] = scaled(nameplate[k], this.transformerFactor([k], nameplate[k].positive));
    });
    for (const legs of legsOf.values()) if (legs.length === 3) this.correctStar(legs);
  }

  /** x_T, on the pair's own base or else the smaller winding's rating; none without either. */
  private ownReactance(branches: number[], impedance: Complex): number | undefined {
    const { network, assumptions } = this.conditions;
    const windings = branches.map((k) => network.branches[k]);
    const [{ id, to, sequence }] = windings;
    const ratings = windings.map(({ transformer, ratingMva }) => transformer?.ratedMva ?? ratingMva ?? 0);
    const mva = sequence?.pairMva ?? Math.min(...ratings);
    if (mva === 0) assumptions.note('transformerRating', id);
    const voltagePu = ratedPu(network, to, sequence?.toWinding?.ratedKv);
    return mva > 0 ? Math.abs(impedance.im * mva) / network.baseMva / voltagePu ** 2 : undefined;
  }

  /** K_T = 0.95·c / (1 + 0.6·x_T) */
  private transformerFactor(branches: number[], impedance: Complex): number {
    const reactance = this.ownReactance(branches, impedance);
    return reactance === undefined ? 1 : (0.95 * this.conditions.basis.voltageFactor) / (1 + 0.6 * reactance);
  }

  /** K_T applies to each pair of windings, so the legs go to pairs and back. */
  private correctStar(legs: number[]): void {
    const pairs = legs.map((leg, k) => {
      const next = legs[(k + 1) % 3];
      const [one, other] = [this.leakages[leg], this.leakages[next]];
      const pair = { positive: one.positive.plus(other.positive), zero: one.zero.plus(other.zero) };
      return scaled(pair, this.transformerFactor([leg, next], pair.positive));
    });
    const half = (k: number, part: keyof Leakage) =>
      pairs[k][part]
        .plus(pairs[(k + 2) % 3][part])
        .minus(pairs[(k + 1) % 3][part])
        .scaled(0.5);
    legs.forEach((leg, k) => (this.leakages[leg] = { positive: half(k, 'positive'), zero: half(k, 'zero') }));
  }

  /**
   * K_G = Un/(UrG·(1 + pG)) · c/(1 + x″d·sin φ). For a unit, with tr the transformer's rated ratio in per unit,
   * K_SO = K_G/tr; or with a tap changer, K_S = (Un/(UrG·tr))² · c/(1 + |x″d − x_T|·sin φ).
   */
  private machineFactor(unit: Generator, nameplate: Leakage[]): number {
    const { basis, network, assumptions } = this.conditions;
    const { ratedKv, ratedPowerFactor, voltageRangePct = 0, unitTransformer } = unit.sequence ?? {};
    if (ratedPowerFactor === undefined) assumptions.note('powerFactor', unit.id);
    const sine = Math.sqrt(1 - (ratedPowerFactor ?? DEFAULTS.ratedPowerFactor) ** 2);
    const reactance = subtransientImpedance(this.conditions, unit).im;
    const voltagePu = ratedPu(network, unit.bus, ratedKv);
    const alone = basis.voltageFactor / (1 + reactance * sine) / (voltagePu * (1 + voltageRangePct / 100));
    if (unitTransformer === undefined) return alone;

    const { index, stepUp } = this.unitTransformer(unit, unitTransformer);
    const difference = Math.abs(reactance - (this.ownReactance([index], nameplate[index].positive) ?? reactance));
    const factor = network.branches[index].transformer?.tapChanger
      ? basis.voltageFactor / (1 + difference * sine) / (voltagePu * stepUp) ** 2
      : alone / stepUp;
    this.leakages[index] = scaled(nameplate[index], factor);
    this.inUnits.add(index);
    assumptions.note('insideUnit', unit.bus);
    return factor;
  }

  private unitTransformer(unit: Generator, id: string): { index: number; stepUp: number } {
    const { network, basis } = this.conditions;
    const { index } = requireElement(network, id, ['branches']);
    const { from, to, transformer } = network.branches[index];
    const [isAtFrom, isAtTo] = [from, to].map((bus) => baseKvOf(network, bus) === baseKvOf(network, unit.bus));
    if (!basis.windings[index] || transformer?.group !== undefined || !(isAtFrom || isAtTo)) {
      throw new InputError(
        `${quoted(id)} is no two-winding transformer at the voltage of generator ${quoted(unit.id)}.`,
      );
    }
    const ratio = ratioOf(this.conditions, index);
    return { index, stepUp: isAtTo && from !== unit.bus ? ratio : 1 / ratio };
  }
}

/** The fictitious resistance R_Gf over X″d, which stands for the decay of the current in its first half cycle. */
export function peakROverX({ network }: Conditions, unit: Generator): number | undefined {
  if (unit.kind === 'equivalent') return undefined;
  const kv = unit.sequence?.ratedKv ?? baseKvOf(network, unit.bus);
  if (kv > 0 && kv <= 1) return 0.15;
  return (unit.mvaBase ?? network.baseMva) >= 100 ? 0.05 : 0.07;
}

const slowed = ({ re, im }: Complex) => new Complex(re, FREQUENCY_SHARE * im);

function slowedDevice(device: Device): Device {
  const admittance = device.admittances[POSITIVE];
  if (admittance.absSquared === 0) return device;
  const { re, im } = admittance.inverse();
  const impedance = new Complex(device.peakROverX === undefined ? re : device.peakROverX * im, im);
  return { ...device, admittances: device.admittances.with(POSITIVE, slowed(impedance).inverse()) };
}

/** The positive sequence at the equivalent frequency. A series capacitor's reactance grows as the others fall. */
export function atEquivalentFrequency(equipment: Equipment, isLine: (branch: number) => boolean): Equipment {
  const positive = (k: number) => {
    const pi = equipment.positive(k);
    const { series } = pi;
    if (!series) return pi;
    const isCapacitor = series.im < 0 && isLine(k);
    return { ...pi, series: isCapacitor ? new Complex(series.re, series.im / FREQUENCY_SHARE) : slowed(series) };
  };
  return { ...equipment, positive, devices: equipment.devices.map(slowedDevice) };
}

/** κ = 1.02 + 0.98·e^(−3R/X), from the impedance at the equivalent frequency. */
export function peakFactor({ re, im }: Complex): number {
  const rOverX = re > 0 ? (FREQUENCY_SHARE * re) / Math.abs(im) : 0;
  return 1.02 + 0.98 * Math.exp(-3 * rOverX);
}
