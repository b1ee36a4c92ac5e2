// The one-terminal elements that a circuit file and a grid have in common, in per unit.
import { POSITIVE, sum } from '../fault/components';
import { spectrumEmission } from '../harmonics/spectrum';
import { Complex } from '../linear/complex';
import { loadAdmittance, seriesAtOrder } from './frequency';
import { type Demand, type Element, type PhaseBus, phasesOf } from './model';
import { between, deltaBranch, nodalMatrix, phaseMatrix, type Port, sequencePort } from './ports';
import type { LoadModel, Spectrum } from './schema';

/** What an element's shape gives it: its nodes and terminal, and its branches. */
export interface Shape extends Pick<Element, 'nodes' | 'terminals'> {
  ports: Port[];
}

/** Two phases have one delta branch between them, and three have three. */
export function deltaShape(bus: PhaseBus, wires: readonly string[], nodes: readonly number[]): Shape {
  const ports = nodes.map((node, k) => deltaBranch(node, nodes[(k + 1) % nodes.length]));
  return { nodes, terminals: [{ bus, wires, first: 0 }], ports: nodes.length === 3 ? ports : ports.slice(0, 1) };
}

export function starShape(
  bus: PhaseBus,
  wires: readonly string[],
  nodes: readonly number[],
  point = bus.neutral,
): Shape {
  const terminal = { bus, wires: point === bus.neutral ? [...wires, 'n'] : wires, first: 0 };
  return { nodes: [...nodes, point], terminals: [terminal], ports: nodes.map((node) => between(node, point)) };
}

/** Of a bus with all three phases. Its one port is the positive sequence. */
export function sequenceShape(bus: PhaseBus): Shape {
  const nodes = phasesOf(bus).map(([, node]) => node);
  return { nodes, terminals: [{ bus, wires: ['a', 'b', 'c'], first: 0 }], ports: [sequencePort(nodes, POSITIVE)] };
}

export const constantPower = (port: Port, power: Complex): Demand => ({
  port,
  parts: [power, Complex.ZERO, Complex.ZERO],
});

/** A ZIP load on each branch. With a spectrum it is a current source at the harmonics, and else a passive branch. */
export function loadElement(
  id: string,
  shape: Shape,
  parts: Demand['parts'][],
  harmonics: LoadModel | { spectrum: Spectrum },
): Element {
  const { nodes, terminals, ports } = shape;
  const load: Element = {
    id,
    kind: 'load',
    nodes,
    terminals,
    active: { demands: ports.map((port, k) => ({ port, parts: parts[k] })) },
  };
  if (typeof harmonics === 'object')
    return { ...load, emission: spectrumEmission(harmonics.spectrum, terminals[0].wires) };
  const admittances = (order: number) => parts.map((each) => loadAdmittance(sum(each), harmonics, order));
  return { ...load, admittance: (order) => nodalMatrix(nodes, ports, admittances(order)) };
}

/** Harmonics of either rotation slip past the rotor, and so both meet a machine's negative-sequence impedance. */
export function machineAdmittance(zero: Complex, negative: Complex): NonNullable<Element['admittance']> {
  return (order) => phaseMatrix([zero, negative, negative].map((admittance) => seriesAtOrder(admittance, order)));
}
