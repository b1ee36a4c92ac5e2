// One sequence network, factored: its voltages for any injections, and its impedance matrix.
import { BlockLu } from '../../linear/block-lu';
import { Complex } from '../../linear/complex';
import { Linknet } from '../../linear/linknet';
import { OFF } from '../../network/topology';
import { ZERO, sum } from '../components';
import type { Equipment } from '../equipment/equipment';
import { NoSolution, RESONANCE } from '../no-solution';
import type { Layout } from './layout';
import { Primitive } from './primitive';

/**
 * A part of the zero-sequence network with no path to earth has no impedance matrix. One of its nodes is anchored to
 * earth through this impedance, which whoever uses the network must allow for.
 */
export const ANCHOR_IMPEDANCE = new Complex(0, 0.1);

export class SequenceNetwork {
  readonly primitive: Primitive;
  /** For each node with no path to earth, the anchored node of its part; else OFF. */
  readonly anchorOf: Int32Array;
  private readonly lu: BlockLu;
  private readonly vector: Float64Array;
  /** Where in the matrix each section's terminal adds its entry toward the other end, or OFF. */
  private readonly acrossOffset: Int32Array;
  private inverse?: Float64Array;

  constructor(
    private readonly layout: Layout,
    private readonly sequence: number,
  ) {
    const nodes = layout.nodeOfTerminal;
    this.primitive = new Primitive(layout);
    this.anchorOf = new Int32Array(layout.size).fill(OFF);
    this.lu = new BlockLu(layout.pattern);
    this.vector = this.lu.vector();
    this.acrossOffset = nodes
      .subarray(0, layout.firstDevice)
      .map((node, terminal) =>
        node === OFF || nodes[terminal ^ 1] === OFF ? OFF : this.lu.offset(node, nodes[terminal ^ 1]),
      );
  }

  factor(equipment: Equipment): this {
    this.primitive.load(equipment, this.sequence);
    if (this.sequence === ZERO) this.findAnchors();
    this.inverse = undefined;
    if (this.lu.factor(() => this.assemble())) return this;
    throw new NoSolution(RESONANCE);
  }

  /** Every node's voltage, as (re, im), when these currents are injected. */
  voltages(injections: Iterable<readonly [node: number, current: Complex]>): Float64Array {
    this.vector.fill(0);
    for (const [node, current] of injections) if (node !== OFF) current.addTo(this.vector, node);
    this.lu.solve(this.vector);
    return this.vector.slice();
  }

  /** A column of the impedance matrix. */
  column(node: number): Float64Array {
    return this.voltages([[node, Complex.ONE]]);
  }

  /** An entry of the impedance matrix within the pattern, from the sparse inverse. */
  impedance(row: number, column: number): Complex {
    this.inverse ??= this.lu.inverse();
    const at = this.lu.offset(row, column);
    return new Complex(this.inverse[at], this.inverse[at + 1]);
  }

  /** The current into a terminal's admittances. */
  currentInto(terminal: number, voltageAt: (node: number) => Complex): Complex {
    const nodes = this.layout.nodeOfTerminal;
    if (nodes[terminal] === OFF) return Complex.ZERO;
    return sum(
      this.primitive.entries(terminal).map((entry) => entry.admittance.times(voltageAt(nodes[entry.terminal]))),
    );
  }

  private findAnchors(): void {
    const { size, nodeOfTerminal, firstDevice } = this.layout;
    const { across, isShunted } = this.primitive;
    const [from, to] = [new Int32Array(firstDevice / 2), new Int32Array(firstDevice / 2)];
    for (let k = 0; k < from.length; k++) {
      from[k] = across[4 * k] === 0 && across[4 * k + 1] === 0 ? OFF : nodeOfTerminal[2 * k];
      to[k] = nodeOfTerminal[2 * k + 1];
    }
    const parts = new Linknet(size, from, to).components();
    const anchors = new Int32Array(parts.count);
    for (let node = 0; node < size; node++) {
      const part = parts.of[node];
      anchors[part] = isShunted[node] || anchors[part] === OFF ? OFF : node;
    }
    for (let node = 0; node < size; node++) this.anchorOf[node] = anchors[parts.of[node]];
  }

  private assemble(): void {
    const { lu, acrossOffset, anchorOf } = this;
    const { own, across, mutual } = this.primitive;
    const nodes = this.layout.nodeOfTerminal;
    for (let t = 0; t < nodes.length; t++)
      if (nodes[t] !== OFF) lu.addComplex(4 * nodes[t], own[2 * t], own[2 * t + 1]);
    for (let t = 0; t < acrossOffset.length; t++) {
      if (acrossOffset[t] !== OFF) lu.addComplex(acrossOffset[t], across[2 * t], across[2 * t + 1]);
    }
    for (const [t, entries] of mutual) {
      for (const { terminal, admittance } of entries) {
        lu.addComplex(lu.offset(nodes[t], nodes[terminal]), admittance.re, admittance.im);
      }
    }
    const anchor = ANCHOR_IMPEDANCE.inverse();
    for (let node = 0; node < anchorOf.length; node++) {
      if (anchorOf[node] === node) lu.addComplex(4 * node, anchor.re, anchor.im);
    }
  }
}
