// The machine's electrical equations over one step, in per unit, with every current flowing out.
// The stator has v = −R·i − pλ. The formulations differ only in which part of its flux is integrated on the rotor's
// axes, where it gives a speed voltage jωλ, and which in the phases:
//   dq0: all on the axes.   Phase domain: all in the phases.   Voltage behind reactance: L″·i in the phases.
import { Complex } from '../../linear/complex';
import { AxisMatrix, J } from './axes';
import { type AxisCircuit, axisCircuit } from './data-sheet';
import { type RotorState, RotorStep, type Rule, steadyRotor, subtransientMagnetising } from './rotor-axis';
import { Saturation, type Segment } from './saturation';
import type { MachineData } from './schema';

const MOST_ITERATIONS = 50;
const FLUX_TOLERANCE = 1e-10;

export type Formulation = 'dq0' | 'pd' | 'vbr';

/** The d axis's angle ahead of phase a, and its speed in per unit. */
export interface Motion {
  angle: number;
  speed: number;
}

export interface Electrical extends Motion {
  volts: Complex;
  amps: Complex;
  airGap: Complex;
  segment: Segment;
  d: RotorState;
  q: RotorState;
  /** The rate of the flux behind the subtransient inductance. */
  innerRate: Complex;
}

/** v = emf − impedance·i */
export interface Thevenin {
  emf: Complex;
  impedance: AxisMatrix;
}

export const torqueOf = ({ airGap, amps }: Electrical): number => airGap.re * amps.im - airGap.im * amps.re;

export class Windings {
  readonly d: AxisCircuit;
  readonly q: AxisCircuit;
  readonly saturation: Saturation;
  readonly subtransient: AxisMatrix;

  constructor(
    readonly data: MachineData,
    omega: number,
  ) {
    this.d = axisCircuit(data, 'd', omega);
    this.q = axisCircuit(data, 'q', omega);
    this.saturation = new Saturation(data);
    const [d, q] = [this.d, this.q].map((axis) => data.leakagePu + subtransientMagnetising(axis));
    this.subtransient = AxisMatrix.diagonal(d, q);
  }

  /** On the base that gives 1 pu of voltage on the air-gap line. */
  fieldCurrentOf(state: Electrical): number {
    return this.d.magnetising * state.d.amps[0];
  }

  statorFluxOf({ airGap, amps }: Electrical): Complex {
    return airGap.plus(amps.scaled(this.data.leakagePu));
  }

  innerFluxOf(state: Electrical): Complex {
    return this.statorFluxOf(state).minus(this.subtransient.of(state.amps));
  }

  /** From the terminals' voltage and current on axes that lie along phase a. */
  steadyState(fixedVolts: Complex, fixedAmps: Complex): Electrical {
    const { resistancePu, leakagePu } = this.data;
    const fixedAirGap = fixedVolts.plus(fixedAmps.scaled(resistancePu)).over(J).minus(fixedAmps.scaled(leakagePu));
    const quadrature = this.saturation.factorsAt(fixedAirGap).im * this.q.magnetising;
    const angle = -fixedAirGap.minus(fixedAmps.scaled(quadrature)).arg;
    const [volts, amps, airGap] = [fixedVolts, fixedAmps, fixedAirGap].map((x) => x.times(Complex.polar(1, angle)));
    const fieldAmps = airGap.re / (this.saturation.factorsAt(airGap).re * this.d.magnetising) - amps.re;
    const rotor = { d: steadyRotor(this.d, airGap.re, fieldAmps), q: steadyRotor(this.q, airGap.im, 0) };
    const segment = this.saturation.segmentAt(airGap);
    return { angle, speed: 1, volts, amps, airGap, segment, ...rotor, innerRate: Complex.ZERO };
  }
}

export class WindingStep {
  private readonly d: RotorStep;
  private readonly q: RotorStep;

