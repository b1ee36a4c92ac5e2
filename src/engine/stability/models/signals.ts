import { Complex } from '../../linear/complex';

/** A bus voltage in the network's frame. */
export class Phasor {
  re = 0;
  im = 0;
  magnitude = 0;

  set(re: number, im: number): void {
    this.re = re;
    this.im = im;
    this.magnitude = Math.sqrt(re * re + im * im);
  }

  get complex(): Complex {
    return new Complex(this.re, this.im);
  }
}

/** What the models of one unit pass to each other, in per unit of the machine's base. */
export class Signals {
  readonly terminal = new Phasor();
  /** Into the network, in its frame. */
  currentRe = 0;
  currentIm = 0;
  /** The direction of the unit's own frame: its rotor's q axis, or an inverter's phase lock. */
  cos = 1;
  sin = 0;
  /** The speed less 1. */
  slip = 0;
  /** Across the air gap. */
  electricalPower = 0;
  mechanicalPower = 0;
  fieldVoltage = 0;
  fieldCurrent = 0;
  /** The stabiliser's output. */
  stabilising = 0;
  /** How far the set points have been moved since the start. */
  voltageOrder = 0;
  powerOrder = 0;

  get current(): Complex {
    return new Complex(this.currentRe, this.currentIm);
  }
}
