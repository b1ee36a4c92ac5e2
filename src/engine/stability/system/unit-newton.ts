// One unit's share of a Newton iteration on x = history + w·f(x, V). With A = 1 − w·∂f/∂x and r the residual,
//   Δx = A⁻¹r + G·ΔV, where G = A⁻¹·w·∂f/∂V;   ΔI = ∂I/∂x·A⁻¹r + K·ΔV, where K = ∂I/∂V + ∂I/∂x·G.
// So the unit enters the network's matrix as one 2×2 block, −K, and the pattern stays that of the network.
import { clamp } from '../blocks/limits';
import type { States } from '../blocks/states';
import { invert } from './dense-inverse';
import type { Unit } from './unit';
import { differentiate } from './unit-jacobian';

/** Where a state stands against its limits. One that is held has the equation x = limit instead of its own. */
const [FREE, AT_UPPER, AT_LOWER] = [0, 1, -1];

export class UnitNewton {
  private readonly first: number;
  private readonly size: number;
  private readonly jacobian: Float64Array;
  private readonly inverse: Float64Array;
  /** G, by rows. */
  private readonly gain: Float64Array;
  /** K by columns: in the unit's frame and base, and then as the network's matrix holds it. */
  private readonly own = new Float64Array(4);
  private readonly stamped = new Float64Array(4);
  private readonly residual: Float64Array;
  /** A⁻¹r */
  private readonly step: Float64Array;
  private readonly hold: Int8Array;
  private readonly limited: number[];

  constructor(
    readonly unit: Unit,
    private readonly states: States,
    readonly bus: number,
  ) {
    const size = unit.stateCount;
    this.first = unit.firstState;
    this.size = size;
    this.jacobian = new Float64Array((size + 2) ** 2);
    this.inverse = new Float64Array(size * size);
    this.gain = new Float64Array(2 * size);
    this.residual = new Float64Array(size);
    this.step = new Float64Array(size);
    this.hold = new Int8Array(size);
    this.limited = [...this.hold.keys()].filter((k) => states.lower[this.first + k] > -Infinity);
  }

  linearise(): void {
    differentiate(this.unit, this.states, this.jacobian);
  }

  /** A⁻¹, G and K, for the states that are now held. */
  eliminate(weight: number): void {
    const { size, jacobian, inverse, gain, own, hold } = this;
    const width = size + 2;
    for (let row = 0; row < size; row++) {
      const factor = hold[row] === FREE ? -weight : 0;
      for (let column = 0; column < size; column++)
        inverse[row * size + column] = factor * jacobian[row * width + column];
      inverse[row * size + row] += 1;
    }
    invert(inverse, size);
    for (let axis = 0; axis < 2; axis++) {
      own[2 * axis] = jacobian[size * width + size + axis];
      own[2 * axis + 1] = jacobian[(size + 1) * width + size + axis];
      for (let row = 0; row < size; row++) {
        let sum = 0;
        for (let k = 0; k < size; k++) {
          if (hold[k] === FREE) sum += inverse[row * size + k] * weight * jacobian[k * width + size + axis];
        }
        gain[2 * row + axis] = sum;
        own[2 * axis] += jacobian[size * width + row] * sum;
        own[2 * axis + 1] += jacobian[(size + 1) * width + row] * sum;
      }
    }
  }

  /** Adds −R·K·Rᵀ to the diagonal block of its bus, with R the turn from its frame to the network's. */
  stamp(matrix: Float64Array): void {
    const { own, stamped } = this;
    const { cos, sin } = this.unit.signals;
    for (let column = 0; column < 2; column++) {
      const along = column === 0 ? cos : sin;
      const across = column === 0 ? -sin : cos;
      const first = this.unit.scale * (own[0] * along + own[2] * across);
      const second = this.unit.scale * (own[1] * along + own[3] * across);
      stamped[2 * column] = first * cos - second * sin;
      stamped[2 * column + 1] = first * sin + second * cos;
    }
    for (let k = 0; k < 4; k++) matrix[4 * this.bus + k] -= stamped[k];
  }

