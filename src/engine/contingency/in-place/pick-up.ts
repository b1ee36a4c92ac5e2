// The distributed slack, within the iteration: each island's units follow its balance at the present voltages.
import type { FlowEquations } from '../../flow/equations';
import type { Generator } from '../../network/network';
import { participationOf } from '../../network/participation';
import { type Island, OFF } from '../../network/topology';
import type { Journal } from './journal';
import type { Switched } from './switching';

/** The units of one island, what they have taken up together, and the most that they could, in pu. */
interface Pool {
  island: number;
  units: Int32Array;
  moved: number;
  least: number;
  most: number;
}

export class PickUp {
  /** By unit, in pu: what it has taken up. */
  readonly moves: Float64Array;
  private readonly weight: Float64Array;
  private readonly up: Float64Array;
  private readonly down: Float64Array;
  private readonly sums: Float64Array;
  private readonly basePools: Pool[];
  private pools: Pool[] = [];
  private islands: readonly Island[] = [];

  constructor(
    private readonly equations: FlowEquations,
    private readonly journal: Journal,
  ) {
    const { network, size, islands } = equations.grid;
    const byUnit = () => new Float64Array(network.generators.length);
    [this.moves, this.weight, this.up, this.down] = [byUnit(), byUnit(), byUnit(), byUnit()];
    this.sums = equations.arena.f64(size + islands.length);
    network.generators.forEach((unit, k) => this.setRange(k, unit));
    this.basePools = this.poolsOf(islands);
  }

  begin({ changes, islands }: Switched): void {
    const { generators } = this.equations.grid.network;
    for (const [unit, pMw] of changes.outputsMw) {
      for (const values of [this.weight, this.up, this.down]) this.journal.keep(values, unit);
      this.setRange(unit, { ...generators[unit], pMw });
    }
    const hasNewIsland = islands.slice(this.basePools.length).some(({ references }) => references.length > 0);
    const isRegrouped = hasNewIsland || changes.lostUnit.size + changes.outputsMw.size > 0;
    this.pools = isRegrouped ? this.poolsOf(islands) : this.basePools.map((pool) => ({ ...pool }));
    this.islands = islands;
    this.moves.fill(0);
  }

  /** What an island's references give beyond their schedule, at the evaluated voltages. */
  slackOf(island: number): number {
    return this.islands[island].references.reduce((sum, bus) => sum + this.equations.unscheduled(bus).re, 0);
  }

  /** The largest slack that units still have the room to take up. */
  largestMismatch(): number {
    return this.pools.reduce((largest, { island, moved, least, most }) => {
      const slack = this.slackOf(island);
      return Math.max(largest, Math.min(Math.abs(slack), slack > 0 ? most - moved : moved - least));
    }, 0);
  }

  /** Moves the units so that each island's schedule meets its demand and losses, and corrects the mismatch to suit. */
  rebalance(mismatch: Float32Array): void {
    const { arena, grid } = this.equations;
    const sums = this.sums.fill(0, 0, this.islands.length);
    arena.kernels.outageIslandSums(grid.size, grid.islandOf.byteOffset, mismatch.byteOffset, sums.byteOffset);
    for (const pool of this.pools) {
      const wanted = pool.moved + this.slackOf(pool.island) - sums[pool.island];
      pool.moved = Math.max(pool.least, Math.min(pool.most, wanted));
      this.share(pool, mismatch);
    }
  }

  private setRange(index: number, unit: Generator): void {
    const { baseMva } = this.equations.grid.network;
    const { base, weight, min, max } = participationOf(unit);
    this.weight[index] = weight;
    this.up[index] = Math.max(0, max - base) / baseMva;
    this.down[index] = Math.max(0, base - min) / baseMva;
  }

  private poolsOf(islands: readonly Island[]): Pool[] {
    const { generatorBus, islandOf } = this.equations.grid;
    const members = islands.map((): number[] => []);
    for (let unit = 0; unit < generatorBus.length; unit++) {
      if (generatorBus[unit] !== OFF && this.weight[unit] > 0) members[islandOf[generatorBus[unit]]].push(unit);
    }
    return members.map((units, island) => ({
      island,
      units: Int32Array.from(units),
      moved: 0,
      least: units.reduce((sum, unit) => sum - this.down[unit], 0),
      most: units.reduce((sum, unit) => sum + this.up[unit], 0),
    }));
  }

  /** The level at which Σ min(weight·level, room) is the amount. It is concave, so Newton's method ends on it. */
  private levelFor(amount: number, units: Int32Array, room: Float64Array): number {
    const { weight } = this;
    for (let level = 0, before = NaN; ;) {
      let [taken, slope] = [0, 0];
      for (let k = 0; k < units.length; k++) {
        const unit = units[k];
        if (weight[unit] * level < room[unit]) slope += weight[unit];
        else taken += room[unit];
      }
      if (slope === 0 || slope >= before) return level;
      [level, before] = [(amount - taken) / slope, slope];
    }
  }

  private share({ units, moved }: Pool, mismatch: Float32Array): void {
    const { scheduled, free, grid } = this.equations;
    const { weight, moves } = this;
    const [sign, room] = moved > 0 ? [1, this.up] : [-1, this.down];
    const level = this.levelFor(Math.abs(moved), units, room);
    for (let k = 0; k < units.length; k++) {
      const unit = units[k];
      const at = 2 * grid.generatorBus[unit];
      const move = sign * Math.min(weight[unit] * level, room[unit]);
      scheduled[at] += move - moves[unit];
      mismatch[2 * at] += (move - moves[unit]) * free[at];
      moves[unit] = move;
    }
  }
}
