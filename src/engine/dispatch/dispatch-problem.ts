// One dispatch to solve: the units, the balance and the limits, about the grid's present state.
import { solveNetwork } from '../flow';
import { FAST_CONTROLS } from '../flow/options';
import { DcModel } from '../network/dc-model';
import type { Network } from '../network/network';
import { reportState } from '../network/state-report';
import { type Grid, busId } from '../network/topology';
import { Balance } from './balance';
import { demandMw, nominalVoltages, referenceBuses } from './bus-demand';
import { flowgateLimit, interchangeLimits } from './corridors';
import { Fleet } from './fleet';
import { FlowModel } from './flow-model';
import { partedAtJumpers, withJumperReactance } from './jumpers';
import type { HeldLimit } from './limit';
import { LineSecurity } from './line-security';
import { LossFormula } from './loss-formula';
import type { DispatchOptions, LossVersion } from './options';
import { reserveLimits } from './reserve';
import { WatchList } from './watch-list';

const SHARED_SLACK = [...FAST_CONTROLS, 'distributed-slack' as const];

export class DispatchProblem {
  readonly notes: string[] = [];
  /** That of the linear model. */
  readonly grid: Grid;
  readonly fleet: Fleet;
  /** By unit. */
  readonly presentMw: Float64Array;
  readonly balance: Balance;
  readonly flows: FlowModel;
  readonly watchList: WatchList;
  lossVersion?: LossVersion;
  /** The newest AC solution, from which the next starts. */
  solved?: Network;
  private readonly security: LineSecurity;
  private readonly reserves: HeldLimit[];

  constructor(
    readonly acGrid: Grid,
    readonly options: DispatchOptions,
  ) {
    const grid = partedAtJumpers(acGrid);
    this.grid = grid;
    this.fleet = new Fleet(grid, options);
    this.presentMw = this.fleet.outputsIn(grid.network.generators);
    [this.balance, this.flows] = options.losses === 'none' ? this.lossless() : this.withLosses();
    this.reserves = reserveLimits(grid, this.fleet, this.balance.demandMw, options.reserveMw);
    this.security = new LineSecurity(this.flows, options);
    this.watchList = new WatchList(this.flows.dc, this.fleet);
    const fromTheStart = [
      ...this.flowgates.map((flowgate) => flowgateLimit(grid, flowgate)),
      ...(options.interchange ? interchangeLimits(this.flows) : []),
      ...options.outageLimits.map((limit) => this.security.listed(limit)),
      ...(options.warmStart?.limits ?? []).map((limit) => this.security.remembered(limit)),
    ];
    for (const limit of fromTheStart) if (limit) this.watchList.add(limit);
  }

  /** The model's and the options'. Of two with one id, the last counts. */
  get flowgates() {
    const all = [...this.grid.network.flowgates, ...this.options.flowgates];
    return [...new Map(all.map((flowgate) => [flowgate.id, flowgate])).values()];
  }

  /** All that the solver is given: first each island's balance. */
  get held(): HeldLimit[] {
    const balances = referenceBuses(this.grid).map((reference, island): HeldLimit => {
      const constraint = this.balance.constraints[island];
      const offsetMw = this.balance.demandMw[island] + this.balance.lossesMw[island] - constraint.lower;
      return { limit: { kind: 'balance', element: busId(this.grid, reference) }, constraint, offsetMw };
    });
    return [...balances, ...this.reserves, ...this.watchList.held];
  }

  /** Watches the lines that some MW of the blocks overload, and those that come near. True if there were any. */
  watch(mw: Float64Array): boolean {
    const { security, watchList } = this;
    const flowsMw = this.flows.flowsMw(this.fleet.outputs(mw));
    const hasGrown =
      watchList.extend(security.nearInIntactGrid(flowsMw)) || watchList.extend(security.nearAfterOutages(flowsMw));
    watchList.anchor(mw, flowsMw);
    return hasGrown;
  }

  private lossless(): [Balance, FlowModel] {
    const { grid, fleet, presentMw: outputs } = this;
    const { baseMva } = grid.network;
    const dc = new DcModel(grid, undefined, referenceBuses(grid));
    const demand = demandMw(grid, nominalVoltages(grid));
    const injections = fleet.byBus(outputs).map((mw, bus) => (mw - demand[bus]) / baseMva);
    const flowsMw = dc.flows(dc.angles(injections)).map((flow) => flow * baseMva);
    return [new Balance(grid, fleet, demand), new FlowModel(dc, fleet, { outputs, flowsMw })];
  }

  private withLosses(): [Balance, FlowModel] {
    const { grid, acGrid, fleet, presentMw: outputs } = this;
    const { network } = acGrid;
    this.solved = solveNetwork(network, {}, acGrid) ?? solveNetwork(network, { controls: SHARED_SLACK }, acGrid);
    this.lossVersion = this.solved ? this.options.lossVersion : 'I';
    const present = { ...grid, network: withJumperReactance(this.solved ?? network) };
    const formula = new LossFormula(present, this.lossVersion);
    const flows = new FlowModel(formula.dc, fleet, { outputs, flowsMw: formula.flowsMw(fleet.byBus(outputs)) });
    if (this.solved) flows.anchorOn(reportState({ ...acGrid, network: this.solved }));
    else this.notes.push('The present outputs have no AC solution, so the flows come from the loads, by version I.');
    return [new Balance(grid, fleet, formula.demandMw, formula), flows];
  }
}
