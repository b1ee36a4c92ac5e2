// The result of a load flow that failed: the islands that can be solved alone, and a diagnosis of the rest.
import type { Network } from '../network/network';
import { type Grid, OFF, buildGrid } from '../network/topology';
import { diagnose } from './diagnosis';
import { type FlowSolution, LoadFlow } from './load-flow';
import { listIslands, reportSolution } from './report';
import type { FlowResult } from './result';

/** The network with only some islands left. DC lines become loads, since their far ends may be among those gone. */
function only(grid: Grid, isKept: (island: number) => boolean): Network {
  const { network, busOf, islandOf } = grid;
  const converters = network.dcLines.flatMap((line, k) => {
    const closed = grid.dcLineFrom[k] !== OFF;
    return [
      { id: line.id, closed, bus: line.from, pMw: line.pFromMw, qMvar: line.qFromMvar },
      { id: line.id, closed, bus: line.to, pMw: line.pToMw, qMvar: line.qToMvar },
    ];
  });
  const buses = network.buses.map((bus, k) =>
    busOf[k] === OFF || isKept(islandOf[busOf[k]]) ? bus : { ...bus, isolated: true },
  );
  return { ...network, buses, loads: [...network.loads, ...converters], dcLines: [], flowgates: [] };
}

/** Takes out all that stands in an island with no solution, so that no number of it is mistaken for a result. */
function withoutUnsolved(result: FlowResult, grid: Grid, isSolved: (island: number) => boolean): FlowResult {
  const { network } = grid;
  const isShown = (bus: number) => bus === OFF || isSolved(grid.islandOf[bus]);
  const hiddenBuses = new Set(network.buses.filter((_, k) => !isShown(grid.busOf[k])).map(({ id }) => id));
  const loads = result.loads.slice(0, network.loads.length).filter((_, k) => isShown(grid.loadBus[k]));
  const deadIslands = result.deadIslands.filter(({ buses }) => !hiddenBuses.has(buses[0]));
  return {
    ...result,
    loadMw: loads.reduce((sum, { pMw }) => sum + pMw, 0),
    lostLoadMw: deadIslands.reduce((sum, { lostLoadMw }) => sum + lostLoadMw, 0),
    buses: result.buses.filter(({ id }) => !hiddenBuses.has(id)),
    branches: result.branches.filter((_, k) => isShown(grid.branchFrom[k]) && isShown(grid.branchTo[k])),
    generators: result.generators.filter((_, k) => isShown(grid.generatorBus[k])),
    shunts: result.shunts.filter((_, k) => isShown(grid.shuntBus[k])),
    switches: result.switches.filter((_, k) => !hiddenBuses.has(network.switches[k].from)),
    loads,
    deadIslands,
  };
}

export function reportFailure(failed: LoadFlow, failure: FlowSolution): FlowResult {
  const { grid } = failed.equations;
  const solveOnly = (isKept: (island: number) => boolean) => {
    const flow = new LoadFlow(buildGrid(only(grid, isKept)), failed.options);
    return { flow, solution: flow.solve() };
  };
  const alone =
    grid.islands.length === 1
      ? [{ flow: failed, solution: failure }]
      : grid.islands.map((_, island) => solveOnly((other) => other === island));
  let isSolved = (island: number) => alone[island].solution.status === 'solved';
  let rest = solveOnly(isSolved);
  if (rest.solution.status !== 'solved') rest = solveOnly((isSolved = () => false));

  const culprit = alone.find(({ solution }) => solution.status !== 'solved') ?? { flow: failed, solution: failure };
  return {
    ...withoutUnsolved(reportSolution(rest.flow, rest.solution), grid, isSolved),
    ...diagnose(culprit.flow, culprit.solution),
    status: culprit.solution.status,
    start: failure.start,
    iterations: failure.iterations,
    annualLossMwh: undefined,
    islands: listIslands(grid, isSolved),
  };
}
