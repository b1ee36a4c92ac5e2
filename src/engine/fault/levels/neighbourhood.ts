// The currents round a fault at one node, while the breakers near it open.
//
// An open breaker is a voltage u in series with its terminal, just such that no current passes. With F drawn by the
// fault, each sequence gives the node's voltage and the terminals' currents as
//     V = V° − z·F − b·u        I = I° − a·F + D·u
// and these need only the impedances among the nodes around. Setting I = 0 at the open terminals eliminates u.
import { Complex } from '../../linear/complex';
import { OFF } from '../../network/topology';
import { type Circuit, openVoltage } from '../circuit/circuit';
import type { SequenceNetwork } from '../circuit/sequence-network';
import { NEGATIVE, POSITIVE, ZERO, largestPhase, sum } from '../components';
import { solveDense } from '../dense';
import { KINDS, boltedCurrents } from './bolted';
import type { Support } from './support';

/** An open breaker keeps this share of its terminals' admittance, so that what it cuts off still has a solution. */
const LEAKAGE = 1e-8;
/** Behind an impedance like this there is only that leakage, and no source. */
const SOURCELESS_PU = 1e4;

/** Terminals that are parted from their node together, and stay joined to one another. */
export type Group = readonly number[];

/** A voltage or current as a function of F: its value at F = 0 for each kind of fault, and its fall for F = 1. */
interface Line {
  open: Complex[];
  slope: Complex;
}

/** One row of the equations above: V, or the I of a terminal. */
interface Row extends Line {
  /** By terminal, the rise for u = 1. */
  perOpening: Complex[];
}

function total(rows: Row[]): Row {
  if (rows.length === 1) return rows[0];
  return {
    open: rows[0].open.map((_, kind) => sum(rows.map(({ open }) => open[kind]))),
    slope: sum(rows.map(({ slope }) => slope)),
    perOpening: rows[0].perOpening.map((_, k) => sum(rows.map(({ perOpening }) => perOpening[k]))),
  };
}

/** The equations of one sequence. Terminals go by their place in the neighbourhood's list. */
class Equations {
  private readonly voltage: Row;
  private readonly currents: Row[];
  private readonly leakages: number[];

  constructor(circuit: Circuit, network: SequenceNetwork, nodes: number[], terminals: number[], open: Complex[][]) {
    const { nodeOfTerminal } = circuit.layout;
    const entries = terminals.map((terminal) => network.primitive.entries(terminal));
    const nodeRows = nodes.map((node): Row => {
      const impedances = nodes.map((other) => network.impedance(node, other));
      const fall = entries.map((column) =>
        sum(
          column.map(({ terminal, transposed }) =>
            impedances[nodes.indexOf(nodeOfTerminal[terminal])].times(transposed),
          ),
        ),
      );
      return { open: [], slope: impedances[0], perOpening: fall.map((value) => value.scaled(-1)) };
    });
    this.voltage = { ...nodeRows[0], open: open[0] };
    this.currents = entries.map((row, k) => {
      const current: Row = { open: open[k + 1], slope: Complex.ZERO, perOpening: terminals.map(() => Complex.ZERO) };
      for (const { terminal, admittance } of row) {
        const { slope, perOpening } = nodeRows[nodes.indexOf(nodeOfTerminal[terminal])];
        current.slope = current.slope.plus(admittance.times(slope));
        current.perOpening = current.perOpening.map((value, j) =>
          value.plus(admittance.times(terminals[j] === terminal ? perOpening[j].plus(Complex.ONE) : perOpening[j])),
        );
      }
      return current;
    });
    this.leakages = entries.map(([own]) => LEAKAGE * own.admittance.abs);
  }

  /** The node's voltage, and the current into the `feeder` terminals, with the groups open. */
  reduce(feeder: Group, groups: Group[]): { voltage: Line; current: Line } {
    const leakageOf = (group: Group) => group.reduce((all, k) => all + this.leakages[k], 0);
    const opened = groups.filter((group) => leakageOf(group) > 0);
    const perGroup = ({ perOpening }: Row) => opened.map((group) => sum(group.map((k) => perOpening[k])));
    const rows = opened.map((group) => total(group.map((k) => this.currents[k])));
    const matrix = rows.map(perGroup);
    opened.forEach((group, k) => (matrix[k][k] = matrix[k][k].plus(new Complex(leakageOf(group), 0))));
    const { x } = solveDense(
      matrix,
      rows.map(({ slope, open }) => [slope, ...open]),
    );

    const eliminated = (row: Row): Line => {
      const weights = perGroup(row);
      const [slope, ...open] = [row.slope, ...row.open].map((value, column) =>
        value.minus(sum(weights.map((weight, k) => weight.times(x[k][column])))),
      );
      return { slope, open };
    };
    return { voltage: eliminated(this.voltage), current: eliminated(total(feeder.map((k) => this.currents[k]))) };
  }
}

export class Neighbourhood {
  private readonly equations: Equations[];
  private readonly isEarthed: boolean;

  /** `terminals` are all that will be opened or asked about: those at the node, and the far ends of its branches. */
  constructor(
    private readonly circuit: Circuit,
    private readonly support: Support,
    private readonly node: number,
    private readonly terminals: number[],
  ) {
    const nodes = circuit.layout.around.get(node) ?? [node];
    const voltages = KINDS.map((kind) => openVoltage(circuit, node).plus(support.rise(node, kind)));
    const driven = [
      voltages,
      ...terminals.map((terminal) => KINDS.map((kind) => this.openCurrent(terminal, kind, nodes))),
    ];
    const passive = driven.map(() => []);
    this.equations = circuit.networks.map(
      (network, sequence) =>
        new Equations(circuit, network, nodes, terminals, sequence === POSITIVE ? driven : passive),
    );
    this.isEarthed = circuit.networks[ZERO].anchorOf[node] === OFF;
  }

  /** For each kind of fault, the largest phase current that the `feeder` terminals together bring to it. */
  infeed(feeder: Group, opened: readonly Group[] = []): number[] {
    if (feeder.length === 0) return KINDS.map(() => 0);
    const places = (group: Group) => group.map((terminal) => this.terminals.indexOf(terminal));
    const lines = this.equations.map((equations) => equations.reduce(places(feeder), opened.map(places)));
    const thevenin = {
      positive: lines[POSITIVE].voltage.slope,
      negative: lines[NEGATIVE].voltage.slope,
      earth: this.isEarthed ? lines[ZERO].voltage.slope.inverse() : Complex.ZERO,
    };
    if (thevenin.positive.abs > SOURCELESS_PU) return KINDS.map(() => 0);
    return KINDS.map((kind) => {
      const drawn = boltedCurrents(kind, lines[POSITIVE].voltage.open[kind], thevenin);
      const [zero, positive, negative] = lines.map(({ current }, sequence) => current.slope.times(drawn[sequence]));
      return largestPhase(zero, positive.minus(lines[POSITIVE].current.open[kind]), negative);
    });
  }

  /** I°: into a terminal, with the inverters' support flowing but no fault current drawn. */
  private openCurrent(terminal: number, kind: number, nodes: number[]): Complex {
    const { circuit, support, node } = this;
    const voltageAt = (at: number) => Complex.at(circuit.driving, at).plus(support.rise(node, kind, nodes.indexOf(at)));
    const current = circuit.networks[POSITIVE].currentInto(terminal, voltageAt);
    const device = terminal - circuit.layout.firstDevice;
    if (device < 0) return current;
    return current.minus(circuit.equipment.devices[device].injection).minus(support.ownCurrent(node, kind, device));
  }
}
