// The lines of a cut, as travelling-wave lines whose exact π at the power frequency is the model's own.
import { matrixOf } from '../emt/algebra/matrix';
import { Complex } from '../linear/complex';
import type { Branch } from '../network/network';
import type { Cut, CutBranch, Place } from './cut';
import type { PhaseCircuit } from './phase-circuit';

/** A wave must take this many steps to cross a line; a shorter one is a π. */
const LEAST_STEPS = 1.5;

/** The whole line's R, X and B in one sequence. */
interface Totals {
  r: number;
  x: number;
  b: number;
}

interface Line extends CutBranch {
  id: string;
  positive: Totals;
  zero: Totals;
}

/** A point inside a line, at a share of its length from its `from` end. */
export interface Tapping {
  index: number;
  share: number;
  place: Place;
}

export function isLine({ network, basis }: Cut, index: number): boolean {
  const { rPu, xPu, bPu } = network.branches[index];
  return !basis.windings[index] && xPu > 0 && rPu >= 0 && bPu >= 0;
}

const admittanceOf = (shunt: Branch['fromShunt']) => new Complex(shunt?.gPu ?? 0, shunt?.bPu ?? 0);

/** Inverts X = Zc·sin θ and B/2 = tan(θ/2)/Zc, with R to the first order. */
function distributed({ r, x, b }: Totals): Totals {
  const angle = Math.acos(1 - (x * b) / 2);
  if (!(angle > 0 && angle < Math.PI / 2)) return { r, x, b };
  const sinc = Math.sin(angle) / angle;
  return { r: (2 * r) / (sinc + Math.cos(angle)), x: x / sinc, b: (b * angle) / 2 / Math.tan(angle / 2) };
}

function lineOf({ network, equipment }: Cut, branch: CutBranch): Line {
  const { id, rPu, xPu, bPu, sequence } = network.branches[branch.index];
  const { series = Complex.ZERO, fromShunt } = equipment.zero(branch.index);
  const zeroB = 2 * fromShunt.minus(admittanceOf(sequence?.zeroFromShunt)).im;
  return { ...branch, id, positive: { r: rPu, x: xPu, b: bPu }, zero: { r: series.re, x: series.im, b: zeroB } };
}

/** Of two lines, each taken from its `from` end. A coupling over a span is spread over the whole length. */
function mutualOf({ network }: Cut, one: Line, other: Line): Totals {
  const couplings = network.mutualCouplings.filter(
    ({ first, second }) => (first === one.id && second === other.id) || (first === other.id && second === one.id),
  );
  return couplings.reduce((sum, { rPu, xPu }) => ({ r: sum.r + rPu, x: sum.x + xPu, b: 0 }), { r: 0, x: 0, b: 0 });
}

/** Lines that run side by side. One with the direction −1 is laid from its `to` end. */
class Corridor {
  readonly lines: Line[];
  private readonly directions = [1];

  constructor(
    private readonly cut: Cut,
    first: Line,
    others: Set<Line>,
  ) {
    this.lines = [first];
    for (let k = 0; k < this.lines.length; k++) {
      others.delete(this.lines[k]);
      for (const other of others) {
        const { x } = mutualOf(cut, this.lines[k], other);
        if (x === 0) continue;
        others.delete(other);
        this.lines.push(other);
        this.directions.push(this.directions[k] * Math.sign(x));
      }
    }
  }

  addTo(circuit: PhaseCircuit, tapping?: Tapping): void {
    const starts = this.lines.map(({ from, to }, k) => (this.directions[k] > 0 ? from : to));
    const ends = this.lines.map(({ from, to }, k) => (this.directions[k] > 0 ? to : from));
    const tapped = this.lines.findIndex(({ index }) => index === tapping?.index);
    if (!tapping || tapped < 0) {
      this.addStretch(circuit, starts, ends, 1);
      return;
    }
    const share = this.directions[tapped] > 0 ? tapping.share : 1 - tapping.share;
    const middles = this.lines.map((_, k) => (k === tapped ? tapping.place : { ...tapping.place }));
    this.addStretch(circuit, starts, middles, share);
    this.addStretch(circuit, middles, ends, 1 - share);
  }

  /** The electrical length of the fastest mode, or less, in radians. */
  private shortestAngle(): number {
    const angles = this.lines.flatMap((line) => {
      const coupling = this.lines.reduce((sum, other) => sum + Math.abs(mutualOf(this.cut, line, other).x), 0);
      return [line.positive.x * line.positive.b, (line.zero.x - coupling) * line.zero.b];
    });
    return Math.sqrt(Math.max(0, Math.min(...angles)));
  }

  private addStretch(circuit: PhaseCircuit, starts: Place[], ends: Place[], share: number): void {
    const { omega, assembly } = circuit;
    const hasWaves = (share * this.shortestAngle()) / omega >= LEAST_STEPS * assembly.settings.stepS;
    const spread = (totals: Totals) => (hasWaves || share < 1 ? distributed(totals) : totals);
    const own = this.lines.map(({ positive, zero }) => [spread(positive), spread(zero)]);
    const matrix = (part: keyof Totals, divisor: number) =>
      matrixOf(3 * own.length, 3 * own.length, (row, column) => {
        const [k, j] = [Math.floor(row / 3), Math.floor(column / 3)];
        const mutual = this.directions[k] * this.directions[j] * mutualOf(this.cut, this.lines[k], this.lines[j])[part];
        const [positive, zero] = k === j ? own[k].map((totals) => totals[part]) : [0, mutual];
        return ((zero - positive) / 3 + (row === column ? positive : 0)) / divisor;
      });
    circuit.add({
      type: 'line',
      id: this.lines[0].id,
      model: hasWaves ? 'bergeron' : 'pi',
      from: starts.flatMap((place) => circuit.namesOf(place)),
      to: ends.flatMap((place) => circuit.namesOf(place)),
      lengthKm: share,
      ohmPerKm: matrix('r', 1),
      henryPerKm: matrix('x', omega),
      faradPerKm: matrix('b', omega),
    });
  }
}

function addEndShunts(circuit: PhaseCircuit, { network }: Cut, line: Line): void {
  const branch = network.branches[line.index];
  for (const end of ['from', 'to'] as const) {
    const zero = branch.sequence?.[end === 'from' ? 'zeroFromShunt' : 'zeroToShunt'];
    circuit.addAdmittance(circuit.aerialPorts([[line[end], 1]]), admittanceOf(branch[`${end}Shunt`]));
    circuit.addAdmittance(circuit.zeroPorts([[line[end], 1]]), admittanceOf(zero));
  }
}

export function addLines(circuit: PhaseCircuit, cut: Cut, tapping?: Tapping): void {
  const lines = new Set(cut.branches.filter(({ index }) => isLine(cut, index)).map((branch) => lineOf(cut, branch)));
  for (const line of lines) addEndShunts(circuit, cut, line);
  for (const line of lines) new Corridor(cut, line, lines).addTo(circuit, tapping);
}
