import { BlockLu } from '../linear/block-lu';
import type { FlowEquations } from './equations';

/** The polar Jacobian, ∂(P, Q)/∂(θ, ln V), in the pattern of the grid whatever the buses hold. */
export class Jacobian {
  readonly lu: BlockLu;
  /** The addresses of the edges that links occupy, and of the rest. */
  private readonly linkBlocks: Int32Array;
  private readonly fillBlocks: Int32Array;

  constructor(readonly equations: FlowEquations) {
    const { arena, grid } = equations;
    this.lu = new BlockLu(grid.pattern, arena);
    const address = (edge: number) => this.lu.at.edges + 64 * edge;
    const isLink = new Uint8Array(grid.pattern.edges);
    for (const edge of grid.links.edge) isLink[edge] = 1;
    const fill: number[] = [];
    for (let edge = 0; edge < isLink.length; edge++) if (!isLink[edge]) fill.push(address(edge));
    this.linkBlocks = arena.i32(grid.links.edge.map(address));
    this.fillBlocks = arena.i32(fill);
  }

  /** Evaluates the equations and writes the matrix into `lu.values`, in one pass. Returns the largest mismatch. */
  evaluate(): number {
    const { equations, linkBlocks, fillBlocks } = this;
    const { vm, voltage, power, free, ybus, demand } = equations;
    const { kernels } = equations.arena;
    equations.startPowers();
    kernels.flowLinkJacobian(
      linkBlocks.length,
      equations.linkEnds.byteOffset,
      ybus.links.byteOffset,
      voltage.byteOffset,
      power.byteOffset,
      free.byteOffset,
      linkBlocks.byteOffset,
    );
    kernels.flowClearFill(fillBlocks.length, fillBlocks.byteOffset);
    kernels.flowOwnJacobian(
      vm.length,
      vm.byteOffset,
      ybus.diagonal.byteOffset,
      power.byteOffset,
      demand.current.byteOffset,
      demand.impedance.byteOffset,
      free.byteOffset,
      this.lu.at.diagonal,
    );
    return equations.findMismatch();
  }

  /** Evaluates and factors, for `lu.solve`. False if singular. */
  factor(): boolean {
    return this.lu.factor(() => this.evaluate());
  }
}

const jacobians = new WeakMap<FlowEquations, Jacobian>();

/** Methods and controls share one, which is made when first needed. */
export function jacobianOf(equations: FlowEquations): Jacobian {
  const jacobian = jacobians.get(equations) ?? new Jacobian(equations);
  jacobians.set(equations, jacobian);
  return jacobian;
}
