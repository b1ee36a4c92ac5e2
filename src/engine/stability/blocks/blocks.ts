// The transfer functions that controls are drawn with. `start` puts a block in its steady state, and `run` takes
// its input, writes the rates of its states and returns its output.
import type { Limits } from './limits';
import type { States } from './states';

/** In place of a state's index, for a block whose time constant is 0. */
const NO_STATE = -1;

/** A block whose output is its state, so that it can have non-windup limits, and can close a feedback loop. */
abstract class StateBlock {
  readonly index: number;

  constructor(
    protected readonly states: States,
    private readonly limits?: Limits,
  ) {
    this.index = states.add();
  }

  get output(): number {
    return this.states.value[this.index];
  }

  /** For limits that follow a signal: each becomes scale·limit + shift. */
  moveLimits(scale: number, shift = 0): void {
    if (!this.limits) return;
    this.states.lower[this.index] = scale * this.limits.min + shift;
    this.states.upper[this.index] = scale * this.limits.max + shift;
  }

  protected place(output: number, scale = 1, shift = 0): void {
    this.states.value[this.index] = output;
    this.limits?.start((output - shift) / scale);
    this.moveLimits(scale, shift);
  }
}

/** 1/s */
export class Integrator extends StateBlock {
  start(output: number): void {
    this.place(output);
  }

  run(input: number): number {
    const { states, index } = this;
    states.rate[index] = input;
    return states.value[index];
  }
}

/** K/(1 + sT), with T above 0. */
export class Lag extends StateBlock {
  private readonly speed: number;

  constructor(
    states: States,
    private readonly gain: number,
    timeS: number,
    limits?: Limits,
  ) {
    super(states, limits);
    this.speed = 1 / timeS;
  }

  /** Returns the input that holds this output. `scale` and `shift` are those of `moveLimits`. */
  start(output: number, scale?: number, shift?: number): number {
    this.place(output, scale, shift);
    return output / this.gain;
  }

  run(input: number): number {
    const { states, index } = this;
    const output = states.value[index];
    states.rate[index] = (this.gain * input - output) * this.speed;
    return output;
  }
}

/** (a + sb)/(1 + sT): a lead-lag, a washout or a plain filter. With T = 0 it is the gain a, and has no state. */
export class FirstOrder {
  private readonly index: number;
  private readonly speed: number;
  /** The output is direct·input + delayed·state, where the state is the input through 1/(1 + sT). */
  private readonly direct: number;
  private readonly delayed: number;

  constructor(
    private readonly states: States,
    a: number,
    b: number,
    timeS: number,
  ) {
    this.index = timeS > 0 ? states.add() : NO_STATE;
    this.speed = timeS > 0 ? 1 / timeS : 0;
    this.direct = timeS > 0 ? b / timeS : a;
    this.delayed = a - this.direct;
  }

  /** Returns the output that this input holds. */
  start(input: number): number {
    if (this.index !== NO_STATE) this.states.value[this.index] = input;
    return (this.direct + this.delayed) * input;
  }

  run(input: number): number {
    if (this.index === NO_STATE) return this.direct * input;
    const state = this.states.value[this.index];
    this.states.rate[this.index] = (input - state) * this.speed;
    return this.direct * input + this.delayed * state;
  }
}

/** (1 + b₁s + b₂s²)/(1 + a₁s + a₂s²), with a₂ above 0. */
export class SecondOrder {
  private readonly level: Integrator;
  private readonly slope: Integrator;

  constructor(
    states: States,
    private readonly b1: number,
    private readonly b2: number,
    private readonly a1: number,
    private readonly a2: number,
  ) {
    this.level = new Integrator(states);
    this.slope = new Integrator(states);
  }

  start(input: number): number {
    this.level.start(input);
    return input;
  }

  run(input: number): number {
    const curvature = (input - this.level.output - this.a1 * this.slope.output) / this.a2;
    const slope = this.slope.run(curvature);
    return this.level.run(slope) + this.b1 * slope + this.b2 * curvature;
  }
}

export type Filter = FirstOrder | SecondOrder;

/** Filters one after another. */
export class Chain {
  constructor(private readonly filters: readonly Filter[]) {}

  start(input: number): number {
    return this.filters.reduce((signal, filter) => filter.start(signal), input);
  }

  run(input: number): number {
    let signal = input;
    for (const filter of this.filters) signal = filter.run(signal);
    return signal;
  }
}
