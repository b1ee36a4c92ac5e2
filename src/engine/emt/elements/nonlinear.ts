// Arresters, spark gaps and saturable inductors, solved by compensation.
import { z } from 'zod';

import { Complex } from '../../linear/complex';
import { id, nonNegative, positive } from '../../network/fields';
import type { Assembly, Reading } from '../assembly';
import type { Component, Link, NonlinearBranch, PhasorStamps, Phasors, Step } from '../component';
import { eachPhase } from '../element-data';
import { perPhase, terminalSchema } from '../fields';
import { between, portPhasor, stampPortPhasors } from '../solver/ports';
import { Curve, type Point } from './curve';

/** Points of [amperes, value] after the origin, both rising. */
export const curveSchema = z
  .array(z.tuple([positive, positive]))
  .min(1)
  .max(200)
  .refine(
    (points) => points.slice(1).every(([amps, value], k) => amps > points[k][0] && value > points[k][1]),
    'must rise from point to point in both of its values',
  );

const ends = { id, from: terminalSchema, to: terminalSchema };

export const nonlinearSchemas = [
  z.strictObject({
    type: z.literal('arrester'),
    ...ends,
    ampsVolts: curveSchema,
    sparkoverVolts: nonNegative.default(0),
  }),
  z.strictObject({
    type: z.literal('spark-gap'),
    ...ends,
    sparkoverVolts: nonNegative,
    gapM: positive,
    toeplerVoltSecondsPerM: positive.default(3e-3),
    initialOhms: positive.default(1e6),
  }),
  z.strictObject({
    type: z.literal('saturable-inductor'),
    ...ends,
    ampsWebers: curveSchema,
    residualWebers: perPhase(z.number()).default(0),
  }),
] as const;
type NonlinearElement = z.infer<(typeof nonlinearSchemas)[number]>;

abstract class Compensated implements NonlinearBranch, Component {
  amps = 0;
  readonly from: number;
  readonly to: number;

  constructor(
    readonly id: string,
    ends: Link,
  ) {
    [this.from, this.to] = ends;
  }

  abstract voltsAt(amps: number): number;
  abstract ohmsAt(amps: number): number;
  abstract stampPhasors(system: PhasorStamps): void;

  links(): Link[] {
    return [];
  }

  protected stampAdmittance(system: PhasorStamps, admittance: Complex): void {
    const port = between(this.from, this.to);
    stampPortPhasors(system, port, port, admittance);
  }
}

/** Open until its gap sparks over, and again from the next current zero. With no gap it always conducts. */
abstract class Gapped extends Compensated {
  /** The sign of the current since sparkover, or 0. */
  protected polarity = 0;

  constructor(
    id: string,
    ends: Link,
    protected readonly sparkoverVolts: number,
  ) {
    super(id, ends);
  }

  conducts(openVolts: number): boolean {
    if (Math.abs(openVolts) >= this.sparkoverVolts) this.polarity = Math.sign(openVolts);
    else if (openVolts * this.polarity <= 0) this.polarity = 0;
    return this.polarity !== 0 || this.sparkoverVolts === 0;
  }
}

class Arrester extends Gapped {
  private segment = 0;

  constructor(
    id: string,
    ends: Link,
    sparkoverVolts: number,
    private readonly curve: Curve,
  ) {
    super(id, ends, sparkoverVolts);
  }

  voltsAt(amps: number): number {
    return this.curve.at(amps);
  }

  ohmsAt(amps: number): number {
    return this.curve.slopeAt(amps);
  }

  operate(_x: Float64Array, step: Step): void {
    const segment = this.amps === 0 && this.sparkoverVolts > 0 ? -1 : this.curve.segmentAt(this.amps);
    if (segment !== this.segment && step.timeS > 0) step.damp();
    this.segment = segment;
  }

