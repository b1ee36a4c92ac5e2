import { InputError } from '../../errors';
import { type Filter, FirstOrder, Integrator, Lag, SecondOrder } from './blocks';
import { Limits } from './limits';
import type { States } from './states';

/** Stands in for a time constant of 0 where a block cannot do without its state. */
export const SHORTEST_S = 0.001;

/** Makes the blocks of one model, and speaks for it in errors and notes. */
export class Diagram {
  constructor(
    private readonly states: States,
    /** Such as `SEXS of "G1-1"`. */
    private readonly subject: string,
    private readonly notes: string[],
  ) {}

  require(condition: boolean, need: string): void {
    if (!condition) throw new InputError(`${this.subject} needs ${need}.`);
  }

  /** `names` are those of the two parameters, such as `VMIN to VMAX`. */
  limits(min: number, max: number, names: string): Limits {
    this.require(min <= max, `a rising range from ${names}`);
    return new Limits(min, max, (value) =>
      this.notes.push(`${this.subject} starts at ${value.toFixed(3)}, outside ${names}; the limit was moved there.`),
    );
  }

  integrator(limits?: Limits): Integrator {
    return new Integrator(this.states, limits);
  }

  /** K/(1 + sT) */
  lag(gain: number, timeS: number, limits?: Limits): Lag {
    this.require(gain !== 0, 'gains other than 0');
    return new Lag(this.states, gain, this.checked(timeS) || SHORTEST_S, limits);
  }

  /** K/(1 + sT), outside any loop: it has no state if T is 0. */
  filter(timeS: number, gain = 1): FirstOrder {
    return new FirstOrder(this.states, gain, 0, this.checked(timeS));
  }

  /** (1 + s·lead)/(1 + s·lag) */
  leadLag(leadS: number, lagS: number): FirstOrder {
    return new FirstOrder(this.states, 1, leadS, leadS === lagS ? 0 : this.checked(lagS) || SHORTEST_S);
  }

  /** sK/(1 + sT) */
  washout(gain: number, timeS: number): FirstOrder {
    return new FirstOrder(this.states, 0, gain, gain === 0 ? 0 : this.checked(timeS) || SHORTEST_S);
  }

  /** (1 + b₁s + b₂s²)/(1 + a₁s + a₂s²) */
  secondOrder(b1: number, b2: number, a1: number, a2: number): Filter {
    if (this.checked(a2) > 0) return new SecondOrder(this.states, b1, b2, a1, a2);
    this.require(b2 === 0, 'a filter with no more zeros than poles');
    return this.leadLag(b1, a1);
  }

  private checked(timeS: number): number {
    this.require(timeS >= 0, 'time constants of 0 or more');
    return timeS;
  }
}
