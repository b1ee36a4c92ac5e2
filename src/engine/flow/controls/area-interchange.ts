// Each area with a scheduled export moves its units until its ties carry that. An area that holds a reference bus
// takes what is left, since the exports and the ties' losses must sum to nothing.
import { indexById } from '../../network/elements';
import { type Grid, OFF, electricalBus } from '../../network/topology';
import type { FlowEquations } from '../equations';
import type { Control, Decision } from './outer-loop';
import { UnitPool } from './unit-pool';

const USUAL_TOLERANCE_MW = 0.01;

const areaOf = ({ network }: Grid, bus: string) => network.buses[indexById(network.buses).get(bus) ?? OFF].area;

/** The areas whose export is controlled, each with the units that do it. */
export function controlledAreas(grid: Grid) {
  const { areas, generators, buses } = grid.network;
  const slackAreas = new Set(
    grid.islands.flatMap(({ references }) => references.map((bus) => buses[grid.modelBus[bus]].area)),
  );
  return areas.flatMap(({ id, exportMw, toleranceMw, slackBus }) => {
    if (exportMw === undefined || slackAreas.has(id)) return [];
    const running = [...generators.keys()].filter(
      (k) => grid.generatorBus[k] !== OFF && areaOf(grid, generators[k].bus) === id,
    );
    const atSlack = running.filter(
      (k) => slackBus !== undefined && grid.generatorBus[k] === electricalBus(grid, slackBus),
    );
    const units = atSlack.length > 0 ? atSlack : running;
    return [{ id, exportMw, toleranceMw: Math.max(toleranceMw ?? 0, USUAL_TOLERANCE_MW), running, units }];
  });
}

/** A meter of an area's export, at its own ends of its ties. */
function exportMeter(equations: FlowEquations, area: string): () => number {
  const { grid } = equations;
  const ties = <Tie extends { from: string; to: string }>(links: Tie[]) =>
    links.flatMap((tie, index) => {
      const [hasFrom, hasTo] = [areaOf(grid, tie.from) === area, areaOf(grid, tie.to) === area];
      return hasFrom === hasTo ? [] : [{ tie, index, end: hasFrom ? 0 : 1 }];
    });
  const dcMw = ties(grid.network.dcLines)
    .filter(({ index }) => grid.dcLineFrom[index] !== OFF)
    .reduce((sum, { tie, end }) => sum + [tie.pFromMw, tie.pToMw][end], 0);
  const branches = ties(grid.network.branches);
  return () =>
    branches.reduce((sum, { index, end }) => sum + equations.branchPowers(index)[end].re * grid.network.baseMva, dcMw);
}

export const areaInterchange: Control = (equations) => {
  const areas = controlledAreas(equations.grid).map((area) => {
    const meter = exportMeter(equations, area.id);
    return { ...area, meter, pool: new UnitPool(equations, area.units), firstMw: undefined as number | undefined };
  });
  const shortfall = ({ exportMw, meter, toleranceMw }: (typeof areas)[number]) =>
    Math.abs(exportMw - meter()) > toleranceMw ? exportMw - meter() : 0;

  return {
    check() {
      for (const area of areas) area.firstMw ??= area.meter();
      return areas.filter((area) => area.pool.raise(shortfall(area))).length > 0;
    },
    decisions: () =>
      areas.flatMap((area): Decision[] => {
        const outcome = shortfall(area) === 0 ? 'regulating' : 'limited';
        const to = area.meter();
        return [
          { element: area.id, quantity: 'exportMw', from: area.firstMw ?? to, to, outcome },
          ...area.pool.decisions(),
        ];
      }),
  };
};
