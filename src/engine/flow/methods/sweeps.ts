// What the methods that correct one bus at a time have in common.
import { Complex } from '../../linear/complex';
import { Linknet } from '../../linear/linknet';
import { OFF } from '../../network/topology';
import type { FlowEquations } from '../equations';
import { type Method, iterate } from './method';

/** The equations, bus by bus, in rectangular voltages. */
export class Sweep {
  /** Its ends index the links of Ybus. */
  readonly graph: Linknet;
  /** The buses whose angle is unknown, in the model's order, as the published examples take them. */
  readonly order: number[];

  constructor(readonly equations: FlowEquations) {
    const { size, links, busOf } = equations.grid;
    this.graph = new Linknet(size, links.earlier, links.later);
    this.order = [...new Set(busOf)].filter((bus) => bus !== OFF && !equations.holdsAngle(bus));
  }

  voltage(bus: number): Complex {
    return Complex.at(this.equations.voltage, bus);
  }

  own(bus: number): Complex {
    return Complex.at(this.equations.ybus.diagonal, bus);
  }

  mutual(end: number): Complex {
    return Complex.at(this.equations.ybus.links, end);
  }

  /** Σ Ykm·Em */
  current(bus: number): Complex {
    const { first, next, far } = this.graph;
    let current = this.own(bus).times(this.voltage(bus));
    for (let end = first[bus]; end >= 0; end = next[end])
      current = current.plus(this.mutual(end).times(this.voltage(far[end])));
    return current;
  }

  /** conj(S/E) - Σ Ykm·Em. A bus that holds its voltage takes the Q that it has now. */
  currentMismatch(bus: number): Complex {
    const [voltage, current] = [this.voltage(bus), this.current(bus)];
    const { re: p, im: q } = this.equations.scheduledAt(bus, voltage.abs);
    const power = new Complex(p, this.equations.holdsMagnitude(bus) ? voltage.times(current.conjugate()).im : q);
    return power.over(voltage).conjugate().minus(current);
  }

  /** Brings a bus that holds its voltage back to the set magnitude. */
  rescaled(bus: number, voltage: Complex): Complex {
    return this.equations.holdsMagnitude(bus) ? voltage.scaled(this.equations.vm[bus] / voltage.abs) : voltage;
  }
}

/** Takes `vm` and `va` from rectangular voltages. Angles keep their turn, and held magnitudes their set point. */
export function adoptRectangular(
  equations: FlowEquations,
  isHeld = (bus: number) => equations.holdsMagnitude(bus),
): void {
  const { vm, va, voltage } = equations;
  for (let bus = 0; bus < vm.length; bus++) {
    if (equations.holdsAngle(bus)) continue;
    const { abs, arg } = Complex.at(voltage, bus);
    if (!isHeld(bus)) vm[bus] = abs;
    va[bus] = arg + 2 * Math.PI * Math.round((va[bus] - arg) / (2 * Math.PI));
  }
}

/** A method from its sweep, which moves `equations.voltage`. */
export function sweeping(usualAcceleration: number, start: (sweep: Sweep, acceleration: number) => () => void): Method {
  return {
    maxIterations: 50_000,
    prepare: (equations) => (limits) => {
      equations.evaluate();
      const sweepOnce = start(new Sweep(equations), limits.acceleration ?? usualAcceleration);
      const step = () => {
        sweepOnce();
        adoptRectangular(equations);
        return true;
      };
      return iterate(limits, () => equations.evaluate(), step);
    },
  };
}
