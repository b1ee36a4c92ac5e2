import { Complex } from '../linear/complex';
import { DcModel } from '../network/dc-model';
import type { Network } from '../network/network';
import { type StateReport, reportState } from '../network/state-report';
import { type Grid, OFF, busId } from '../network/topology';
import type { FlowSolution, LoadFlow } from './load-flow';
import type { FlowResult } from './result';
import { solvedNetwork } from './solved-network';

const HOURS_A_YEAR = 8760;

/** Peak loss times the loss load factor, 0.2·LF + 0.8·LF², over a year. */
export const annualLossMwh = (peakLossMw: number, loadFactor: number): number =>
  peakLossMw * HOURS_A_YEAR * (0.2 * loadFactor + 0.8 * loadFactor ** 2);

function dcReport(grid: Grid, angles: Float64Array): StateReport {
  const { network } = grid;
  const flows = new DcModel(grid).flows(angles);
  const active: Network = {
    ...network,
    generators: network.generators.map((unit) => ({ ...unit, qMvar: 0, minMvar: undefined, maxMvar: undefined })),
    loads: network.loads.map((load) => ({ ...load, qMvar: 0 })),
    shunts: network.shunts.map((shunt) => ({ ...shunt, bMvar: 0 })),
    dcLines: network.dcLines.map((line) => ({ ...line, qFromMvar: 0, qToMvar: 0 })),
    buses: network.buses.map((bus) => ({ ...bus, minVmPu: undefined, maxVmPu: undefined })),
  };
  const mw = (k: number) => flows[k] * network.baseMva;
  return reportState({ ...grid, network: active }, (k) => [new Complex(mw(k), 0), new Complex(-mw(k), 0)]);
}

export function listIslands(grid: Grid, isSolved: (island: number) => boolean): FlowResult['islands'] {
  const counts = new Int32Array(grid.islands.length);
  for (const bus of grid.busOf) if (bus !== OFF) counts[grid.islandOf[bus]]++;
  return grid.islands.map(({ references }, island) => ({
    references: references.map((bus) => busId(grid, bus)),
    busCount: counts[island],
    solved: isSolved(island),
  }));
}

/** The result of a load flow that was solved. */
export function reportSolution(
  { equations, options }: LoadFlow,
  { start, iterations, loops }: FlowSolution,
): FlowResult {
  const grid = { ...equations.grid, network: solvedNetwork(equations) };
  const state = options.method === 'dc' ? dcReport(grid, equations.va) : reportState(grid);
  return {
    status: 'solved',
    advice: [],
    worstMismatches: [],
    method: options.method,
    start,
    iterations,
    ...state,
    ...(options.loadFactor !== undefined && { annualLossMwh: annualLossMwh(state.lossesMw, options.loadFactor) }),
    islands: listIslands(grid, () => true),
    controls: loops.flatMap(([control, loop]) => loop.decisions().map((decision) => ({ control, ...decision }))),
  };
}
