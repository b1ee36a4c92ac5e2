// What an island's reference gives beyond its schedule is shared among the island's units, within their limits.
import { groupBy } from '../../groups';
import { OFF } from '../../network/topology';
import { controlledAreas } from './area-interchange';
import { type Control } from './outer-loop';
import { UnitPool } from './unit-pool';

/** Losses that the starting voltages suggest are believed up to this share of the generation. */
const MOST_LOSSES = 0.08;

export const distributedSlack: Control = (equations, { controls }) => {
  const { grid } = equations;
  const { baseMva } = grid.network;
  const spared = new Set(
    controls.includes('area-interchange') ? controlledAreas(grid).flatMap(({ running }) => running) : [],
  );
  const running = [...grid.generatorBus.keys()].filter((unit) => grid.generatorBus[unit] !== OFF);
  const islands = [...groupBy(running, (unit) => grid.islandOf[grid.generatorBus[unit]])].map(([island, units]) => ({
    island,
    generation: units.reduce((sum, unit) => sum + Math.abs(equations.output(unit)), 0) / baseMva,
    pool: new UnitPool(
      equations,
      units.filter((unit) => !spared.has(unit)),
    ),
  }));

  return {
    // A large imbalance, such as a lost unit's, may have no solution while the reference carries all of it.
    initialise() {
      equations.evaluate();
      const [surplus, losses] = [0, 1].map(() => new Float64Array(grid.islands.length));
      grid.islandOf.forEach((island, bus) => {
        surplus[island] += equations.scheduledAt(bus).re;
        losses[island] += equations.power[2 * bus];
      });
      for (const { island, generation, pool } of islands) {
        pool.raise((Math.min(losses[island], MOST_LOSSES * generation) - surplus[island]) * baseMva);
      }
    },

    check() {
      const slackMw = (island: number) =>
        grid.islands[island].references.reduce((sum, bus) => sum + equations.unscheduled(bus).re * baseMva, 0);
      return islands.filter(({ island, pool }) => pool.raise(slackMw(island))).length > 0;
    },

    decisions: () => islands.flatMap(({ pool }) => pool.decisions()),
  };
};
