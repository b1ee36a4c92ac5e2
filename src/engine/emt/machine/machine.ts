// A machine's step: predict the rotor, give the network a Norton equivalent, and then correct from its solution.
import { Complex } from '../../linear/complex';
import type { Assembly } from '../assembly';
import type { Component, Link, PhasorStamps, Phasors, Stamps, Step } from '../component';
import { AxisMatrix, Park } from './axes';
import { type Control, exciterOf, governorOf } from './controls';
import { DisturbanceWatch } from './disturbance';
import { Predictor } from './predictor';
import type { Rule } from './rotor-axis';
import type { MachineData } from './schema';
import { Shaft, type ShaftState } from './shaft';
import { Terminals } from './terminals';
import { type Electrical, type Formulation, type Motion, WindingStep, Windings, torqueOf } from './windings';

const SUBSTEPS = 8;
const MOST_ITERATIONS = 10;
const SPEED_TOLERANCE = 1e-6;
const ROUND_OFF = 1e-12;

interface Method {
  formulation: Formulation;
  /** The network gets the mean of the two axes, and the rest of the impedance acts on a predicted current. */
  hasConstantMatrix?: boolean;
  hasSubsteps?: boolean;
}

const DQ0: Method = { formulation: 'dq0', hasConstantMatrix: true };
const METHODS: Record<MachineData['model'], { usual: Method; disturbed?: Method }> = {
  'pd-dq0': { usual: { formulation: 'pd', hasConstantMatrix: true } },
  dq0: { usual: DQ0 },
  pd: { usual: { formulation: 'pd' } },
  vbr: { usual: { formulation: 'vbr' } },
  'dq0-iits': { usual: DQ0, disturbed: { ...DQ0, hasSubsteps: true } },
  'dq0+pd': { usual: DQ0, disturbed: { formulation: 'pd' } },
  'dq0+vbr': { usual: DQ0, disturbed: { formulation: 'vbr' } },
};

/** All that starts from the first operating point. */
class Operation {
  readonly startAngle: number;
  readonly exciter: Control;
  readonly governor: Control;
  readonly amps: Predictor;
  readonly airGap: Predictor;
  mechanical: ShaftState;
  fieldVoltage: number;
  turbineTorque: number;
  /** Of the generator, per second. */
  acceleration = 0;

  constructor(
    public electrical: Electrical,
    windings: Windings,
    shaft: Shaft,
  ) {
    this.startAngle = electrical.angle;
    this.fieldVoltage = windings.fieldCurrentOf(electrical);
    this.turbineTorque = torqueOf(electrical);
    this.mechanical = shaft.steadyState(this.turbineTorque);
    this.exciter = exciterOf(windings.data, this.fieldVoltage);
    this.governor = governorOf(windings.data, this.turbineTorque);
    this.amps = new Predictor(electrical.amps);
    this.airGap = new Predictor(electrical.airGap);
  }
}

export class Machine implements Component {
  readonly windings: Windings;
  readonly shaft: Shaft;
  readonly terminals: Terminals;
  private readonly omega: number;
  private readonly watch?: DisturbanceWatch;
  private started?: Operation;
  /** What the network's matrix holds, if that is alike at every angle. */
  private stamped?: Complex;
  private pending?: { method: Method; motion: Motion; windingStep: WindingStep };

  constructor(
    private readonly data: MachineData,
    assembly: Assembly,
  ) {
    this.omega = assembly.omega;
    this.windings = new Windings(data, this.omega);
    this.shaft = new Shaft(data, this.omega, assembly.settings.stepS / 2);
    this.terminals = new Terminals(data, assembly.phases(data.node, data.neutral));
    if (METHODS[data.model].disturbed) this.watch = new DisturbanceWatch(assembly);
  }

  /** In a circuit that starts dead, the machine is already turning and excited, on no load. */
  get now(): Operation {
    return (this.started ??= this.operationAt(Complex.ZERO));
  }

  links(): Link[] {
    return this.terminals.links;
  }

  stampVarying(matrix: Stamps): void {
    this.terminals.stamp(matrix);
  }

  stampPhasors(system: PhasorStamps): void {
    this.terminals.stampPhasors(system);
  }

  start(phasors: Phasors): void {
    this.started = this.operationAt(this.terminals.start(phasors));
  }

