import { RADIANS_PER_DEGREE } from '../linear/complex';
import type { IslandModel } from './island-model';
import type { Meter } from './meters';
import { type Pseudo, possiblePseudos } from './pseudo-measurements';
import { median } from './statistics';

const DEFAULT_POWER_SIGMA_PU = 0.01;
/** Nothing contests the reference angle, so it is met exactly whatever this is. */
const REFERENCE_SIGMA = 1e-3;

/**
 * The terms of the sum Σ weight·(target - value)², each on one slot of the quantities' pairs. First come the meters,
 * then the pseudo-measurements, the reference angle, the settings and the zero injections. A weight of 0 is out of use.
 *
 * A zero injection c(x) = 0 with multiplier μ is two terms, ρ·(c + μ)² - ρ·μ² = ρ·c² + 2ρμ·c. That is the augmented
 * Lagrangian, so the constraint is exact while ρ is no greater than the weight of an ordinary meter.
 */
export class Rows {
  readonly slot: Int32Array;
  readonly target: Float64Array;
  readonly sigma: Float64Array;
  readonly weight: Float64Array;
  readonly pseudos: readonly Pseudo[];
  readonly referenceRow: number;
  /** The typical accuracy of a power meter. */
  readonly powerSigma: number;

  constructor(
    model: IslandModel,
    readonly meters: readonly Meter[],
    readonly reference: number,
  ) {
    const [slots, targets, sigmas, negated]: number[][] = [[], [], [], []];
    const add = (slot: number, target: number, sigma: number) => {
      slots.push(slot);
      targets.push(target);
      return sigmas.push(sigma) - 1;
    };

    for (const meter of meters) {
      const { measurement, scale } = meter;
      add(model.slot(meter), measurement.value * scale, measurement.sigma * Math.abs(scale));
    }
    const isPower = (row: number) => meters[row].measurement.kind === 'p' || meters[row].measurement.kind === 'q';
    this.powerSigma = median(sigmas.filter((_, row) => isPower(row))) ?? DEFAULT_POWER_SIGMA_PU;

    this.pseudos = possiblePseudos(model, reference);
    for (const { slot, target, sigma } of this.pseudos) add(slot, target, sigma);

    const { network, modelBus } = model.metering.grid;
    const referenceAngle = network.buses[modelBus[reference]].vaDeg * RADIANS_PER_DEGREE;
    this.referenceRow = add(2 * model.own(model.node(reference)), referenceAngle, REFERENCE_SIGMA);

    for (const { node, reported, sigma } of model.settings) {
      add(2 * model.own(node), reported, sigma);
      add(2 * model.own(node) + 1, 0, 1);
    }
    for (const { node, quantity } of model.constraints) {
      for (const part of [0, 1]) {
        add(2 * quantity + part, 0, this.powerSigma);
        negated.push(add(2 * model.own(node) + part, 0, this.powerSigma));
      }
    }

    this.slot = new Int32Array(slots);
    this.target = new Float64Array(targets);
    this.sigma = new Float64Array(sigmas);
    this.weight = this.sigma.map((sigma) => sigma ** -2);
    for (const row of negated) this.weight[row] *= -1;
  }

  use(row: number, isUsed: boolean): void {
    this.weight[row] = isUsed ? 1 / (this.sigma[row] * this.sigma[row]) : 0;
  }

  isUsed(row: number): boolean {
    return this.weight[row] !== 0;
  }

  pseudoRow(pseudo: number): number {
    return this.meters.length + pseudo;
  }

  /** The rows of the meters of one kind. */
  ofKind(kind: Meter['measurement']['kind']): number[] {
    const found: number[] = [];
    this.meters.forEach(({ measurement }, row) => measurement.kind === kind && found.push(row));
    return found;
  }
}
