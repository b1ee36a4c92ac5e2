// A close command between two live islands waits until their frequencies, angles and voltages agree.
import { Complex, RADIANS_PER_DEGREE } from '../linear/complex';
import { findElement } from '../network/elements';
import { electricalBus, type Grid, OFF } from '../network/topology';
import type { Circuit } from './grid/circuit';
import { type CloseCommand, record } from './state';

export interface Gap {
  slipHz: number;
  angleDeg: number;
  voltagePu: number;
}

/** Across a branch or switch whose ends are in different live islands. */
export function gapAcross(circuit: Circuit, element: string): Gap | undefined {
  const { grid, state } = circuit;
  const found = findElement(state.network, element, ['branches', 'switches']);
  if (!found) return undefined;
  const link = found.list === 'branches' ? state.network.branches[found.index] : state.network.switches[found.index];
  const [from, to] = [electricalBus(grid, link.from), electricalBus(grid, link.to)];
  if (from === OFF || to === OFF || grid.islandOf[from] === grid.islandOf[to]) return undefined;
  const tap = 'ratio' in link ? Complex.polar(link.ratio, link.shiftDeg * RADIANS_PER_DEGREE) : Complex.ONE;
  const [near, far] = [circuit.voltage(from).over(tap), circuit.voltage(to)];
  return {
    slipHz: (circuit.slipAt(from) - circuit.slipAt(to)) * state.network.frequencyHz,
    angleDeg: near.times(far.conjugate()).arg / RADIANS_PER_DEGREE,
    voltagePu: near.abs - far.abs,
  };
}

export function joinsLiveIslands(before: Grid, after: Grid): boolean {
  const origins = new Int32Array(after.islands.length).fill(OFF);
  return before.busOf.some((bus, k) => {
    if (bus === OFF || after.busOf[k] === OFF) return false;
    const island = after.islandOf[after.busOf[k]];
    if (origins[island] === OFF) origins[island] = before.islandOf[bus];
    return origins[island] !== before.islandOf[bus];
  });
}

const describe = ({ slipHz, angleDeg, voltagePu }: Gap) =>
  `${Math.abs(slipHz).toFixed(3)} Hz, ${Math.abs(angleDeg).toFixed(0)}° and ${Math.abs(voltagePu).toFixed(3)} pu apart`;

/** Records the end of a command that has come to one. */
export function judge(circuit: Circuit, { element, sinceS }: CloseCommand): 'close' | 'wait' | 'give-up' {
  const { state } = circuit;
  const limits = state.options.synchroscope;
  const gap = gapAcross(circuit, element);
  if (!gap) return 'close';
  const waited = `after ${(state.timeS - sinceS).toFixed(0)} s`;
  if ((['slipHz', 'angleDeg', 'voltagePu'] as const).every((part) => Math.abs(gap[part]) <= limits[part])) {
    record(state, 'synchronised', element, `closed ${waited}, ${describe(gap)}`);
    return 'close';
  }
  if (state.timeS - sinceS < limits.timeoutS) return 'wait';
  record(state, 'not-synchronised', element, `gave up ${waited}, ${describe(gap)}`);
  return 'give-up';
}
