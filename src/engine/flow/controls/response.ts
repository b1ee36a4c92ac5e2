import { Complex } from '../../linear/complex';
import { Linknet } from '../../linear/linknet';
import type { FlowEquations } from '../equations';
import { type Jacobian, jacobianOf } from '../jacobian';

const workspaces = new WeakMap<FlowEquations, { change: Float64Array; graph: Linknet }>();

/** The linear response of a solved grid to a disturbance: set one up, `solve`, and read the effects. */
export class Response {
  private readonly jacobian: Jacobian;
  private readonly graph: Linknet;
  /** Powers and set points going in; (dθ, dV/V) coming out. */
  private readonly change: Float64Array;

  private constructor(private readonly equations: FlowEquations) {
    const { size, links } = equations.grid;
    this.jacobian = jacobianOf(equations);
    const workspace = workspaces.get(equations) ?? {
      change: this.jacobian.lu.vector(),
      graph: new Linknet(size, links.earlier, links.later),
    };
    workspaces.set(equations, workspace);
    ({ change: this.change, graph: this.graph } = workspace);
  }

  /** Nothing where the Jacobian is singular. */
  static of(equations: FlowEquations): Response | undefined {
    const response = new Response(equations);
    return response.jacobian.factor() ? response : undefined;
  }

  /** Solves for the disturbance that `disturb` makes by `inject` and `raiseSetPoint`. */
  solve(disturb: () => void): void {
    this.change.fill(0);
    disturb();
    this.jacobian.lu.solve(this.change);
  }

  inject(bus: number, { re, im }: Complex): void {
    this.change[2 * bus] += re * this.equations.free[2 * bus];
    this.change[2 * bus + 1] += im * this.equations.free[2 * bus + 1];
  }

  raiseSetPoint(bus: number, vmPu: number): void {
    this.change[2 * bus + 1] += vmPu / this.equations.vm[bus];
  }

  magnitude(bus: number): number {
    return this.change[2 * bus + 1] * this.equations.vm[bus];
  }

  /** The change of S = Ek·conj(y·Ej): S·(dEk/Ek + conj(dEj/Ej)). */
  term(k: number, y: Complex, j: number): Complex {
    const { change } = this;
    const { voltage } = this.equations;
    const power = Complex.at(voltage, k).times(y.times(Complex.at(voltage, j)).conjugate());
    return power.times(new Complex(change[2 * k + 1] + change[2 * j + 1], change[2 * k] - change[2 * j]));
  }

  /** The change of the reactive power that a bus injects into the network. */
  reactiveInjection(bus: number): number {
    const { first, next, far } = this.graph;
    const { diagonal, links } = this.equations.ybus;
    let sum = this.term(bus, Complex.at(diagonal, bus), bus).im;
    for (let end = first[bus]; end >= 0; end = next[end]) sum += this.term(bus, Complex.at(links, end), far[end]).im;
    return sum;
  }

  /** Moves the voltages by the response, as a start for the next solve. */
  apply(): void {
    const { vm, va } = this.equations;
    for (let bus = 0; bus < vm.length; bus++) {
      va[bus] += this.change[2 * bus];
      vm[bus] *= 1 + this.change[2 * bus + 1];
    }
  }
}
