// The three sequence networks of one switching state, and their voltages with no fault.
import { Complex } from '../../linear/complex';
import { NEGATIVE, POSITIVE, ZERO } from '../components';
import type { Equipment } from '../equipment/equipment';
import type { Layout } from './layout';
import { SequenceNetwork } from './sequence-network';

export interface Circuit {
  layout: Layout;
  equipment: Equipment;
  /** By sequence. Where the negative one equals the positive, they are one object. */
  networks: readonly SequenceNetwork[];
  /** The positive-sequence voltages that drive current. A node's whole voltage adds the equipment's `standingPu`. */
  driving: Float64Array;
}

function isNegativeAsPositive({ hasShifts, devices }: Equipment): boolean {
  const isSame = (one: Complex, other: Complex) => one.re === other.re && one.im === other.im;
  return !hasShifts && devices.every(({ admittances }) => isSame(admittances[POSITIVE], admittances[NEGATIVE]));
}

function* injections({ nodeOfTerminal, firstDevice }: Layout, { devices }: Equipment) {
  for (let k = 0; k < devices.length; k++) {
    if (devices[k].injection.absSquared > 0) yield [nodeOfTerminal[firstDevice + k], devices[k].injection] as const;
  }
}

/** Keeps the memory of a layout's networks, so each circuit that it gives replaces the one before. */
export function circuitMaker(layout: Layout): (equipment: Equipment) => Circuit {
  const kept = new Map<number, SequenceNetwork>();
  return (equipment) => {
    const factored = (sequence: number) => {
      const network = kept.get(sequence) ?? new SequenceNetwork(layout, sequence);
      kept.set(sequence, network);
      return network.factor(equipment);
    };
    const positive = factored(POSITIVE);
    const networks = [factored(ZERO), positive, isNegativeAsPositive(equipment) ? positive : factored(NEGATIVE)];
    return { layout, equipment, networks, driving: positive.voltages(injections(layout, equipment)) };
  };
}

/** A live node's positive-sequence voltage with no fault. */
export function openVoltage({ driving, equipment }: Circuit, node: number): Complex {
  return new Complex(driving[2 * node] + equipment.standingPu, driving[2 * node + 1]);
}

/** The Thévenin impedances among some live nodes, by sequence, row and column. It takes one solve for each. */
export function impedancesAmong({ networks }: Circuit, nodes: readonly number[]): Complex[][][] {
  return networks.map((network) => {
    const columns = nodes.map((node) => network.column(node));
    return nodes.map((row) => columns.map((column) => Complex.at(column, row)));
  });
}
