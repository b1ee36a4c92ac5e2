import { BlockLu } from '../linear/block-lu';
import { Complex } from '../linear/complex';
import { FillPattern } from '../linear/fill-pattern';
import type { Matrix } from '../lines/matrix';
import type { PhaseModel } from './model';
import { eliminationOrder, linksOf } from './node-order';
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

/** Y·V = I at one frequency after another. A stamp may join only nodes that an element joins. */
export class NodalSystem {
  private readonly places: number[] = [];
  private readonly lu: BlockLu;
  private readonly vector: Float64Array;

  constructor(model: PhaseModel) {
    eliminationOrder(model).forEach((node, place) => (this.places[node] = place));
    const [from, to] = linksOf(model).map((nodes) => nodes.map((node) => this.places[node]));
    this.lu = new BlockLu(new FillPattern(model.nodes.length, from, to));
    this.vector = this.lu.vector();
  }

  /** False if the matrix is singular. */
  factor(stamps: readonly Stamp[]): boolean {
    return this.lu.factor(() => stamps.forEach((stamp) => this.add(stamp)));
  }

  /** The nodes' voltages. */
  solve(injections: readonly Injection[]): Complex[] {
    const { places, vector } = this;
    vector.fill(0);
    for (const [nodes, currents] of injections) {
      nodes.forEach((node, k) => {
        if (node !== EARTH) currents[k].addTo(vector, places[node]);
      });
    }
    this.lu.solve(vector);
    return places.map((place) => Complex.at(vector, place));
  }

  private add([nodes, admittance]: Stamp): void {
    const { lu, places } = this;
    admittance?.forEach((row, k) =>
      row.forEach(({ re, im }, j) => {
        if (nodes[k] !== EARTH && nodes[j] !== EARTH)
          lu.addComplex(lu.offset(places[nodes[k]], places[nodes[j]]), re, im);
      }),
    );
  }
}
