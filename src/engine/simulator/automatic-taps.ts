// Tap changers and phase shifters that are outside their bands step by a gain times their error.
import { RADIANS_PER_DEGREE } from '../linear/complex';
import type { Action } from '../network/actions';
import type { Branch } from '../network/network';
import { nearestPosition, ratioRange, shiftRange, type TapRange, valueAtPosition } from '../network/taps';
import { electricalBus, OFF } from '../network/topology';
import { clamp } from '../stability/blocks/limits';
import type { Circuit } from './grid/circuit';

export const TAP_PERIOD_S = 30;
const GAIN = 0.5;
const MOST_STEPS = 3;
/** Tapping would only hasten a collapse. */
const BLOCKED_BELOW_PU = 0.8;

/** `effect` is what one position up does to the value, at most. */
function stepping(branch: Branch, range: TapRange, value: number, [min, max]: number[], effect: number): Action[] {
  const wanted = ((min + max) / 2 - value) / effect;
  if ((value >= min && value <= max) || !(Math.abs(wanted) > 0.5)) return [];
  const steps = Math.sign(wanted) * clamp(Math.round(GAIN * Math.abs(wanted)), 1, MOST_STEPS);
  const position = nearestPosition(range, branch[range.moves]);
  const next = clamp(position + steps, 1, range.positions);
  return next === position
    ? []
    : [{ type: 'set-tap', element: branch.id, [range.moves]: valueAtPosition(range, next) }];
}

function holdVoltage(circuit: Circuit, branch: Branch, k: number): Action[] {
  const [range, control] = [ratioRange(branch), branch.transformer?.tapChanger?.control];
  if (!range || !control) return [];
  const { grid } = circuit;
  const bus = electricalBus(grid, control.bus);
  const vmPu = circuit.voltage(bus).abs;
  if (vmPu < BLOCKED_BELOW_PU || grid.islandOf[bus] !== grid.islandOf[grid.branchTo[k]]) return [];
  const effect = bus === grid.branchFrom[k] ? range.step : -range.step;
  return stepping(branch, range, vmPu, [control.minVmPu, control.maxVmPu], effect);
}

function holdFlow(circuit: Circuit, branch: Branch, k: number): Action[] {
  const [range, control] = [shiftRange(branch), branch.transformer?.phaseShifter?.control];
  if (!range || !control) return [];
  const effectMw = (-range.step * RADIANS_PER_DEGREE * circuit.state.network.baseMva) / Math.abs(branch.xPu);
  return stepping(branch, range, circuit.branchPowers(k)[0].re, [control.minMw, control.maxMw], effectMw);
}

export function tapMoves(circuit: Circuit): Action[] {
  const { branchFrom, branchTo } = circuit.grid;
  return circuit.state.network.branches.flatMap((branch, k) => {
    if (!branch.transformer || branchFrom[k] === OFF || branchTo[k] === OFF) return [];
    return [...holdVoltage(circuit, branch, k), ...holdFlow(circuit, branch, k)];
  });
}
