// Tries a schedule in an AC load flow. The problem learns from it the losses, the flows and the room that the
// Mvar leave, and is solved again, until the load flow agrees.
import { LoadFlow } from '../flow/load-flow';
import { flowOptionsSchema } from '../flow/options';
import { solvedNetwork } from '../flow/solved-network';
import type { Network } from '../network/network';
import { type StateReport, reportState } from '../network/state-report';
import { overloadOf, setMargin, solveOutages } from './ac-outages';
import type { DispatchProblem } from './dispatch-problem';
import type { Tightening } from './flow-model';
import { TOLERANCE_MW } from './projection/solver';
import type { AcCheck, AcViolation } from './result';
import type { Schedule } from './schedule';
import type { WatchedLimit } from './watch-list';

const MOST_ROUNDS = 12;
const MARGIN = 1e-3;
/** After so many rounds a limit is only ever tightened, so that the rounds end. */
const FREE_ROUNDS = 4;
/** How near the load flow must come to the balance, a flowgate's limit or an interchange. */
const AGREED_MW = 0.01;

function withOutputs({ acGrid, fleet, solved = acGrid.network }: DispatchProblem, outputs: Float64Array): Network {
  const generators = [...solved.generators];
  fleet.units.forEach(({ index }, unit) => (generators[index] = { ...generators[index], pMw: outputs[unit] }));
  return { ...solved, generators };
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

const nameOf = ({ element, outage }: { element: string; outage?: string }) => JSON.stringify([element, outage]);

/** The ratings and flowgates that the schedule is known to pass, since no schedule meets them all. */
function foreseenViolations({ watchList }: DispatchProblem): Set<string> {
  const violated = watchList.held.filter(({ constraint }) => constraint.violation > TOLERANCE_MW);
  return new Set(violated.filter(({ limit }) => limit.kind !== 'interchange').map(({ limit }) => nameOf(limit)));
}

/** A little inside each rating, so as not to creep up on it; but not where even the rating is out of reach. */
function aimOf(outOfReach: Set<string>): Tightening['aim'] {
  return (element, outage) => (outOfReach.has(nameOf({ element, outage })) ? 1 : 1 - MARGIN);
}

/** The load flow of some outputs, and those of the watched outages; or nothing if the first has no solution. */
function tryOutputs(problem: DispatchProblem, outputs: Float64Array) {
  const { acGrid: grid, options, flowgates, watchList } = problem;
  const flow = new LoadFlow({ ...grid, network: withOutputs(problem, outputs) }, flowOptionsSchema.parse({}));
  if (flow.solve().status !== 'solved') return undefined;
  const solved = solvedNetwork(flow.equations);
  const state = reportState({ ...grid, network: { ...solved, flowgates } });
  const outages = solveOutages(watchList.held, { ...grid, network: solved }, flow.equations);
  const isHeld = ({ kind }: AcViolation) => kind === 'flowgate' || (kind === 'overload' && options.security !== 'none');
  const violations: AcViolation[] = [...state.violations.filter(isHeld), ...outages.flatMap(overloadOf)];
  return { solved, state, outages, violations };
}

export function checkByLoadFlow(problem: DispatchProblem, schedule: Schedule): AcCheck {
  const outOfReach = new Set<string>();
  for (let rounds = 1; ; rounds++) {
    const outputs = problem.fleet.outputs(schedule.mw);
    const trial = tryOutputs(problem, outputs);
    if (!trial) return { status: 'diverged', rounds, violations: [] };
    const { solved, state, outages, violations } = trial;

    const foreseen = foreseenViolations(problem);
    const isAsForeseen =
      violations.every((violation) => foreseen.has(nameOf(violation))) &&
      [...foreseen].every((name) => outOfReach.has(name));
    const hasLearnt = rounds > 1 || problem.watchList.held.length === 0;
    if (rounds === MOST_ROUNDS || (hasLearnt && isAsForeseen && disagreementMw(problem, outputs, state) <= AGREED_MW)) {
      const maxLoadingPct = state.branches.reduce((most, { loadingPct }) => Math.max(most, loadingPct), 0);
      return { status: violations.length === 0 ? 'passed' : 'failed', rounds, maxLoadingPct, violations };
    }

    for (const name of foreseen) outOfReach.add(name);
    const tightening = { aim: aimOf(outOfReach), mayLoosen: rounds <= FREE_ROUNDS };
    problem.solved = solved;
    problem.balance.correctTo(problem.fleet.outputsIn(state.generators));
    problem.flows.anchorOn(state, tightening);
    for (const outage of outages) setMargin(outage, tightening);
    schedule.solve();
  }
}
