// Newton on the current mismatch dI = conj(S/E) - Y·E, in (e, f): da Costa, Martins and Pereira, 1997.
// Off the diagonal the Jacobian is Ybus itself. Rows are (real, imaginary), as block pivots make their order free.
import { BlockLu } from '../../linear/block-lu';
import { Complex } from '../../linear/complex';
import { Linknet } from '../../linear/linknet';
import type { FlowEquations } from '../equations';
import { solveWithHeldTaps } from './held-taps';
import { type Method, iterate } from './method';
import { takeLimitedStep } from './newton';
import { adoptRectangular } from './sweeps';

/** The basic form linearises about the scheduled powers; the augmented about the calculated, as polar Newton does. */
type Form = 'basic' | 'augmented';

class CurrentInjection {
  private readonly lu: BlockLu;
  private readonly graph: Linknet;
  private readonly step: Float64Array;
  private readonly spare: Float64Array;

  constructor(
    private readonly equations: FlowEquations,
    private readonly form: Form,
  ) {
    const { pattern, size, links } = equations.grid;
    this.lu = new BlockLu(pattern, equations.arena);
    this.graph = new Linknet(size, links.earlier, links.later);
    [this.step, this.spare] = [this.lu.vector(), this.lu.vector()];
  }

  /** One iteration. A bus that holds its voltage drifts from its set point until the iteration converges. */
  advance(setPoints: Float64Array): boolean {
    const { equations, lu, step } = this;
    const { vm, voltage, mismatch } = equations;
    if (!lu.factor(() => this.assemble())) return false;
    for (let bus = 0; bus < vm.length; bus++) {
      const lacking = Complex.at(mismatch, bus).over(Complex.at(voltage, bus)).conjugate();
      this.rows(bus, lacking, setPoints[bus] - vm[bus]).storeAt(step, bus);
    }
    lu.solve(step);
    if (!solveWithHeldTaps(equations, step, (currents) => this.response(currents))) return false;

    if (this.form === 'basic') {
      for (let at = 0; at < step.length; at++) voltage[at] += step[at];
      adoptRectangular(equations, () => false);
    } else {
      for (let bus = 0; bus < vm.length; bus++) {
        // dE/E = dV/V + j·dθ
        const relative = Complex.at(step, bus).over(Complex.at(voltage, bus));
        step.set([relative.im, relative.re], 2 * bus);
      }
      takeLimitedStep(equations, step);
    }
    return true;
  }

  /** How the voltages move for more current drawn at some buses. */
  private response(currents: [bus: number, drawn: Complex][]): Float64Array {
    this.spare.fill(0);
    for (const [bus, drawn] of currents) this.rows(bus, drawn.scaled(-1), 0).addTo(this.spare, bus);
    this.lu.solve(this.spare);
    return this.spare;
  }

  /**
   * A bus's two rows of one column. Where V is held dQ is unknown: e·(real row) + f·(imaginary row) is free of it,
   * and the other row becomes the voltage's own.
   */
  private rows(bus: number, current: Complex, voltageRow: number): Complex {
    const { equations } = this;
    if (equations.holdsAngle(bus)) return Complex.ZERO;
    if (!equations.holdsMagnitude(bus)) return current;
    const { re: e, im: f } = Complex.at(equations.voltage, bus);
    return new Complex(e * current.re + f * current.im, voltageRow);
  }

  private assemble(): void {
    const { equations, lu, graph } = this;
    const { grid, ybus, vm } = equations;
    const J = new Complex(0, 1);
    const write = (offset: number, byE: Complex, byF: Complex) =>
      lu.values.set([byE.re, byE.im, byF.re, byF.im], offset);

    for (let bus = 0; bus < grid.size; bus++) {
      if (equations.holdsAngle(bus)) {
        write(4 * bus, Complex.ONE, J);
        continue;
      }
      for (let end = graph.first[bus]; end >= 0; end = graph.next[end]) {
        const y = Complex.at(ybus.links, end);
        write(
          lu.edgeOffset(grid.links.edge[end >> 1]) + 4 * (end & 1),
          this.rows(bus, y, 0),
          this.rows(bus, y.times(J), 0),
        );
      }
      // d(conj(S/E)) = -conj(S/E²)·conj(dE) + conj(S′/E)·dV, with dV = (e·de + f·df)/V.
      const voltage = Complex.at(equations.voltage, bus);
      const bent = this.powerAt(bus).over(voltage.times(voltage)).conjugate();
      const sloped = this.demandSlope(bus).over(voltage).conjugate();
      const [cos, sin] = [voltage.re / vm[bus], voltage.im / vm[bus]];
      const own = Complex.at(ybus.diagonal, bus);
      const [byE, byF] = [own.plus(bent).plus(sloped.scaled(cos)), own.minus(bent).times(J).plus(sloped.scaled(sin))];
      write(4 * bus, this.rows(bus, byE, cos), this.rows(bus, byF, sin));
    }
  }

  private powerAt(bus: number): Complex {
    const calculated = Complex.at(this.equations.power, bus);
    if (this.form === 'augmented') return calculated;
    const scheduled = this.equations.scheduledAt(bus);
    return this.equations.holdsMagnitude(bus) ? new Complex(scheduled.re, calculated.im) : scheduled;
  }

  private demandSlope(bus: number): Complex {
    const { demand, vm } = this.equations;
    return Complex.at(demand.current, bus).plus(Complex.at(demand.impedance, bus).scaled(2 * vm[bus]));
  }
}

function currentInjection(form: Form): Method {
  return {
    maxIterations: 30,
    prepare(equations) {
      const method = new CurrentInjection(equations, form);
      return (limits) => {
        const setPoints = equations.vm.slice();
        for (const { bus, vmPu } of equations.heldTaps) setPoints[bus] = vmPu;
        const held = [...setPoints.keys()].filter((bus) => equations.holdsMagnitude(bus));
        held.push(...equations.heldTaps.map(({ bus }) => bus));
        const evaluate = () =>
          held.reduce(
            (worst, bus) => Math.max(worst, Math.abs(setPoints[bus] - equations.vm[bus])),
            equations.evaluate(),
          );
        return iterate(limits, evaluate, () => method.advance(setPoints));
      };
    },
  };
}

export const basicCurrentInjection = currentInjection('basic');
export const augmentedCurrentInjection = currentInjection('augmented');
