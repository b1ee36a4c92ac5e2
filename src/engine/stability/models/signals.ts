import { Complex } from '../../linear/complex';

const DIRECTIONS = 1024;
const SECTOR = (2 * Math.PI) / DIRECTIONS;
const COSINES = Float64Array.from({ length: DIRECTIONS }, (_, k) => Math.cos(k * SECTOR));
const SINES = Float64Array.from({ length: DIRECTIONS }, (_, k) => Math.sin(k * SECTOR));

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

  /** Turns the frame to an angle: from a table and a short series, as exact as Math and several times as fast. */
  turnTo(angle: number): void {
    const sector = Math.floor(angle * (1 / SECTOR) + 0.5);
    const rest = angle - sector * SECTOR;
    const squared = rest * rest;
    const cos = 1 - squared * (1 / 2 - squared * (1 / 24));
    const sin = rest * (1 - squared * (1 / 6 - squared * (1 / 120)));
    const k = sector & (DIRECTIONS - 1);
    this.cos = COSINES[k] * cos - SINES[k] * sin;
    this.sin = SINES[k] * cos + COSINES[k] * sin;
  }

  get current(): Complex {
    return new Complex(this.currentRe, this.currentIm);
  }
}