  stampPhasors(system: PhasorStamps): void {
    if (this.sparkoverVolts === 0) this.stampAdmittance(system, new Complex(1 / this.ohmsAt(0), 0));
  }
}

/** Toepler's law, a step late: R = k·a / ∫|i| dt. */
class SparkGap extends Gapped {
  private coulombs = 0;

  constructor(
    private readonly data: Extract<NonlinearElement, { type: 'spark-gap' }>,
    ends: Link,
  ) {
    super(data.id, ends, data.sparkoverVolts);
  }

  voltsAt(amps: number): number {
    return this.ohmsAt() * amps;
  }

  ohmsAt(): number {
    const { toeplerVoltSecondsPerM, gapM, initialOhms } = this.data;
    return Math.min(initialOhms, (toeplerVoltSecondsPerM * gapM) / this.coulombs);
  }

  operate(_x: Float64Array, step: Step): void {
    const wasConducting = this.coulombs > 0;
    this.coulombs = this.amps === 0 ? 0 : this.coulombs + Math.abs(this.amps) * step.stepS;
    if (wasConducting !== this.coulombs > 0) step.damp();
  }

  stampPhasors(system: PhasorStamps): void {
    if (this.sparkoverVolts === 0) this.stampAdmittance(system, new Complex(1 / this.ohmsAt(), 0));
  }
}

/** v = (2/dt)·(ψ(i) − history) */
class SaturableInductor extends Compensated {
  private volts = 0;
  private history = 0;
  private segment = 0;

  constructor(
    id: string,
    ends: Link,
    private readonly curve: Curve,
    private readonly stepS: number,
    private webers: number,
  ) {
    super(id, ends);
  }

  voltsAt(amps: number): number {
    return (2 / this.stepS) * (this.curve.at(amps) - this.history);
  }

  ohmsAt(amps: number): number {
    return (2 / this.stepS) * this.curve.slopeAt(amps);
  }

  inject(_b: Float64Array, { isHalf }: Step): void {
    this.history = this.webers + (isHalf ? 0 : (this.volts * this.stepS) / 2);
  }

  update(x: Float64Array, step: Step): void {
    this.volts = x[this.from] - x[this.to];
    this.webers = this.history + (this.volts * this.stepS) / 2;
    const segment = this.curve.segmentAt(this.amps);
    if (segment !== this.segment) step.damp();
    this.segment = segment;
  }

  stampPhasors(system: PhasorStamps): void {
    this.stampAdmittance(system, new Complex(0, -1 / (system.omega * this.curve.slopeAt(0))));
  }

  start(phasors: Phasors): void {
    const voltage = portPhasor(phasors, between(this.from, this.to));
    this.volts = voltage.re;
    this.webers += voltage.im / phasors.omega;
    this.amps = this.curve.inverse().at(this.webers);
  }
}

function addCompensated(assembly: Assembly, branch: Compensated): Reading {
  assembly.add(branch);
  assembly.nonlinearBranches.push(branch);
  return () => branch.amps;
}

export function addSaturable(assembly: Assembly, ends: Link, points: Point[], residualWebers: number): Reading {
  const { element, settings } = assembly;
  return addCompensated(
    assembly,
    new SaturableInductor(element, ends, new Curve(points), settings.stepS, residualWebers),
  );
}

export function addNonlinear(assembly: Assembly, data: NonlinearElement): void {
  const phases = assembly.phases(data.from, data.to);
  const readings = phases.map((ends, k) => {
    if (data.type === 'spark-gap') return addCompensated(assembly, new SparkGap(data, ends));
    if (data.type === 'arrester') {
      return addCompensated(assembly, new Arrester(data.id, ends, data.sparkoverVolts, new Curve(data.ampsVolts)));
    }
    const residuals = eachPhase(data.id, 'residualWebers', data.residualWebers, phases.length);
    return addSaturable(assembly, ends, data.ampsWebers, residuals[k]);
  });
  assembly.probeCurrents(data.id, readings);
}
