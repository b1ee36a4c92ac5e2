// The form that everything measured takes, before it is packed for the kernels.
import { Complex } from '../linear/complex';

/** Equipment whose setting is an unknown: the first of its node's pair. */
export interface AdjustableTerm {
  readonly node: number;
  /** The node at its other end; for a shunt, its own bus. */
  readonly far: number;
  /** It draws Ea·conj(own·Ea + mutual·Efar). */
  at(setting: number): { own: Complex; mutual: Complex; ownSlope: Complex; mutualSlope: Complex };
}

/** A pair: the power Ea·conj(Σ yj·Ej) that is drawn from bus a, plus multiples of some nodes' own pairs. */
export class Quantity {
  /** Bus a comes first. */
  readonly buses: number[] = [];
  readonly admittances: Complex[] = [];
  readonly nodes: number[] = [];
  readonly coefficients: number[] = [];
  readonly adjustables: [term: AdjustableTerm, sign: number][] = [];
  /** The first of the pair is then |S|/Va. */
  isCurrent = false;

  static drawnFrom(bus: number): Quantity {
    return new Quantity().addAdmittance(bus, Complex.ZERO);
  }

  static of(node: number): Quantity {
    return new Quantity().addNode(node, 1);
  }

  addAdmittance(bus: number, admittance: Complex): this {
    const at = this.buses.indexOf(bus);
    if (at >= 0) {
      this.admittances[at] = this.admittances[at].plus(admittance);
    } else {
      this.buses.push(bus);
      this.admittances.push(admittance);
    }
    return this;
  }

  addNode(node: number, coefficient: number): this {
    const at = this.nodes.indexOf(node);
    if (at >= 0) {
      this.coefficients[at] += coefficient;
    } else {
      this.nodes.push(node);
      this.coefficients.push(coefficient);
    }
    return this;
  }

  addAdjustable(term: AdjustableTerm, sign: number): this {
    this.adjustables.push([term, sign]);
    return this.addAdmittance(term.far, Complex.ZERO).addNode(term.node, 0);
  }
}

/** Quantities packed end to end. An entry is a node with a pair: an admittance, or a coefficient and 0. */
export class QuantityTable {
  /** Each quantity's first entry, and its first that is no admittance. */
  readonly start = [0];
  readonly linear: number[] = [];
  readonly nodes: number[] = [];
  readonly pairs: number[] = [];
  /** Those that the kernel cannot finish. */
  readonly special = new Map<number, Quantity>();

  get count(): number {
    return this.linear.length;
  }

  add(quantity: Quantity): number {
    const { buses, admittances, nodes, coefficients, isCurrent, adjustables } = quantity;
    if (isCurrent || adjustables.length > 0) this.special.set(this.count, quantity);
    buses.forEach((bus, k) => this.addEntry(bus, admittances[k].re, admittances[k].im));
    this.linear.push(this.nodes.length);
    nodes.forEach((node, k) => this.addEntry(node, coefficients[k], 0));
    this.start.push(this.nodes.length);
    return this.count - 1;
  }

  private addEntry(node: number, first: number, second: number): void {
    this.nodes.push(node);
    this.pairs.push(first, second);
  }
}
