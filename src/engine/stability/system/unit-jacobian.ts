import type { States } from '../blocks/states';
import type { Unit } from './unit';

const NUDGE = 1e-7;

/**
 * Writes ∂(f, I)/∂(x, V) of a unit, by columns, from finite differences; so a model need give no derivatives.
 * V and I are taken in the unit's own frame, where the matrix stays good however far the rotor turns.
 */
export function differentiate(unit: Unit, { value, rate }: States, jacobian: Float64Array): void {
  const { signals, firstState, stateCount, scale } = unit;
  const side = stateCount + 2;
  // The rates before any nudge wait in the last column, which is the last to be written.
  const before = side * (side - 1);
  unit.evaluate();
  const { cos, sin, currentRe, currentIm } = signals;
  const { re, im } = signals.terminal;
  for (let row = 0; row < stateCount; row++) jacobian[before + row] = rate[firstState + row];

  for (let column = 0; column < side; column++) {
    const isState = column < stateCount;
    const kept = isState ? value[firstState + column] : 0;
    const nudge = NUDGE * (1 + Math.abs(kept));
    if (isState) value[firstState + column] += nudge;
    else if (column === stateCount) signals.terminal.set(re + nudge * cos, im + nudge * sin);
    else signals.terminal.set(re - nudge * sin, im + nudge * cos);
    unit.evaluate();
    if (isState) value[firstState + column] = kept;

    const at = column * side;
    for (let row = 0; row < stateCount; row++) {
      jacobian[at + row] = (rate[firstState + row] - jacobian[before + row]) / nudge;
    }
    const changeRe = (scale * (signals.currentRe - currentRe)) / nudge;
    const changeIm = (scale * (signals.currentIm - currentIm)) / nudge;
    jacobian[at + stateCount] = changeRe * cos + changeIm * sin;
    jacobian[at + stateCount + 1] = changeIm * cos - changeRe * sin;
  }
}