  /** Adds I + ∂I/∂x·A⁻¹r − K·V to the currents, once the unit has been evaluated. With no weight, states stand still. */
  reduce(history: Float64Array, weight: number, currents: Float64Array): void {
    const { size, first, jacobian, inverse, residual, step, stamped } = this;
    let along = 0;
    let across = 0;
    if (weight > 0) {
      const { value, rate } = this.states;
      for (let k = 0; k < size; k++) residual[k] = history[first + k] + weight * rate[first + k] - value[first + k];
      if (this.reviewLimits()) this.eliminate(weight);
      const currentRows = size * (size + 2);
      for (let row = 0, at = 0; row < size; row++) {
        let sum = 0;
        for (let k = 0; k < size; k++) sum += inverse[at++] * residual[k];
        step[row] = sum;
        along += jacobian[currentRows + row] * sum;
        across += jacobian[currentRows + size + 2 + row] * sum;
      }
    }
    const { signals, scale } = this.unit;
    const { cos, sin, terminal } = signals;
    const { re, im } = terminal;
    currents[2 * this.bus] +=
      scale * (signals.currentRe + along * cos - across * sin) - stamped[0] * re - stamped[2] * im;
    currents[2 * this.bus + 1] +=
      scale * (signals.currentIm + along * sin + across * cos) - stamped[1] * re - stamped[3] * im;
  }

  /** Moves the states, given the new voltages, and sets the rates that the step implies. Returns the largest move. */
  update(history: Float64Array, weight: number, voltages: Float64Array): number {
    const { size, first, step, gain, hold } = this;
    const { value, rate } = this.states;
    const { cos, sin, terminal } = this.unit.signals;
    const changeRe = voltages[2 * this.bus] - terminal.re;
    const changeIm = voltages[2 * this.bus + 1] - terminal.im;
    const along = changeRe * cos + changeIm * sin;
    const across = changeIm * cos - changeRe * sin;
    const perWeight = 1 / weight;
    let largest = 0;
    for (let k = 0; k < size; k++) {
      const move = step[k] + gain[2 * k] * along + gain[2 * k + 1] * across;
      value[first + k] += move;
      rate[first + k] = hold[k] === FREE ? (value[first + k] - history[first + k]) * perWeight : 0;
      if (Math.abs(move) > largest) largest = Math.abs(move);
    }
    return largest;
  }

  /** Whether a free state has been moved past a limit, which the next iteration must catch. */
  get hasPassedLimit(): boolean {
    const { value, lower, upper } = this.states;
    for (const k of this.limited) {
      const state = this.first + k;
      if (this.hold[k] === FREE && (value[state] > upper[state] + 1e-9 || value[state] < lower[state] - 1e-9))
        return true;
    }
    return false;
  }

  /** After an event, which may have moved them: brings the states within their limits, with no rate outwards. */
  confine(): void {
    const { value, rate, lower, upper } = this.states;
    const limited = this.limited.map((k) => this.first + k);
    this.unit.evaluate();
    if (limited.length === 0) return;
    for (const state of limited) value[state] = clamp(value[state], lower[state], upper[state]);
    this.unit.evaluate();
    for (const state of limited) if (value[state] === (rate[state] > 0 ? upper : lower)[state]) rate[state] = 0;
  }

  /**
   * A state is held once it has reached a limit and for as long as its own equation would take it further. It never
   * goes straight from one limit to the other, between which a loop of high gain would swing for ever.
   */
  private reviewLimits(): boolean {
    const { hold, residual } = this;
    const { value, lower, upper } = this.states;
    let hasChanged = false;
    for (const k of this.limited) {
      const state = this.first + k;
      const wanted = value[state] + residual[k];
      let now = FREE;
      if (wanted >= upper[state] && (hold[k] === AT_UPPER || value[state] >= upper[state])) now = AT_UPPER;
      else if (wanted <= lower[state] && (hold[k] === AT_LOWER || value[state] <= lower[state])) now = AT_LOWER;
      if (now !== FREE) residual[k] = (now === AT_UPPER ? upper : lower)[state] - value[state];
      hasChanged ||= (now === FREE) !== (hold[k] === FREE);
      hold[k] = now;
    }
    return hasChanged;
  }
}
