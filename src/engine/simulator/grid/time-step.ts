// One step of the trapezoidal rule, by Newton's method on plant and network together. No bus is a slack: each
// island has its slip σ as one more unknown, and Σ H·r = 0 over its rotors as one more equation. That borders the
// sparse system, and as islands do not touch, one more substitution serves them all.
import { Complex } from '../../linear/complex';
import type { Step } from '../plant/lag';
import type { Circuit } from './circuit';

const TOLERANCE_PU = 1e-5;
const MOST_ITERATIONS = { inTime: 8, atAnInstant: 40 };
/** A larger correction of a voltage is cut to this. */
const LARGEST_MOVE_PU = 0.5;
/** A step in which a rotor swings further is too long to be believed. */
const LARGEST_SWING_RAD = 0.3;

function stamp({ system, wires, demands, rotors, voltages, slips, grid }: Circuit, step: Step): void {
  wires.stamp(system, voltages, slips);
  for (const demand of demands) {
    const { bus } = demand;
    demand.stamp(system, voltages[2 * bus], voltages[2 * bus + 1], slips[grid.islandOf[bus]]);
  }
  for (const rotor of rotors) {
    rotor.stamp(system, voltages[2 * rotor.bus], voltages[2 * rotor.bus + 1], slips[rotor.island], step);
  }
}

function slipCorrections({ system, rotors, slips }: Circuit): Float64Array {
  const [imbalance, stiffness] = [new Float64Array(slips.length), new Float64Array(slips.length)];
  for (const rotor of rotors) {
    imbalance[rotor.island] += rotor.momentum * (rotor.relativeSlip - rotor.fixedPart(system));
    stiffness[rotor.island] += rotor.momentum * rotor.slipPart(system);
  }
  return imbalance.map((value, island) => value / stiffness[island]);
}

/** Gives each island's largest correction. */
function correct(circuit: Circuit): Float64Array {
  const { system, rotors, voltages, slips, grid } = circuit;
  const bySlip = slipCorrections(circuit);
  const move = (k: number) => system.mismatch[k] + system.mismatchBySlip[k] * bySlip[grid.islandOf[k >> 1]];
  const largest = bySlip.map(Math.abs);
  for (let k = 0; k < voltages.length; k++) {
    const island = grid.islandOf[k >> 1];
    largest[island] = Math.max(largest[island], Math.abs(move(k)));
  }
  const taken = largest.map((size) => Math.min(1, LARGEST_MOVE_PU / size));
  for (let k = 0; k < voltages.length; k++) voltages[k] -= taken[grid.islandOf[k >> 1]] * move(k);
  for (const rotor of rotors) {
    const { island } = rotor;
    rotor.relativeSlip -= taken[island] * (rotor.fixedPart(system) + rotor.slipPart(system) * bySlip[island]);
  }
  bySlip.forEach((change, island) => (slips[island] += taken[island] * change));
  return largest;
}

/** Gives the islands that have no solution. */
function iterate(circuit: Circuit, step: Step): number[] {
  let unsolved = [...circuit.slips.keys()];
  const most = step.lengthS > 0 ? MOST_ITERATIONS.inTime : MOST_ITERATIONS.atAnInstant;
  for (let iteration = 0; iteration < most && unsolved.length > 0; iteration++) {
    if (!circuit.system.solve(() => stamp(circuit, step))) break;
    const largest = correct(circuit);
    unsolved = [...largest.keys()].filter((island) => !(largest[island] < TOLERANCE_PU));
  }
  const swinging = circuit.rotors.filter((rotor) => Math.abs(rotor.swing(step)) > LARGEST_SWING_RAD);
  return [...new Set([...unsolved, ...swinging.map(({ island }) => island)])];
}

/** Each island's frame has turned with its frequency, and its angles are put back on the common one. */
function finish(circuit: Circuit, startSlips: Float64Array, step: Step): void {
  const { rotors, voltages, slips, grid } = circuit;
  const turns = slips.map((slip, island) => (step.lengthS * circuit.nominalRadS * (slip + startSlips[island])) / 2);
  for (const rotor of rotors) {
    const { bus, island } = rotor;
    rotor.finish(voltages[2 * bus], voltages[2 * bus + 1], slips[island], turns[island], step);
  }
  const rotations = Array.from(turns, (turn) => Complex.polar(1, turn));
  grid.islandOf.forEach((island, bus) => Complex.at(voltages, bus).times(rotations[island]).storeAt(voltages, bus));
  circuit.storeVoltages();
}

/**
 * Takes a step, or else changes nothing and gives the islands for which it failed.
 * A step of no length finds the voltages just after a switching.
 */
export function takeStep(circuit: Circuit, lengthS: number): number[] {
  const [startVoltages, startSlips] = [circuit.voltages.slice(), circuit.slips.slice()];
  const failed = iterate(circuit, { lengthS, isFinal: false });
  if (failed.length === 0) finish(circuit, startSlips, { lengthS, isFinal: true });
  else circuit.voltages.set(startVoltages);
  circuit.recall();
  return failed;
}