  /** `fieldVoltage` is on the base of `fieldCurrentOf`. */
  constructor(
    private readonly windings: Windings,
    private readonly before: Electrical,
    private readonly rule: Rule,
    fieldVoltage: number,
  ) {
    const { d, q } = windings;
    this.d = new RotorStep(d, before.d, rule, (-fieldVoltage * d.windings[0].resistance) / d.magnetising);
    this.q = new RotorStep(q, before.q, rule, 0);
  }

  /** Given where the rotor will be, and the air-gap flux, which sets the direction of its saturation. */
  thevenin(formulation: Formulation, { angle, speed }: Motion, airGap: Complex): Thevenin {
    const { data, subtransient } = this.windings;
    const { inductance: magnetising, flux } = this.airGapLaw(this.before.segment, airGap);
    const inductance = magnetising.plus(AxisMatrix.diagonal(data.leakagePu), 1);
    const impedance = AxisMatrix.diagonal(data.resistancePu).plus(inductance, this.rule.gain);
    const emf = this.history(formulation, angle).minus(flux.scaled(this.rule.gain));
    if (formulation === 'pd') return { emf, impedance };
    const turning = formulation === 'dq0' ? inductance : inductance.plus(subtransient, -1);
    return { emf: emf.plus(flux.times(J).scaled(speed)), impedance: impedance.plus(turning, J.scaled(-speed)) };
  }

  /** The state at the step's end, with the saturation iterated until it agrees with the flux. */
  settle({ angle, speed }: Motion, volts: Complex, amps: Complex): Electrical {
    const { windings, before, rule } = this;
    let { airGap, segment } = before;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const [last, used] = [airGap, segment];
      const { inductance, flux } = this.airGapLaw(segment, airGap);
      airGap = inductance.of(amps).plus(flux);
      segment = windings.saturation.segmentAt(airGap);
      if (segment === used && (segment.knee === 0 || airGap.minus(last).abs < FLUX_TOLERANCE)) break;
    }
    const [d, q] = [this.d.stateAt(airGap.re), this.q.stateAt(airGap.im)];
    const state = { angle, speed, volts, amps, airGap, segment, d, q, innerRate: Complex.ZERO };
    const change = windings.innerFluxOf(state).minus(windings.innerFluxOf(before));
    state.innerRate = change.scaled(rule.gain).minus(before.innerRate.scaled(rule.memory));
    return state;
  }

  /** The state when the terminals' voltage is imposed. */
  driven(formulation: Formulation, motion: Motion, volts: Complex): Electrical {
    const { emf, impedance } = this.thevenin(formulation, motion, this.before.airGap);
    return this.settle(motion, volts, impedance.inverse().of(emf.minus(volts)));
  }

  private airGapLaw(segment: Segment, airGap: Complex): { inductance: AxisMatrix; flux: Complex } {
    const { slope, knee } = this.windings.saturation.linearised(segment, airGap);
    const [d, q] = [this.d.seenFromStator(slope.re, knee.re), this.q.seenFromStator(slope.im, knee.im)];
    return { inductance: AxisMatrix.diagonal(d.inductance, q.inductance), flux: new Complex(d.flux, q.flux) };
  }

  /** gain·λ^ + memory·pλ^ of both parts of the stator's flux. That of the phases stays put while the axes turn. */
  private history(formulation: Formulation, angle: number): Complex {
    const { windings, before, rule } = this;
    const flux = windings.statorFluxOf(before);
    const rate = before.volts.plus(before.amps.scaled(windings.data.resistancePu)).scaled(-1);
    const speedVolts = (part: Complex) => part.times(J).scaled(before.speed);
    const past = (part: Complex, itsRate: Complex) => part.scaled(rule.gain).plus(itsRate.scaled(rule.memory));
    if (formulation === 'dq0') return past(flux, rate.plus(speedVolts(flux)));
    const turn = Complex.polar(1, angle - before.angle);
    if (formulation === 'pd') return past(flux, rate).times(turn);
    const inner = windings.innerFluxOf(before);
    const inPhases = past(flux.minus(inner), rate.minus(before.innerRate).plus(speedVolts(inner)));
    return inPhases.times(turn).plus(past(inner, before.innerRate));
  }
}
