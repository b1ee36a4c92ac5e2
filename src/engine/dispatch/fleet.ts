// The running units, and the blocks of their ranges, which are the solver's variables.
import { InputError, quoted } from '../errors';
import { type Grid, OFF } from '../network/topology';
import type { CostBlock } from './cost-curve';
import type { DispatchOptions } from './options';
import { Unit } from './unit';

/** More than any one unit could be asked for. */
function ampleMw({ network }: Grid): number {
  const draws = [
    ...network.loads.map(({ pMw }) => pMw),
    ...network.shunts.map(({ gMw }) => gMw),
    ...network.dcLines.map(({ pFromMw }) => pFromMw),
    ...network.generators.flatMap(({ pMw, minMw = 0, mustRunMw = 0 }) => [pMw, minMw, mustRunMw]),
  ];
  return 2 * draws.reduce((sum, mw) => sum + Math.abs(mw), network.baseMva);
}

function requireCosts(units: Unit[]): void {
  const lacking = units.filter(({ canMove, curve }) => canMove && !curve);
  if (lacking.length === 0) return;
  const others = lacking.length - 1;
  const more = others === 0 ? '' : others === 1 ? ', nor has 1 other' : `, nor have ${others} others`;
  throw new InputError(
    `generator ${quoted(lacking[0].generator.id)} has no cost${more}. ` +
      'To dispatch, give each running unit a cost (mpc.gencost in a MATPOWER case) or mark it as fixed.',
  );
}

export class Fleet {
  readonly units: Unit[] = [];
  readonly blocks: CostBlock[] = [];
  /** By block: its place in `units`. */
  readonly unitOf: number[] = [];

  constructor(
    private readonly grid: Grid,
    { intervalMin, reserveMw }: DispatchOptions,
  ) {
    const horizon = { ampleMw: ampleMw(grid), intervalMin };
    grid.network.generators.forEach((generator, index) => {
      const bus = grid.generatorBus[index];
      if (bus !== OFF) this.units.push(new Unit(generator, index, bus, grid.islandOf[bus], horizon));
    });
    requireCosts(this.units);
    this.units.forEach((unit, k) => {
      for (const block of unit.blocks(reserveMw > 0)) {
        this.blocks.push(block);
        this.unitOf.push(k);
      }
    });
  }

  /** By unit, from the MW of each block. */
  outputs(blockMw: Float64Array): Float64Array {
    const outputs = Float64Array.from(this.units, ({ low }) => low.mw);
    this.unitOf.forEach((unit, block) => (outputs[unit] += blockMw[block]));
    return outputs;
  }

  /** The MW of each block that come nearest to the outputs. */
  fill(outputs: Float64Array): Float64Array {
    return Float64Array.from(this.blocks, ({ fromMw, widthMw }, block) =>
      Math.max(0, Math.min(widthMw, outputs[this.unitOf[block]] - fromMw)),
    );
  }

  /** Each unit's `pMw` in a list that is in the model's order. */
  outputsIn(generators: readonly { pMw: number }[]): Float64Array {
    return Float64Array.from(this.units, ({ index }) => generators[index].pMw);
  }

  /** A value for each block, from one for each unit. */
  byBlock(valueOf: (unit: Unit, block: CostBlock) => number): Float64Array {
    const values = new Float64Array(this.blocks.length);
    this.unitOf.forEach((unit, block) => (values[block] = valueOf(this.units[unit], this.blocks[block])));
    return values;
  }

  byBus(outputs: Float64Array): Float64Array {
    const sums = new Float64Array(this.grid.size);
    this.units.forEach(({ bus }, k) => (sums[bus] += outputs[k]));
    return sums;
  }

  byIsland(valueOf: (unit: Unit, k: number) => number): Float64Array {
    const sums = new Float64Array(this.grid.islands.length);
    this.units.forEach((unit, k) => (sums[unit.island] += valueOf(unit, k)));
    return sums;
  }
}
