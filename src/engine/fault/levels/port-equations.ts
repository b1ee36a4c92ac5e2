// One sequence network as seen from a faulted node and the breakers near it.
//
// An open breaker is a voltage u in series with its terminal, just such that no current passes. With F drawn by the
// fault, the terminals' currents and the node's voltage are
//     I = D·u − a·F + I°        V = −b·u − z·F + V°
// which need only the impedances among the nodes around. Setting I = 0 at the open terminals eliminates u.
import { Complex } from '../../linear/complex';
import type { SequenceNetwork } from '../circuit/sequence-network';

/** An open breaker keeps this share of its terminals' admittance, so that what it cuts off still has a solution. */
const LEAKAGE = 1e-8;

/** Terminals that are parted from their node together, and stay joined to one another. */
export type Group = readonly number[];

/** A voltage or a current: its rise for F = 1, and its value at F = 0 for each kind of fault. */
export interface Response {
  slope: Complex;
  open: Complex[];
}

/** Complex coefficients, as (re, im) pairs. */
type Row = number[];

const zeros = (columns: number): Row => new Array<number>(2 * columns).fill(0);

function add(row: Row, column: number, re: number, im: number): void {
  row[2 * column] += re;
  row[2 * column + 1] += im;
}

function addMultiple(row: Row, { re, im }: Complex, other: Row, firstColumn = 0): void {
  for (let at = 2 * firstColumn; at < row.length; at += 2) {
    row[at] += re * other[at] - im * other[at + 1];
    row[at + 1] += re * other[at + 1] + im * other[at];
  }
}

export class PortEquations {
  /** The terminals' currents, then the node's voltage. The columns are each terminal's u, F, and the open values. */
  private readonly rows: Row[];
  private readonly leakages: number[];
  private readonly kinds: number;

  /** `nodes` start with the faulted one. `open` holds I° of each terminal, then V°; none in a passive sequence. */
  constructor(
    network: SequenceNetwork,
    nodeOfTerminal: Int32Array,
    nodes: number[],
    terminals: number[],
    open: Complex[][] = [],
  ) {
    this.kinds = open.at(0)?.length ?? 0;
    const [count, width] = [terminals.length, terminals.length + 1 + this.kinds];
    const entries = terminals.map((terminal) => network.primitive.entries(terminal));
    const placeOf = (terminal: number) => nodes.indexOf(nodeOfTerminal[terminal]);

    // What each unknown injects at the nodes, and so the nodes' voltages.
    const injected = nodes.map(() => zeros(width));
    add(injected[0], count, -1, 0);
    entries.forEach((column, k) => {
      for (const { terminal, transposed } of column)
        add(injected[placeOf(terminal)], k, -transposed.re, -transposed.im);
    });
    const voltages = nodes.map((node) => {
      const row = zeros(width);
      nodes.forEach((other, k) => addMultiple(row, network.impedance(node, other), injected[k]));
      return row;
    });

    const currents = entries.map((ofTerminal) => {
      const row = zeros(width);
      for (const { terminal, admittance } of ofTerminal) {
        addMultiple(row, admittance, voltages[placeOf(terminal)]);
        if (terminals.includes(terminal)) add(row, terminals.indexOf(terminal), admittance.re, admittance.im);
      }
      return row;
    });
    this.rows = [...currents, voltages[0]];
    open.forEach((values, k) => values.forEach(({ re, im }, kind) => add(this.rows[k], count + 1 + kind, re, im)));
    this.leakages = entries.map(([own]) => LEAKAGE * own.admittance.abs);
  }

  /** The current into the `feeder` terminals and the node's voltage, with the groups open. Terminals go by their place. */
  reduce(feeder: Group, groups: readonly Group[]): { current: Response; voltage: Response } {
    const leakageOf = (group: Group) => group.reduce((all, k) => all + this.leakages[k], 0);
    const opened = groups.filter((group) => leakageOf(group) > 0);
    const rows = [...opened, feeder, [this.leakages.length]].map((group) => this.gather(group, opened));
    opened.forEach((group, k) => {
      // The network is passive, so with the leakage no pivot is zero.
      add(rows[k], k, leakageOf(group), 0);
      const scale = Complex.at(rows[k], k).inverse().scaled(-1);
      for (let j = k + 1; j < rows.length; j++)
        addMultiple(rows[j], Complex.at(rows[j], k).times(scale), rows[k], k + 1);
    });
    const response = (row: Row): Response => {
      const open: Complex[] = [];
      for (let kind = 0; kind < this.kinds; kind++) open.push(Complex.at(row, opened.length + 1 + kind));
      return { slope: Complex.at(row, opened.length), open };
    };
    return { current: response(rows[opened.length]), voltage: response(rows[opened.length + 1]) };
  }

  /** The sum of a group's rows, with one column for the u of each opened group. */
  private gather(group: Group, opened: readonly Group[]): Row {
    const count = this.leakages.length;
    const total = zeros(opened.length + 1 + this.kinds);
    for (const k of group) {
      const row = this.rows[k];
      for (let column = 0; column < opened.length; column++) {
        for (const j of opened[column]) add(total, column, row[2 * j], row[2 * j + 1]);
      }
      for (let j = 0; j <= this.kinds; j++)
        add(total, opened.length + j, row[2 * (count + j)], row[2 * (count + j) + 1]);
    }
    return total;
  }
}
