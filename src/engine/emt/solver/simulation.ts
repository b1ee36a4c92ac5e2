// The time loop (Dommel, 1969), with two backward-Euler half steps after each discontinuity.
import { InputError, quoted } from '../../errors';
import type { Assembly } from '../assembly';
import { type Component, GROUND, type Step } from '../component';
import { Compensation } from './compensation';
import { connectedRoots } from './connected';
import { Equations } from './equations';
import { solveSteadyState } from './steady-state';

/** The circuit is sound, but the run cannot go on. */
export class SimulationFailure extends Error {}

export class Simulation implements Step {
  timeS = 0;
  isHalf = false;
  isMidpoint = false;
  readonly stepS: number;
  /** The newest solution. */
  readonly x: Float64Array;
  refactorisations = 0;
  private readonly b: Float64Array;
  private readonly components: readonly Component[];
  private readonly operating: readonly Component[];
  private readonly equations: Equations;
  private readonly compensation: Compensation;
  private steps = 0;
  private isStale = true;
  private isDisturbed = false;

  /** Leaves the circuit at t = 0. An assembly serves one simulation. */
  constructor(private readonly assembly: Assembly) {
    const { size, components, settings } = assembly;
    this.stepS = settings.stepS;
    this.components = components;
    this.x = new Float64Array(size);
    this.b = new Float64Array(size);
    this.operating = components.filter((component) => component.operate !== undefined);
    if (settings.start === 'steady-state') this.startFromSteadyState();
    else this.damp();
    this.equations = new Equations(size, components);
    this.compensation = new Compensation(size, assembly.nonlinearBranches);
  }

  /** The most Newton iterations that the nonlinear branches have taken in one step. */
  get mostIterations(): number {
    return this.compensation.mostIterations;
  }

  restamp(): void {
    this.isStale = true;
  }

  damp(): void {
    this.isDisturbed = true;
  }

  /** Takes one whole step. */
  advance(): void {
    for (const component of this.operating) component.operate?.(this.x, this);
    if (this.isDisturbed && this.isStale) this.refuseFloatingNodes();
    this.isHalf = this.isDisturbed && this.assembly.settings.damping;
    this.isDisturbed = false;
    this.steps++;
    if (this.isHalf) this.solveAt(this.steps - 0.5, true);
    this.solveAt(this.steps, false);
  }

  private solveAt(steps: number, isMidpoint: boolean): void {
    const { components, b, x } = this;
    this.timeS = steps * this.stepS;
    this.isMidpoint = isMidpoint;
    b.fill(0);
    for (const component of components) component.inject?.(b, this);
    if (this.isStale) this.refactor();
    this.equations.solve(b, x);
    const unsolved = this.compensation.correct(x);
    if (unsolved) {
      throw new SimulationFailure(`element ${quoted(unsolved.id)} has no solution${this.when()}. Shorten the step.`);
    }
    for (const component of components) component.update?.(x, this);
  }

  private refactor(): void {
    if (!this.equations.refactor()) {
      throw new InputError(
        `nothing fixes ${this.assembly.describe(this.equations.undetermined())}${this.when()}. Give resistance to ` +
          'any loop of ideal sources, closed switches and windings, and a magnetising branch to an idle transformer.',
      );
    }
    this.compensation.refresh(this.equations);
    this.refactorisations++;
    this.isStale = false;
  }

  private startFromSteadyState(): void {
    this.refuseFloatingNodes();
    const phasors = solveSteadyState(this.assembly);
    for (let unknown = 0; unknown < this.x.length; unknown++) this.x[unknown] = phasors.at(unknown).re;
    for (const component of this.components) component.start?.(phasors);
  }

  private refuseFloatingNodes(): void {
    const links = this.components.flatMap((component) => component.links());
    const roots = connectedRoots(this.x.length, links);
    for (const [name, node] of this.assembly.nodes) {
      if (roots[node] === GROUND) continue;
      throw new InputError(
        `node ${quoted(name)} of element ${quoted(this.assembly.ownerOf(node))} is floating${this.when()}: it has no ` +
          'path to ground. Check its name, or join it to ground by a stray capacitance or a large resistor.',
      );
    }
  }

  private when(): string {
    return this.steps === 0 ? '' : ` at ${Number(this.timeS.toPrecision(6))} s`;
  }
}
