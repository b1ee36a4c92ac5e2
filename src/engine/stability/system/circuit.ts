import { BlockLu } from '../../linear/block-lu';
import { buildYbus } from '../../network/admittance';
import type { Grid } from '../../network/topology';
import type { LoadModel } from '../options';
import { Loads } from './loads';

/** The network as its breakers stand: the matrix of its branches, shunts and impedance loads, and room to solve it. */
export class Circuit {
  readonly loads: Loads;
  private readonly lu: BlockLu;
  private readonly solution: Float64Array;
  private readonly admittances: Float64Array;

  constructor(
    readonly grid: Grid,
    loadModel: LoadModel,
  ) {
    const lu = new BlockLu(grid.pattern);
    const { diagonal, links } = buildYbus(grid);
    this.lu = lu;
    this.loads = new Loads(grid, loadModel);
    this.solution = lu.vector();

    const { admittances } = this.loads;
    for (let at = 0; at < diagonal.length; at += 2) {
      lu.addComplex(2 * at, diagonal[at] + admittances[at], diagonal[at + 1] + admittances[at + 1]);
    }
    grid.links.edge.forEach((edge, link) => {
      lu.addComplex(lu.edgeOffset(edge), links[4 * link], links[4 * link + 1]);
      lu.addComplex(lu.edgeOffset(edge) + 4, links[4 * link + 2], links[4 * link + 3]);
    });
    this.admittances = lu.values.slice();
  }

  /** Factors the matrix, with what `stamp` adds to it. False if it is singular. */
  factor(stamp: (lu: BlockLu) => void): boolean {
    return this.lu.factor(() => {
      this.lu.values.set(this.admittances);
      stamp(this.lu);
    });
  }

  /** Turns the units' currents into the next voltages, in place. The firm loads are taken at the present ones. */
  solve(present: Float64Array, currents: Float64Array): void {
    const { solution } = this;
    solution.set(currents);
    for (const load of this.loads.firm) load.inject(present, solution);
    this.lu.solve(solution);
    currents.set(solution);
  }
}
