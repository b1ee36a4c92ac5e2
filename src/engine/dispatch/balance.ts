// Each island's balance, Σ P - loss(P) = demand, as a constraint that is linear about the newest schedule.
// The losses' curvature goes into the cost, at the price of energy, so a few linearisations settle it exactly.
import type { Grid } from '../network/topology';
import type { Fleet } from './fleet';
import { RANKS } from './limit';
import type { LossFormula } from './loss-formula';
import { Constraint, type Coupling, typicalPrice } from './projection/problem';
import { dot } from './projection/vectors';

const SETTLED_INCREMENTAL_LOSS = 1e-8;
const SETTLED_MW = 1e-6;
/** The price at which the losses' curvature counts stays within this factor of a typical one. */
const PRICE_SPREAD = 100;

export class Balance {
  /** By island, as are the demand and the losses. */
  constraints: Constraint[] = [];
  readonly demandMw: Float64Array;
  lossesMw: Float64Array;
  /** By bus. */
  incrementalLoss: Float64Array;
  /** What an AC load flow found the formula to miss. */
  private readonly correctionMw: Float64Array;

  constructor(
    private readonly grid: Grid,
    private readonly fleet: Fleet,
    busDemandMw: Float64Array,
    private readonly formula?: LossFormula,
  ) {
    this.demandMw = new Float64Array(grid.islands.length);
    busDemandMw.forEach((mw, bus) => (this.demandMw[grid.islandOf[bus]] += mw));
    this.lossesMw = new Float64Array(grid.islands.length);
    this.correctionMw = new Float64Array(grid.islands.length);
    this.incrementalLoss = new Float64Array(grid.size);
  }

  /**
   * About the given MW of the blocks. False, with the constraints as they were, if those are still true there.
   * With `keepsSlopes` only the losses are brought up to date, and not the incremental losses.
   */
  linearise(mw: Float64Array, keepsSlopes = false): boolean {
    const { fleet } = this;
    const { lossesMw, shortfallMw, incremental } = this.at(fleet.outputs(mw));
    this.lossesMw = lossesMw;
    const slopes = keepsSlopes ? this.incrementalLoss : incremental;
    const isTrue = ({ normal, lower }: Constraint, island: number) =>
      Math.abs(lower - dot(normal, mw) - shortfallMw[island]) < SETTLED_MW;
    const isLevel = fleet.units.every(
      ({ bus }) => Math.abs(slopes[bus] - this.incrementalLoss[bus]) < SETTLED_INCREMENTAL_LOSS,
    );
    if (this.constraints.length > 0 && isLevel && this.constraints.every(isTrue)) return false;

    this.incrementalLoss = slopes;
    this.constraints = Array.from(shortfallMw, (shortfall, island) => {
      const normal = fleet.byBlock((unit) => (unit.island === island ? 1 - slopes[unit.bus] : 0));
      const wanted = dot(normal, mw) + shortfall;
      const constraint = new Constraint(normal, RANKS.balance, wanted, wanted);
      constraint.multiplier = this.constraints.at(island)?.multiplier ?? 0;
      return constraint;
    });
    return true;
  }

  /** What some outputs leave of each island's demand and losses. */
  shortfallMw(outputs: Float64Array): Float64Array {
    return this.at(outputs).shortfallMw;
  }

  /** Takes outputs that an AC load flow found to balance, so that they balance here too. */
  correctTo(outputs: Float64Array): void {
    this.shortfallMw(outputs).forEach((mw, island) => (this.correctionMw[island] -= mw));
  }

  /** The losses' curvature, at each island's price of energy. */
  coupling(): Coupling | undefined {
    const { fleet, formula, grid } = this;
    if (!formula) return undefined;
    const typical = typicalPrice(fleet.blocks);
    const bounded = (price: number) =>
      Math.min(Math.max(Math.abs(price), typical / PRICE_SPREAD), typical * PRICE_SPREAD);
    const weights = fleet.byBlock(({ island }) => bounded(this.constraints[island].multiplier));
    const busOf = Int32Array.from(fleet.byBlock(({ bus }) => bus));
    const priced = (byBus: Float64Array) => weights.map((weight, block) => weight * byBus[busOf[block]]);
    const changeMw = new Float64Array(grid.size);
    return {
      diagonal: priced(formula.localSlopes()),
      times(direction) {
        changeMw.fill(0);
        busOf.forEach((bus, block) => (changeMw[bus] += direction[block]));
        return priced(formula.response(changeMw));
      },
    };
  }

  private at(outputs: Float64Array) {
    const { fleet, formula } = this;
    const losses = formula?.at(fleet.byBus(outputs));
    const lossesMw = this.correctionMw.map(
      (correction, island) => correction + (formula?.voltageLossMw[island] ?? 0) + (losses?.angleLossMw[island] ?? 0),
    );
    const generationMw = fleet.byIsland((_, unit) => outputs[unit]);
    const shortfallMw = this.demandMw.map((demand, island) => demand + lossesMw[island] - generationMw[island]);
    return { lossesMw, shortfallMw, incremental: losses?.incremental ?? this.incrementalLoss };
  }
}
