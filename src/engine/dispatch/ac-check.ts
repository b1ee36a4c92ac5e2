// Tries a schedule in an AC load flow. The problem learns from it the losses, the flows and the room that the
// Mvar leave, and is solved again, until the load flow agrees.
import { solveNetwork } from '../flow';
import { applyActions } from '../network/actions';
import type { Network } from '../network/network';
import { type StateReport, reportState } from '../network/state-report';
import { buildGrid } from '../network/topology';
import { type DispatchProblem, SHARED_SLACK } from './dispatch-problem';
import { AC_MARGIN } from './flow-model';
import { TOLERANCE_MW } from './projection/solver';
import type { AcCheck } from './result';
import type { Schedule } from './schedule';
import type { WatchedLimit } from './watch-list';

const MOST_ROUNDS = 12;
/** After so many rounds a limit is only ever tightened, so that the rounds end. */
const FREE_ROUNDS = 4;
/** How near the load flow must come to the balance, a flowgate's limit or an interchange. */
const AGREED_MW = 0.01;
/** The outages that are solved in each round: those nearest to their limits. */
const MOST_OUTAGES = 25;

type Violation = AcCheck['violations'][number];

const valueMw = ({ constraint, offsetMw }: WatchedLimit) => constraint.value + offsetMw;
const loadingOf = (watched: WatchedLimit) => Math.abs(valueMw(watched)) / watched.limit.rangeMw()[1];

function withOutputs({ grid, fleet, solved = grid.network }: DispatchProblem, outputs: Float64Array): Network {
  const generators = [...solved.generators];
  fleet.units.forEach(({ index }, unit) => (generators[index] = { ...generators[index], pMw: outputs[unit] }));
  return { ...solved, generators };
}

function stateAfter(network: Network, outage: string): StateReport | undefined {
  const grid = buildGrid(applyActions(network, [{ type: 'open', element: outage }]));
  const solved = solveNetwork(grid.network, { controls: SHARED_SLACK }, grid);
  return solved && reportState({ ...grid, network: solved });
}

/** Solves the watched outages, and sets each limit's margin to what the linear model misses of the MVA. */
function checkOutages({ watchList }: DispatchProblem, solved: Network, mayLoosen: boolean): Violation[] {
  const limits = watchList.held
    .filter(({ limit }) => limit.kind === 'outage')
    .sort((a, b) => loadingOf(b) - loadingOf(a));
  const outages = [...new Set(limits.flatMap(({ limit }) => limit.outage ?? []))].slice(0, MOST_OUTAGES);
  return outages.flatMap((outage) => {
    const state = stateAfter(solved, outage);
    if (!state) return [];
    return limits.flatMap((watched): Violation[] => {
      if (watched.limit.outage !== outage) return [];
      const { id, pFromMw, qFromMvar, pToMw, qToMvar } = state.branches[watched.limit.terms[0].branch];
      const value = Math.max(Math.hypot(pFromMw, qFromMvar), Math.hypot(pToMw, qToMvar));
      const [, limit] = watched.limit.rangeMw();
      const marginMw = Math.min(limit, value - Math.abs(valueMw(watched)) + AC_MARGIN * limit);
      watched.marginMw = mayLoosen ? marginMw : Math.max(marginMw, watched.marginMw);
      return value > limit
        ? [{ kind: 'overload', element: id, outage, value, limit, unit: 'MVA', excess: value / limit - 1 }]
        : [];
    });
  });
}

/** The largest amount by which the load flow differs from the schedule, where that matters. */
function disagreementMw(problem: DispatchProblem, outputs: Float64Array, state: StateReport): number {
  const { fleet, balance, watchList } = problem;
  const shortfallMw = balance.shortfallMw(outputs);
  const takenUpMw = fleet.byIsland(({ index }, unit) => state.generators[index].pMw - outputs[unit]);
  const corridors = watchList.held.filter(({ limit, constraint }) => {
    return constraint.isActive && (limit.kind === 'flowgate' || limit.kind === 'interchange');
  });
  const expectedMw = problem.flows.flowsMw(outputs);
  const errorMw = ({ limit }: WatchedLimit) =>
    limit.terms.reduce(
      (sum, { branch, sign }) => sum + sign * (state.branches[branch].pFromMw - expectedMw[branch]),
      0,
    );
  const differences = [...takenUpMw.map((mw, island) => mw - shortfallMw[island]), ...corridors.map(errorMw)];
  return differences.reduce((most, mw) => Math.max(most, Math.abs(mw)), 0);
}

/** Whether the schedule is known to pass this limit, since no schedule meets them all. */
function isForeseen({ watchList }: DispatchProblem, { element, outage }: Violation): boolean {
  return watchList.held.some(
    ({ limit, constraint }) =>
      limit.element === element && limit.outage === outage && constraint.violation > TOLERANCE_MW,
  );
}

export function checkByLoadFlow(problem: DispatchProblem, schedule: Schedule): AcCheck {
  const { grid, fleet, options, flowgates } = problem;
  for (let rounds = 1; ; rounds++) {
    const outputs = fleet.outputs(schedule.mw);
    const network = withOutputs(problem, outputs);
    const solved = solveNetwork(network, {}, { ...grid, network });
    if (!solved) return { status: 'diverged', rounds, violations: [] };
    problem.solved = solved;
    const state = reportState({ ...grid, network: { ...solved, flowgates } });

    const mayLoosen = rounds <= FREE_ROUNDS;
    const violations: Violation[] = [
      ...state.violations.filter(
        ({ kind }) => kind === 'flowgate' || (kind === 'overload' && options.security !== 'none'),
      ),
      ...checkOutages(problem, solved, mayLoosen),
    ];
    const hasLearnt = rounds > 1 || problem.watchList.held.length === 0;
    const agrees = hasLearnt && disagreementMw(problem, outputs, state) <= AGREED_MW;
    if (rounds === MOST_ROUNDS || (agrees && violations.every((violation) => isForeseen(problem, violation)))) {
      const maxLoadingPct = state.branches.reduce((most, { loadingPct }) => Math.max(most, loadingPct), 0);
      return { status: violations.length === 0 ? 'passed' : 'failed', rounds, maxLoadingPct, violations };
    }

    problem.balance.correctTo(fleet.outputsIn(state.generators));
    problem.flows.anchorOn(state, mayLoosen ? 'mva' : 'mva-no-looser');
    schedule.solve();
  }
}
