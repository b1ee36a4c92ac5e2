import type { FlowEquations } from '../../flow/equations';
import { singles } from '../factors';

const MOST_STEPS = 12;
/** Beyond these the linear model means little, so the whole step is shortened. */
const LONGEST_ANGLE_STEP = Math.PI / 2;
const LONGEST_MAGNITUDE_STEP = 0.3;

/**
 * Broyden's method on top of fixed factors. Its corrections to the Jacobian follow from the steps s₀…sₙ alone
 * (C. T. Kelley's form): z ← z + sᵢ₊₁·(sᵢ·z)/|sᵢ|² for each i < n, and then sₙ₊₁ = z/(1 - sₙ·z/|sₙ|²).
 */
export class Broyden {
  private readonly steps: Float32Array[];
  private readonly squares: number[] = [];

  static bytes(size: number): number {
    return MOST_STEPS * (8 * size + 128);
  }

  constructor(private readonly equations: FlowEquations) {
    this.steps = Array.from({ length: MOST_STEPS }, () => singles(equations.arena, 2 * equations.grid.size));
  }

  /** Where the plain step z is to be written. */
  get next(): Float32Array {
    return this.steps[this.squares.length];
  }

  /** For when the equations or the factors have changed. */
  restart(): void {
    this.squares.length = 0;
  }

  /** Corrects the step in `next`, and moves the voltages by it. */
  takeStep(): void {
    const { arena, grid, vm, va, voltage } = this.equations;
    const { kernels } = arena;
    const { steps, squares } = this;
    const { length, byteOffset: z } = this.next.fill(0, 2 * grid.size);
    let scale = 1;
    for (let k = 0; k < squares.length; k++) {
      const along = kernels.outageDot(length, steps[k].byteOffset, z) / squares[k];
      if (k + 1 < squares.length) kernels.outageAddScaled(length, along, steps[k + 1].byteOffset, z);
      else scale = 1 / (1 - along);
    }
    const overLength = Math.abs(scale) * kernels.outageLongest(length, z, LONGEST_ANGLE_STEP, LONGEST_MAGNITUDE_STEP);
    scale /= Math.max(1, overLength);
    squares.push(kernels.outageStep(grid.size, scale, z, vm.byteOffset, va.byteOffset, voltage.byteOffset));
    if (overLength > 1 || squares.length === MOST_STEPS || squares.at(-1) === 0) this.restart();
  }
}
