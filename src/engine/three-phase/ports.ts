// A port is a weighted sum of node voltages, u = Σ w·V, whose current i enters the nodes as conj(w)·i.
// So a branch of a star, a branch of a delta and a sequence of three phases are all one thing, and u is 1 pu when rated.
import { phaseWeight, sum } from '../fault/components';
import { Complex } from '../linear/complex';
import { diagonal, type Matrix, product, transposed } from '../lines/matrix';

export const EARTH = -1;

export interface Port {
  nodes: readonly number[];
  weights: readonly Complex[];
}

export const between = (from: number, to: number, weight = 1): Port => ({
  nodes: [from, to],
  weights: [new Complex(weight, 0), new Complex(-weight, 0)],
});

export const deltaBranch = (from: number, to: number): Port => between(from, to, 1 / Math.sqrt(3));

/** Of phases a, b and c. Its current is three times that of each phase. */
export const sequencePort = (nodes: readonly number[], sequence: number): Port => ({
  nodes,
  weights: nodes.map((_, phase) =>
    phaseWeight(phase, sequence, 0)
      .conjugate()
      .scaled(1 / 3),
  ),
});

export const scaledPort = ({ nodes, weights }: Port, factor: number): Port => ({
  nodes,
  weights: weights.map((weight) => weight.scaled(factor)),
});

export const voltageAt = (voltages: readonly Complex[], node: number): Complex =>
  node === EARTH ? Complex.ZERO : voltages[node];

export const portVoltage = ({ nodes, weights }: Port, voltages: readonly Complex[]): Complex =>
  sum(nodes.map((node, k) => weights[k].times(voltageAt(voltages, node))));

/** Adds a port's current to those of an element's nodes, which need not include the earth. */
export function addPortCurrent(currents: Complex[], nodes: readonly number[], port: Port, current: Complex): void {
  port.nodes.forEach((node, k) => {
    const at = nodes.indexOf(node);
    if (at >= 0) currents[at] = currents[at].plus(port.weights[k].conjugate().times(current));
  });
}

/** Cᴴ·Y·C: the admittances of some ports, as a matrix among an element's nodes. */
export function nodalMatrix(nodes: readonly number[], ports: readonly Port[], admittances: readonly Complex[]): Matrix {
  const incidence = ports.map((port) =>
    nodes.map((node, at) => sum(port.weights.filter((_, k) => port.nodes[k] === node && nodes.indexOf(node) === at))),
  );
  const adjoint = transposed(incidence).map((row) => row.map((weight) => weight.conjugate()));
  return product(product(adjoint, diagonal(admittances)), incidence);
}

const TURNS = [0, 1, 2].map((step) => Complex.polar(1, (-2 * Math.PI * step) / 3));

/** The 3×3 matrix with these zero, positive and negative-sequence values, whose rows lag its columns by some hours. */
export function phaseMatrix([zero, positive, negative]: readonly Complex[], hours = 0): Matrix {
  const lag = Complex.polar(1, (-hours * Math.PI) / 6);
  const [own, ahead, behind] = TURNS.map((turn) => {
    const forwards = turn.times(lag);
    return sum([zero, positive.times(forwards), negative.times(forwards.conjugate())]).scaled(1 / 3);
  });
  return [
    [own, behind, ahead],
    [ahead, own, behind],
    [behind, ahead, own],
  ];
}
