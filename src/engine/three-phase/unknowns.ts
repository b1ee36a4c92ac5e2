// Where each unknown stands in Newton's system, and how a port's derivatives enter it.
import { Complex } from '../linear/complex';
import type { Triplets } from '../linear/pivoting-lu';
import type { HeldVoltage, PhaseModel, Regulator, Slope } from './model';
import { addColumn } from './nodal-system';
import { eliminationOrder } from './node-order';
import { EARTH, type Port } from './ports';

const J = new Complex(0, 1);

/** A node has two unknowns at each order. A regulator's reactive power and a held voltage's current follow their node. */
export class Unknowns {
  readonly size: number;
  /** By unknown: the node that it belongs to. */
  readonly nodeOf: number[] = [];
  private readonly nodePlaces: number[] = [];
  private readonly controlPlaces = new Map<Regulator | HeldVoltage, number>();

  constructor(model: PhaseModel, orderCount: number) {
    const controls = model.elements.flatMap(({ active }) => [...(active?.regulators ?? []), ...(active?.held ?? [])]);
    const controlsAt = new Map<number, typeof controls>();
    for (const control of controls) {
      const [node] = control.port.nodes;
      controlsAt.set(node, [...(controlsAt.get(node) ?? []), control]);
    }
    // Nonlinear branches fill the blocks between all orders, so their nodes are eliminated last.
    const coupling = orderCount > 1 ? model.elements.flatMap(({ nonlinear = [] }) => nonlinear) : [];
    const last = coupling.flatMap(({ port }) => port.nodes);
    for (const node of eliminationOrder(model, last)) {
      this.nodePlaces[node] = this.take(2 * orderCount, node);
      for (const control of controlsAt.get(node) ?? []) {
        this.controlPlaces.set(control, this.take('voltage' in control ? 2 : 1, node));
      }
    }
    this.size = this.nodeOf.length;
  }

  /** `harmonic` is a place in the list of orders. */
  ofNode(node: number, harmonic: number): number {
    return this.nodePlaces[node] + 2 * harmonic;
  }

  ofControl(control: Regulator | HeldVoltage): number {
    return this.controlPlaces.get(control) ?? this.size;
  }

  /** The column of a real unknown that moves a port's current. */
  addToColumn(jacobian: Triplets, port: Port, harmonic: number, column: number, slope: Complex): void {
    port.nodes.forEach((node, k) => {
      if (node === EARTH) return;
      addColumn(jacobian, this.ofNode(node, harmonic), column, port.weights[k].conjugate().times(slope));
    });
  }

  /** The row Re(factor·du) of a port's fundamental voltage. */
  addToRow(jacobian: Triplets, row: number, port: Port, factor: Complex): void {
    port.nodes.forEach((node, k) => {
      if (node === EARTH) return;
      const { re, im } = factor.times(port.weights[k]);
      jacobian.add(row, this.ofNode(node, 0), re);
      jacobian.add(row, this.ofNode(node, 0) + 1, -im);
    });
  }

  /** How a port's current at one order follows its own voltage at another. */
  addSlope(jacobian: Triplets, port: Port, [row, column]: [number, number], { direct, conjugate }: Slope): void {
    port.nodes.forEach((node, k) => {
      if (node === EARTH) return;
      const [a, b] = [direct.times(port.weights[k]), conjugate.times(port.weights[k].conjugate())];
      this.addToColumn(jacobian, port, row, this.ofNode(node, column), a.plus(b));
      this.addToColumn(jacobian, port, row, this.ofNode(node, column) + 1, a.minus(b).times(J));
    });
  }

  private take(count: number, node: number): number {
    for (let k = 0; k < count; k++) this.nodeOf.push(node);
    return this.nodeOf.length - count;
  }
}
