// The Jacobian that steers an outage's iteration: the base case's, but for the rows that have been renewed.
import type { FlowEquations } from '../../flow/equations';
import { Jacobian } from '../../flow/jacobian';
import { Linknet } from '../../linear/linknet';
import { UpdatableFactors } from '../factors';

/** All that a row of the Jacobian depends on. */
type Point = Pick<FlowEquations, 'ybus' | 'voltage' | 'vm' | 'free' | 'demand'>;

function copyOf({ ybus, voltage, vm, free, demand }: Point): Point {
  return {
    ybus: { diagonal: ybus.diagonal.slice(), links: ybus.links.slice() },
    voltage: voltage.slice(),
    vm: vm.slice(),
    free: free.slice(),
    demand: { ...demand, current: demand.current.slice(), impedance: demand.impedance.slice() },
  };
}

export class Linearisation {
  readonly factors: UpdatableFactors;
  private readonly graph: Linknet;
  private readonly base: Point;
  /** Where the whole matrix was last factored, and the rows that have been renewed since. */
  private point: Point;
  private readonly renewed = new Map<number, number[]>();

  private constructor(private readonly jacobian: Jacobian) {
    const { size, links } = jacobian.equations.grid;
    this.factors = new UpdatableFactors(jacobian.lu);
    this.graph = new Linknet(size, links.earlier, links.later);
    this.point = this.base = copyOf(jacobian.equations);
  }

  /** Nothing where the Jacobian has no factors with fixed pivots. */
  static of(equations: FlowEquations): Linearisation | undefined {
    const jacobian = new Jacobian(equations);
    return jacobian.factor() && jacobian.lu.hasFixedPivots ? new Linearisation(jacobian) : undefined;
  }

  reset(): void {
    this.factors.restore();
    this.renewed.clear();
    this.point = this.base;
  }

  /** Factors the whole Jacobian at the present voltages. False if that fails. */
  renewAll(): boolean {
    const { equations, lu } = this.jacobian;
    if (!this.jacobian.factor() || !lu.hasFixedPivots) return false;
    this.factors.reload();
    this.renewed.clear();
    this.point = { ...this.base, ybus: equations.ybus, demand: equations.demand, ...this.voltagesNow() };
    return true;
  }

  /** Renews one row, at the equations' `voltage`, and writes the bus's mismatch to the factors' right side. */
  renewRow(bus: number): void {
    const { equations } = this.jacobian;
    const { first, next, far } = this.graph;
    const columns = [];
    for (let end = first[bus]; end >= 0; end = next[end]) columns.push(far[end]);
    columns.push(bus);

    const before = this.renewed.get(bus) ?? this.rowAt(this.point, bus, 1).blocks;
    // A held row may have any scale. That of its neighbours keeps it clear of their rounding errors.
    const heldScale = 1 + Math.abs(this.base.ybus.diagonal[2 * bus + 1]);
    const { blocks, p, q } = this.rowAt(equations, bus, heldScale);
    this.factors.replaceRow(bus, columns, before, blocks);
    this.renewed.set(bus, blocks);

    const { re, im } = equations.scheduledAt(bus);
    this.factors.x[4 * bus] = (re - p) * equations.free[2 * bus];
    this.factors.x[4 * bus + 1] = (im - q) * equations.free[2 * bus + 1];
  }

  private voltagesNow() {
    const { voltage, vm, free } = this.jacobian.equations;
    return { voltage: voltage.slice(), vm: vm.slice(), free: free.slice() };
  }

  /** The blocks of flow.kernel.ts, for each link and then for the diagonal; and the bus's injection. */
  private rowAt({ ybus, voltage, vm, free, demand }: Point, bus: number, heldScale: number) {
    const { first, next, far } = this.graph;
    const [atP, atQ, v] = [2 * bus, 2 * bus + 1, vm[bus]];
    const [freeP, freeQ] = [free[atP], free[atQ]];
    const blocks: number[] = [];
    let [mutualP, mutualQ] = [0, 0];
    for (let end = first[bus]; end >= 0; end = next[end]) {
      // p + jq = Ek·conj(Ykj·Ej)
      const [g, b, e, f] = [
        ybus.links[2 * end],
        ybus.links[2 * end + 1],
        voltage[2 * far[end]],
        voltage[2 * far[end] + 1],
      ];
      const [re, im] = [g * e - b * f, g * f + b * e];
      const [p, q] = [voltage[atP] * re + voltage[atQ] * im, voltage[atQ] * re - voltage[atP] * im];
      blocks.push(q * freeP, -p * freeQ, p * freeP, q * freeQ);
      mutualP += p;
      mutualQ += q;
    }
    const [ownP, ownQ] = [v * v * ybus.diagonal[atP], -v * v * ybus.diagonal[atQ]];
    const slope = (at: number) => (demand.current[at] + 2 * demand.impedance[at] * v) * v;
    blocks.push(
      freeP ? -mutualQ : heldScale,
      mutualP * freeQ,
      (mutualP + 2 * ownP + slope(atP)) * freeP,
      freeQ ? mutualQ + 2 * ownQ + slope(atQ) : heldScale,
    );
    return { blocks, p: mutualP + ownP, q: mutualQ + ownQ };
  }
}
