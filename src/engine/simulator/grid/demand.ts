// Powers that follow voltage and frequency: loads, and with their signs turned, wind, solar and DC terminals.
import { Complex } from '../../linear/complex';
import type { Zip } from '../../network/control-data';
import type { SimulatorOptions } from '../options';
import type { Linearisation } from './linearisation';

export type LoadLaw = Omit<SimulatorOptions['loads'], 'driftPct' | 'wanderPct'>;
type Terms = LoadLaw['active'];

export function constantPower({ impedanceBelowPu }: LoadLaw): LoadLaw {
  const terms = [{ share: 1, exponent: 0 }];
  return { active: terms, reactive: terms, activeByFrequency: 0, reactiveByFrequency: 0, impedanceBelowPu };
}

export function zipLaw(usual: LoadLaw, zip: Zip): LoadLaw {
  const terms = (current: number, impedance: number) =>
    [1 - current - impedance, current, impedance].map((share, exponent) => ({ share, exponent }));
  return { ...usual, active: terms(zip.pCurrent, zip.pImpedance), reactive: terms(zip.qCurrent, zip.qImpedance) };
}

/** Σ share·ratio^n */
function level(terms: Terms, ratio: number): number {
  let sum = 0;
  for (const { share, exponent } of terms) sum += share * ratio ** exponent;
  return sum;
}

/** V³ times the derivative of level/V² by V. */
function admittanceSlope(terms: Terms, ratio: number): number {
  let sum = 0;
  for (const { share, exponent } of terms) sum += share * (exponent - 2) * ratio ** exponent;
  return sum;
}

export class Demand {
  /** In per unit, at `referencePu` and the nominal frequency. */
  power = Complex.ZERO;

  constructor(
    readonly bus: number,
    private readonly law: LoadLaw,
    private readonly referencePu = 1,
  ) {}

  drawn(vmPu: number, slip: number): Complex {
    const { law, power } = this;
    const held = this.heldVoltage(vmPu);
    const ratio = held / this.referencePu;
    return new Complex(
      power.re * level(law.active, ratio) * (1 + law.activeByFrequency * slip),
      power.im * level(law.reactive, ratio) * (1 + law.reactiveByFrequency * slip),
    ).scaled((vmPu / held) ** 2);
  }

  /** I = (g + jb)·V, with g = P/|V|² and b = -Q/|V|². */
  stamp(system: Linearisation, re: number, im: number, slip: number): void {
    const { bus, law, power } = this;
    const vmPu = Math.sqrt(re * re + im * im);
    const held = this.heldVoltage(vmPu);
    const ratio = held / this.referencePu;
    const squared = held * held;
    const gNominal = (power.re * level(law.active, ratio)) / squared;
    const bNominal = (-power.im * level(law.reactive, ratio)) / squared;
    const [gBySlip, bBySlip] = [gNominal * law.activeByFrequency, bNominal * law.reactiveByFrequency];
    const [g, b] = [gNominal + slip * gBySlip, bNominal + slip * bBySlip];
    system.draw(bus, g * re - b * im, g * im + b * re);
    system.drawBySlip(bus, gBySlip * re - bBySlip * im, gBySlip * im + bBySlip * re);
    system.addAdmittance(bus, g, b);
    if (vmPu < held) return;

    const gSlope = power.re * admittanceSlope(law.active, ratio) * (1 + law.activeByFrequency * slip);
    const bSlope = -power.im * admittanceSlope(law.reactive, ratio) * (1 + law.reactiveByFrequency * slip);
    const fourth = squared * squared;
    system.addProduct(bus, gSlope * re - bSlope * im, gSlope * im + bSlope * re, re / fourth, im / fourth);
  }

  /** Below the threshold it keeps the admittance that it had there. */
  private heldVoltage(vmPu: number): number {
    return Math.max(vmPu, this.law.impedanceBelowPu * this.referencePu);
  }
}
