import type { FlowEquations } from '../flow/equations';
import { flowOptionsSchema } from '../flow/options';
import { solvedNetwork } from '../flow/solved-network';
import { type Grid, OFF } from '../network/topology';
import { InPlaceSolver } from './in-place/solver';
import { Monitor } from './monitor';
import type { ContingencyOptions } from './options';
import type { OutageSolver } from './outage-state';
import type { Outage } from './outages';
import { readingsOf, solveRebuilt } from './rebuilt-outage';
import { ReliefAdviser } from './relief';
import type { ContingencyResult, Extremes, OutageSummary, RankedOutage } from './result';
import { asBlackout, assess } from './severity';

export const UNSOLVED: Extremes = { minVmPu: null, maxVmPu: null, maxLoadingPct: null, lossesMw: null };

const servedLoadMw = ({ network, loadBus }: Grid) =>
  network.loads.reduce((sum, { pMw }, k) => (loadBus[k] === OFF ? sum : sum + Math.max(0, pMw)), 0);

/** Studies outages of one solved base case. What it finds for one does not depend on those before it. */
export class OutageAnalysis {
  readonly base: ContingencyResult['base'];
  private readonly solve: OutageSolver;
  private readonly monitor: Monitor;
  private readonly adviser: ReliefAdviser;
  private readonly loadMw: number;

  constructor(
    baseCase: FlowEquations,
    private readonly options: ContingencyOptions,
  ) {
    const grid = { ...baseCase.grid, network: solvedNetwork(baseCase) };
    const readings = readingsOf(grid);
    const flowOptions = flowOptionsSchema.parse({ controls: options.controls, tolerancePu: options.tolerancePu });
    const inPlace = InPlaceSolver.of(grid, baseCase, options);
    this.solve = (actions) => inPlace?.solve(actions) ?? solveRebuilt(grid, actions, flowOptions);
    this.monitor = new Monitor(grid.network, readings, options);
    this.adviser = new ReliefAdviser(grid.network, this.solve, this.monitor);
    this.loadMw = servedLoadMw(grid);
    this.base = { ...readings.extremes, violations: this.monitor.baseViolations() };
  }

  study({ id, name, kind, actions }: Outage): { summary: OutageSummary; ranked?: RankedOutage } {
    const state = this.solve(actions);
    const { split, lostLoadMw, lostGenerationMw } = state.separation;
    const lostPct = lostLoadMw > 0 ? (100 * lostLoadMw) / this.loadMw : 0;
    const isBlackout = state.solved !== undefined && lostPct > this.options.blackoutPct;
    const assessment = assess(state, this.monitor);
    const { verdict, severity, violations } = isBlackout ? asBlackout(assessment, lostPct) : assessment;
    const outline = { id, kind, verdict, severity, split, lostLoadMw, lostGenerationMw };
    const summary = Object.assign({}, outline, state.solved?.readings.extremes ?? UNSOLVED);
    if (verdict === 'secure') return { summary };

    const ranked: RankedOutage = {
      ...outline,
      ...(name !== undefined && { name }),
      actions,
      violationCount: violations.length,
      violations: violations.slice(0, this.options.maxViolations),
    };
    if (this.options.relief && verdict === 'insecure' && !isBlackout && state.solved) {
      ranked.relief = this.adviser.advise(actions, state.solved, assessment);
    }
    return { summary, ranked };
  }
}