  inject(b: Float64Array, step: Step): void {
    const { now, terminals } = this;
    const [method, rule, elapsedS] = [this.method(), this.ruleOf(step), elapsedIn(step)];
    const motion = this.predictedMotion(step);
    const windingStep = new WindingStep(this.windings, now.electrical, rule, now.fieldVoltage);
    const { emf, impedance } = windingStep.thevenin(method.formulation, motion, now.airGap.after(elapsedS));
    const held = method.hasConstantMatrix ? roundAtRatedSpeed(impedance, motion) : impedance;
    const predictedDrop = impedance.plus(held, -1).of(now.amps.after(elapsedS));
    const [park, admittance] = [new Park(motion.angle), held.inverse()];
    if (!method.hasConstantMatrix || !this.stamped || held.round.minus(this.stamped).abs > ROUND_OFF) {
      terminals.setAdmittance(park, admittance, rule);
      step.restamp();
    }
    this.stamped = method.hasConstantMatrix ? held.round : undefined;
    terminals.setSource(park, admittance.of(emf.minus(predictedDrop)), rule);
    terminals.inject(b);
    this.pending = { method, motion, windingStep };
  }

  update(x: Float64Array, step: Step): void {
    const { now } = this;
    const [before, elapsedS] = [now.electrical, elapsedIn(step)];
    this.terminals.measure(x);
    this.correct(step);
    const { volts, amps, airGap, speed, segment } = now.electrical;
    if (segment !== before.segment) step.damp();
    now.acceleration = (speed - before.speed) / elapsedS;
    now.amps.take(amps, elapsedS);
    now.airGap.take(airGap, elapsedS);
    now.fieldVoltage = now.exciter(volts.abs, elapsedS);
    now.turbineTorque = now.governor(speed, elapsedS);
    this.watch?.take(step.timeS, before.volts, volts, this.windings.fieldCurrentOf(now.electrical));
  }

  private operationAt(amps: Complex): Operation {
    return new Operation(this.windings.steadyState(this.terminals.startingVolts, amps), this.windings, this.shaft);
  }

  /** Substeps are each machine's own affair. A change of formulation takes all adaptive machines with it. */
  private method(): Method {
    const { usual, disturbed = usual } = METHODS[this.data.model];
    return (disturbed.hasSubsteps ? this.watch?.isDisturbed : this.watch?.isAnyDisturbed) ? disturbed : usual;
  }

  private ruleOf({ stepS, isHalf }: Step): Rule {
    const { alpha } = this.data;
    return { gain: (isHalf ? 2 : 1 + alpha) / (this.omega * stepS), memory: isHalf ? 0 : alpha };
  }

  private predictedMotion(step: Step): Motion {
    const { electrical, acceleration } = this.now;
    const elapsedS = elapsedIn(step);
    const speed = electrical.speed + acceleration * elapsedS;
    const meanSpeed = step.isHalf ? speed : (speed + electrical.speed) / 2;
    return { speed, angle: electrical.angle + this.omega * elapsedS * meanSpeed };
  }

  /** Currents, torque and shaft in turn, until the speed settles. */
  private correct(step: Step): void {
    const { now, shaft, terminals, pending } = this;
    if (!pending) return;
    let { motion } = pending;
    for (let iteration = 1; ; iteration++) {
      const park = new Park(motion.angle);
      const volts = park.toAxes(terminals.volts);
      const electrical =
        pending.method.hasSubsteps && !step.isHalf
          ? this.inSubsteps(motion, volts, this.ruleOf(step))
          : pending.windingStep.settle(motion, volts, park.toAxes(terminals.amps));
      const torques = { mechanical: now.turbineTorque, electrical: torqueOf(electrical) };
      const mechanical = shaft.advance(now.mechanical, torques, step.isHalf);
      const speed = 1 + (mechanical.slips.at(shaft.generator) ?? 0);
      const isSettled = Math.abs(speed - motion.speed) < SPEED_TOLERANCE;
      motion = {
        speed,
        angle: now.startAngle + this.omega * step.timeS + (mechanical.angles.at(shaft.generator) ?? 0),
      };
      if (isSettled || iteration === MOST_ITERATIONS) {
        now.electrical = { ...electrical, ...motion };
        now.mechanical = mechanical;
        return;
      }
    }
  }

  /** The step again in parts, with the voltage on the axes going straight from its old value to its new. */
  private inSubsteps(end: Motion, volts: Complex, { gain, memory }: Rule): Electrical {
    const { electrical: start, fieldVoltage } = this.now;
    let state = start;
    for (let part = 1; part <= SUBSTEPS; part++) {
      const share = part / SUBSTEPS;
      const between = (name: keyof Motion) => start[name] + share * (end[name] - start[name]);
      const substep = new WindingStep(this.windings, state, { gain: SUBSTEPS * gain, memory }, fieldVoltage);
      const partVolts = start.volts.plus(volts.minus(start.volts).scaled(share));
      state = substep.driven('dq0', { angle: between('angle'), speed: between('speed') }, partVolts);
    }
    return state;
  }
}

const elapsedIn = ({ stepS, isHalf }: Step) => (isHalf ? stepS / 2 : stepS);

/** The mean of the two axes. Its imaginary part is the speed voltage of the stator's own current. */
const roundAtRatedSpeed = ({ round }: AxisMatrix, { speed }: Motion) =>
  new AxisMatrix(new Complex(round.re, round.im / speed));
