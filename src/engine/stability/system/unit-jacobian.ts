import type { States } from '../blocks/states';
import type { Unit } from './unit';

const NUDGE = 1e-7;

/**
 * Writes ∂(f, I)/∂(x, V) of a unit, by rows, from finite differences; so a model need give no derivatives.
 * V and I are taken in the unit's own frame, where the matrix stays good however far the rotor turns.
 */
export function differentiate(unit: Unit, states: States, jacobian: Float64Array): void {
  const { signals, firstState, stateCount } = unit;
  const { value, rate } = states;
  const width = stateCount + 2;
  unit.evaluate();
  const { cos, sin, currentRe, currentIm } = signals;
  const { re, im } = signals.terminal;
  for (let row = 0; row < stateCount; row++) jacobian.fill(rate[firstState + row], row * width, (row + 1) * width);

  const measure = (column: number, nudge: number) => {
    unit.evaluate();
    for (let row = 0, at = column; row < stateCount; row++, at += width) {
      jacobian[at] = (rate[firstState + row] - jacobian[at]) / nudge;
    }
    const changeRe = (signals.currentRe - currentRe) / nudge;
    const changeIm = (signals.currentIm - currentIm) / nudge;
    jacobian[stateCount * width + column] = changeRe * cos + changeIm * sin;
    jacobian[(stateCount + 1) * width + column] = changeIm * cos - changeRe * sin;
  };

  for (let column = 0; column < stateCount; column++) {
    const kept = value[firstState + column];
    value[firstState + column] += NUDGE * (1 + Math.abs(kept));
    measure(column, value[firstState + column] - kept);
    value[firstState + column] = kept;
  }
  signals.terminal.set(re + NUDGE * cos, im + NUDGE * sin);
  measure(stateCount, NUDGE);
  signals.terminal.set(re - NUDGE * sin, im + NUDGE * cos);
  measure(stateCount + 1, NUDGE);
  signals.terminal.set(re, im);
}
