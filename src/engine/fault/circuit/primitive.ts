// The primitive admittance matrix of one sequence: the current into each terminal, from the terminals' voltages.
import { InputError, quoted } from '../../errors';
import { Complex } from '../../linear/complex';
import { OFF } from '../../network/topology';
import { NEGATIVE, ZERO } from '../components';
import { solveDense } from '../dense';
import type { Equipment, Pi } from '../equipment/equipment';
import type { CoupledGroup } from './coupled-lines';
import type { Layout } from './layout';

/** Any value would do, since the piecewise method shorts or cancels a bridge in each phase. */
export const BRIDGE_IMPEDANCE = new Complex(0, 0.1);
const BRIDGE: Pi = { series: BRIDGE_IMPEDANCE, tap: Complex.ONE, fromShunt: Complex.ZERO, toShunt: Complex.ZERO };

export interface Entry {
  terminal: number;
  /** y(this terminal, that one), and y(that one, this one). */
  admittance: Complex;
  transposed: Complex;
}

export class Primitive {
  /** As (re, im) by terminal: y(t, t), and for a section's terminal y(t, its other end). */
  readonly own: Float64Array;
  readonly across: Float64Array;
  /** The entries between different sections. */
  readonly mutual = new Map<number, Entry[]>();
  /** By node: whether anything leads from it to earth. */
  readonly isShunted: Uint8Array;

  constructor(private readonly layout: Layout) {
    this.own = new Float64Array(2 * layout.nodeOfTerminal.length);
    this.across = new Float64Array(2 * layout.firstDevice);
    this.isShunted = new Uint8Array(layout.size);
  }

  load(equipment: Equipment, sequence: number): void {
    const { wiring, firstDevice, groups } = this.layout;
    const piOf = sequence === ZERO ? equipment.zero : equipment.positive;
    for (const values of [this.own, this.across, this.isShunted]) values.fill(0);
    this.mutual.clear();

    wiring.sections.forEach(({ branch, start, end }, k) => {
      const { series, tap, fromShunt, toShunt } = branch === OFF ? BRIDGE : piOf(branch);
      if (start === 0) this.addShunt(2 * k, fromShunt);
      if (end === 1) this.addShunt(2 * k + 1, toShunt);
      if (series) this.addSeries(k, series.scaled(end - start).inverse(), tap, sequence === NEGATIVE);
    });
    equipment.devices.forEach(({ admittances }, k) => this.addShunt(firstDevice + k, admittances[sequence]));
    if (sequence === ZERO) for (const group of groups) this.couple(group, piOf);
  }

  /** A terminal's row and column, at the terminals that are live. */
  entries(terminal: number): Entry[] {
    const own = Complex.at(this.own, terminal);
    const entries = [{ terminal, admittance: own, transposed: own }, ...(this.mutual.get(terminal) ?? [])];
    const other = terminal ^ 1;
    if (terminal < this.layout.firstDevice && this.layout.nodeOfTerminal[other] !== OFF) {
      const [admittance, transposed] = [Complex.at(this.across, terminal), Complex.at(this.across, other)];
      entries.push({ terminal: other, admittance, transposed });
    }
    return entries;
  }

  private addShunt(terminal: number, admittance: Complex): void {
    const node = this.layout.nodeOfTerminal[terminal];
    if (node === OFF || admittance.absSquared === 0) return;
    admittance.addTo(this.own, terminal);
    this.isShunted[node] = 1;
  }

  /** ff = y/|t|², ft = −y/conj(t), tf = −y/t, tt = y. The negative sequence is shifted the other way. */
  private addSeries(section: number, admittance: Complex, tap: Complex, isShiftReversed = false): void {
    const [from, to] = [2 * section, 2 * section + 1];
    const referred = admittance.scaled(1 / tap.absSquared);
    referred.addTo(this.own, from);
    admittance.addTo(this.own, to);
    referred.times(tap.scaled(-1)).addTo(this.across, isShiftReversed ? to : from);
    referred.times(tap.conjugate().scaled(-1)).addTo(this.across, isShiftReversed ? from : to);
  }

  /** The inverse of a group's impedance matrix takes the place of its sections' own series admittances. */
  private couple({ sections, mutuals }: CoupledGroup, piOf: (branch: number) => Pi): void {
    const { wiring } = this.layout;
    const selves = sections.map((k) => {
      const { branch, start, end } = wiring.sections[k];
      return (piOf(branch).series ?? Complex.ZERO).scaled(end - start);
    });
    const diagonal = (values: Complex[]) =>
      values.map((value, k) => values.map((_, j) => (j === k ? value : Complex.ZERO)));
    const impedances = diagonal(selves);
    for (const { first, second, impedance } of mutuals) {
      const [k, j] = [sections.indexOf(first), sections.indexOf(second)];
      impedances[k][j] = impedances[j][k] = impedances[k][j].plus(impedance);
    }
    const { x: admittances, rank } = solveDense(impedances, diagonal(selves.map(() => Complex.ONE)), 1e-13);
    if (rank < sections.length) {
      const { id } = wiring.network.branches[wiring.sections[sections[0]].branch];
      throw new InputError(`the mutual impedance of line ${quoted(id)} is as large as the lines' own.`);
    }
    sections.forEach((section, k) => {
      this.addSeries(section, admittances[k][k].minus(selves[k].inverse()), Complex.ONE);
      for (const terminal of [2 * section, 2 * section + 1]) {
        const others = sections.flatMap((other, j) =>
          j === k ? [] : mutualEntries(terminal, other, admittances[k][j]),
        );
        this.mutual.set(terminal, others);
      }
    });
  }
}

/** Like ends of two coupled sections see +y, and unlike ends −y. */
function mutualEntries(terminal: number, section: number, value: Complex): Entry[] {
  return [0, 1].map((end) => {
    const admittance = value.scaled(end === terminal % 2 ? 1 : -1);
    return { terminal: 2 * section + end, admittance, transposed: admittance };
  });
}
