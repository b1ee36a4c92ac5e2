// Complex nodal equations in real form. A node's columns are (Re V, Im V), and its rows (Im I, Re I), which puts the
// susceptances on the diagonal.
import { Complex } from '../linear/complex';
import { PivotingLu, Triplets } from '../linear/pivoting-lu';
import type { Matrix } from '../lines/matrix';
import type { PhaseModel } from './model';
import { eliminationOrder } from './node-order';
import { EARTH, nodalMatrix, type Port } from './ports';

/** Some nodes, with the admittances among them or with a current at each. */
export type Stamp = readonly [nodes: readonly number[], admittance: Matrix | undefined];
export type Injection = readonly [nodes: readonly number[], currents: readonly Complex[]];

export const SINGULAR =
  'the circuit is singular: some part has no path to earth or to a source, or two sources hold one voltage.';

export const portStamp = (port: Port, admittance: Complex): Stamp => [
  port.nodes,
  nodalMatrix(port.nodes, [port], [admittance]),
];

export const portInjection = ({ nodes, weights }: Port, current: Complex): Injection => [
  nodes,
  weights.map((weight) => weight.conjugate().times(current)),
];

/** The column of a real unknown: how it moves the current whose rows begin at `row`. */
export function addColumn(matrix: Triplets, row: number, column: number, { re, im }: Complex): void {
  matrix.add(row, column, im);
  matrix.add(row + 1, column, re);
}

export function addCurrent(vector: Float64Array, row: number, { re, im }: Complex): void {
  vector[row] += im;
  vector[row + 1] += re;
}

export function addStamp(matrix: Triplets, [nodes, admittance]: Stamp, placeOf: (node: number) => number): void {
  admittance?.forEach((values, k) => {
    if (nodes[k] === EARTH) return;
    const row = placeOf(nodes[k]);
    values.forEach((value, j) => {
      if (nodes[j] === EARTH) return;
      addColumn(matrix, row, placeOf(nodes[j]), value);
      addColumn(matrix, row, placeOf(nodes[j]) + 1, new Complex(-value.im, value.re));
    });
  });
}

/** Y·V = I at one frequency. */
export class NodalSystem {
  private readonly places: number[] = [];

  constructor(model: PhaseModel) {
    eliminationOrder(model).forEach((node, place) => (this.places[node] = 2 * place));
  }

  /** What gives the nodes' voltages from the currents injected; nothing if the matrix is singular. */
  factor(stamps: Iterable<Stamp>): ((injections: Iterable<Injection>) => Complex[]) | undefined {
    const { places } = this;
    const matrix = new Triplets(2 * places.length);
    for (const stamp of stamps) addStamp(matrix, stamp, (node) => places[node]);
    const factors = PivotingLu.factor(matrix);
    if (!factors) return undefined;
    return (injections) => {
      const x = new Float64Array(matrix.size);
      for (const [nodes, currents] of injections) {
        nodes.forEach((node, k) => {
          if (node !== EARTH) addCurrent(x, places[node], currents[k]);
        });
      }
      factors.solve(x);
      return places.map((place) => Complex.at(x, place / 2));
    };
  }
}
