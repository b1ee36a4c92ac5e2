// The rest of the network, seen from all the boundary buses at once: I = Y·V − J in each sequence.
import { type Matrix, inverse, matrixOf, product, quadraticForm, transpose } from '../emt/algebra/matrix';
import { sharedModes, symmetricEigen } from '../emt/algebra/symmetric';
import { type Circuit, circuitMaker, impedancesAmong, openVoltage } from '../fault/circuit/circuit';
import { layOut } from '../fault/circuit/layout';
import { Wiring } from '../fault/circuit/wiring';
import { POSITIVE, ZERO } from '../fault/components';
import { type Role, busIndex } from '../fault/equipment/basis';
import { IDLE } from '../fault/equipment/devices';
import type { Device } from '../fault/equipment/equipment';
import { NoSolution, RESONANCE } from '../fault/no-solution';
import { Complex } from '../linear/complex';
import * as complex from '../lines/matrix';
import { applyActions } from '../network/actions';
import { generatorSchema } from '../network/network';
import type { Cut } from './cut';

/** Put at each boundary bus so that the rest has an impedance matrix by itself, and taken off again. */
const ANCHOR = new Complex(10, -10);
const ANCHOR_DEVICE: Device = { admittances: [ANCHOR, ANCHOR, ANCHOR], injection: Complex.ZERO };
/** The least conductance of any mode, as a share of the largest admittance. */
const LEAST_LOSS = 1e-7;

/** An admittance across a weighted sum of the boundary's voltages. */
export interface Mode {
  weights: number[];
  admittance: Complex;
}

export interface Equivalent {
  positive: Mode[];
  zero: Mode[];
  /** J, by boundary bus. */
  injections: Complex[];
}

function outerCircuit({ apart, basis, equipment, branches, devices, boundary }: Cut): Circuit {
  const inner = new Set(devices.map(({ index }) => index));
  const anchors = boundary.map(({ id }) => generatorSchema.parse({ id, bus: id }));
  const opened = applyActions(
    apart,
    branches.map(({ index }) => ({ type: 'open', element: apart.branches[index].id })),
  );
  const roles = [...anchors.map((): Role => 'machine'), ...basis.roles.map((role, k) => (inner.has(k) ? 'off' : role))];
  const wiring = new Wiring({ ...basis, roles }, { ...opened, generators: [...anchors, ...apart.generators] });
  const outer = equipment.devices.map((device, k) => (inner.has(k) ? IDLE : device));
  return circuitMaker(layOut(wiring))({ ...equipment, devices: [...anchors.map(() => ANCHOR_DEVICE), ...outer] });
}

/** The nearest matrix with no eigenvalue below `least`. */
function madeDefinite(matrix: Matrix, least: number): Matrix {
  const { values, vectors } = symmetricEigen(matrix);
  const weighted = vectors.map((vector, k) => vector.map((entry) => entry * Math.max(values[k], least)));
  return product(transpose(vectors), weighted);
}

/** Y = Σ y·w·wᵀ, with G and B made diagonal together. Each y has a positive conductance, so the whole is passive. */
function passiveModes(admittances: complex.Matrix): Mode[] {
  const size = admittances.length;
  const part = (name: 're' | 'im') =>
    matrixOf(size, size, (row, column) => (admittances[row][column][name] + admittances[column][row][name]) / 2);
  const conductances = madeDefinite(part('re'), LEAST_LOSS * Math.max(1, complex.norm(admittances)));
  const susceptances = part('im');
  const modes = sharedModes(conductances, susceptances);
  const weights = modes && inverse(modes);
  if (!weights) throw new NoSolution(RESONANCE);
  return transpose(weights).map((column, k) => ({
    weights: column,
    admittance: new Complex(quadraticForm(conductances, modes[k]), quadraticForm(susceptances, modes[k])),
  }));
}

const matrixOfModes = (modes: Mode[]): complex.Matrix =>
  matrixOf(modes.length, modes.length, (row, column) =>
    modes.reduce(
      (sum, { weights, admittance }) => sum.plus(admittance.scaled(weights[row] * weights[column])),
      Complex.ZERO,
    ),
  );

export function equivalentOf(cut: Cut): Equivalent {
  const { boundary, network } = cut;
  if (boundary.length === 0) return { positive: [], zero: [], injections: [] };
  const circuit = outerCircuit(cut);
  const nodes = boundary.map(({ id }) => circuit.layout.nodeOfPoint[busIndex(network, id)]);
  const anchored = impedancesAmong(circuit, nodes).map((impedances) => {
    const admittances = complex.inverse(impedances);
    if (!admittances) throw new NoSolution(RESONANCE);
    return admittances;
  });
  const lessAnchors = complex.scaled(complex.identity(nodes.length), ANCHOR.scaled(-1));
  const exact = anchored.map((admittances) => complex.plus(admittances, lessAnchors));
  const positive = passiveModes(exact[POSITIVE]);

  // What the modes leave out of Y, such as a phase shifter's asymmetry, goes on flowing as it does in the load flow.
  const leftOut = complex.plus(matrixOfModes(positive), complex.scaled(exact[POSITIVE], -1));
  const voltages = boundary.map(({ voltage = Complex.ZERO }) => voltage);
  const corrections = complex.applied(leftOut, voltages);
  const openVoltages = nodes.map((node) => openVoltage(circuit, node));
  const injections = complex.applied(anchored[POSITIVE], openVoltages).map((amps, k) => amps.plus(corrections[k]));
  return { positive, zero: passiveModes(exact[ZERO]), injections };
}
