// Podmore's piecewise method: the balanced network in sequences, the few unbalanced pieces in phases.
// With A the pairs' incidence and e the open-circuit voltages, the pairs' currents solve (A·Zp·Aᵀ + Zu)·i = A·e.
import { Complex } from '../../linear/complex';
import { OFF } from '../../network/topology';
import { type Circuit, impedancesAmong, openVoltage } from '../circuit/circuit';
import { NOTHING, POSITIVE, SEQUENCES, type Triple, ZERO, added, phaseWeight, sum } from '../components';
import { solveDense } from '../dense';
import { iecCurrent, supportCurrent } from '../equipment/inverter';
import { NoSolution } from '../no-solution';
import { type Piece, type Tap, anchorPiece } from './pieces';

/** Two faults may tie the same phases together, and then their equations repeat. */
const NEGLIGIBLE_PIVOT = 1e-13;
const TOLERANCE_PU = 1e-6;

export interface Solution {
  /** By sequence: the nodes' voltages that drive current. */
  driving: Float64Array[];
  /** By piece: the sequence currents that it draws from its first node. */
  drawn: Triple[];
  /** By device: what an inverter adds to its injection. */
  support: Map<number, Complex>;
}

class Tearing {
  private readonly pairs: { taps: Tap[]; piece: number; row: number }[];
  private readonly clocks: Int32Array;
  private readonly matrix: Complex[][];

  constructor(
    private readonly circuit: Circuit,
    private readonly pieces: Piece[],
  ) {
    const { size, nodeOfPoint, wiring } = circuit.layout;
    this.pairs = pieces.flatMap(({ pairs }, piece) => pairs.map((taps, row) => ({ taps, piece, row })));
    this.clocks = new Int32Array(size);
    nodeOfPoint.forEach((node, point) => node !== OFF && (this.clocks[node] = wiring.clocks[point]));

    const nodes = [...new Set(this.pairs.flatMap(({ taps }) => taps.map(({ node }) => node)))];
    const impedances = impedancesAmong(circuit, nodes);
    const between = (one: Tap, other: Tap) => {
      const [row, column] = [nodes.indexOf(one.node), nodes.indexOf(other.node)];
      return sum(
        this.draws(other).map((current, s) => this.weight(one, s).times(impedances[s][row][column]).times(current)),
      );
    };
    this.matrix = this.pairs.map((one) =>
      this.pairs.map((other) => {
        const network = sum(one.taps.flatMap((tap) => other.taps.map((second) => between(tap, second))));
        return one.piece === other.piece ? network.plus(pieces[one.piece].impedance(one.row, other.row)) : network;
      }),
    );
  }

  solve(support: Map<number, Complex>): Solution {
    const { layout, networks, equipment } = this.circuit;
    const extra = [...support].map(
      ([device, current]) => [layout.nodeOfTerminal[layout.firstDevice + device], current] as const,
    );
    const open = networks[POSITIVE].voltages(extra).map((value, k) => value + this.circuit.driving[k]);
    const standing = new Complex(equipment.standingPu, 0);
    const openAt = (tap: Tap) => this.weight(tap, POSITIVE).times(Complex.at(open, tap.node).plus(standing));
    const currents = this.pairCurrents(this.pairs.map(({ taps }) => sum(taps.map(openAt))));

    const taken = this.pairs.flatMap(({ taps, piece }, k) =>
      taps.map((tap) => ({
        piece,
        node: tap.node,
        currents: this.draws(tap).map((share) => share.times(currents[k])),
      })),
    );
    const driving = networks.map((network, sequence) =>
      network
        .voltages(taken.map(({ node, currents }) => [node, currents[sequence]]))
        .map((fall, k) => (sequence === POSITIVE ? open[k] : 0) - fall),
    );
    const drawn = this.pieces.map(({ pairs }, k) =>
      taken
        .filter(({ piece, node }) => piece === k && node === pairs[0][0].node)
        .reduce<Triple>((all, { currents }) => added(all, currents), NOTHING),
    );
    return { driving, drawn, support };
  }

  private pairCurrents(voltages: Complex[]): Complex[] {
    const columns = voltages.map((voltage) => [voltage]);
    const currents = solveDense(this.matrix, columns, NEGLIGIBLE_PIVOT).x.flat();
    const residual = (row: Complex[], k: number) => sum(row.map((z, j) => z.times(currents[j]))).minus(voltages[k]).abs;
    if (this.matrix.every((row, k) => residual(row, k) < TOLERANCE_PU)) return currents;
    throw new NoSolution(
      'the faults meet a series resonance, or an inverter with no negative-sequence impedance feeds an open conductor.',
    );
  }

  /** A tap's entry of A·T. */
  private weight({ node, phase, sign }: Tap, sequence: number): Complex {
    return phaseWeight(phase, sequence, this.clocks[node]).scaled(sign);
  }

  /** The sequence currents that a unit current in its pair draws at a tap: T⁻¹ is the conjugate transpose over 3. */
  private draws(tap: Tap): Triple {
    return SEQUENCES.map((sequence) =>
      this.weight(tap, sequence)
        .conjugate()
        .scaled(1 / 3),
    );
  }
}

/** Each inverter answers the dip that it sees while none gives support. By IEC 60909 it feeds the `faulted` node. */
function inverterSupport(circuit: Circuit, unsupported: Solution, faulted?: number) {
  const { layout, equipment, networks } = circuit;
  const transfers = faulted === undefined ? undefined : networks[POSITIVE].column(faulted);
  const support = new Map<number, Complex>();
  for (const inverter of equipment.inverters) {
    const node = layout.nodeOfTerminal[layout.firstDevice + inverter.device];
    if (node === OFF) continue;
    const voltage = Complex.at(unsupported.driving[POSITIVE], node).plus(new Complex(equipment.standingPu, 0));
    // With no load, charging and taps leave a bus far from the sources' voltage.
    const before = equipment.prefault === 'unloaded' ? openVoltage(circuit, node) : inverter.voltage;
    const current =
      equipment.prefault === 'iec60909'
        ? iecCurrent(inverter, transfers ? Complex.at(transfers, node) : Complex.ZERO)
        : supportCurrent(inverter, voltage.minus(before).abs);
    support.set(inverter.device, current);
  }
  return support;
}

/** `faulted` is the node of the first shunt fault. */
export function solvePieces(circuit: Circuit, pieces: Piece[], faulted?: number): Solution {
  const { anchorOf } = circuit.networks[ZERO];
  const anchors = new Set(pieces.flatMap(({ pairs }) => pairs.flat().map(({ node }) => anchorOf[node])));
  anchors.delete(OFF);
  const tearing = new Tearing(circuit, [...pieces, ...[...anchors].map(anchorPiece)]);
  const unsupported = tearing.solve(new Map());
  if (circuit.equipment.inverters.length === 0) return unsupported;
  return tearing.solve(inverterSupport(circuit, unsupported, faulted));
}
