import { InputError, quoted } from '../errors';
import { solveNetwork } from '../flow';
import type { Network } from '../network/network';
import { buildGrid } from '../network/topology';
import { type PreparedStudy, runOnce } from '../study';
import { type StabilityOptions, type StabilityOptionsInput, stabilityOptionsSchema } from './options';
import type { StabilityResult } from './result';
import { type Outcome, runScenario } from './scenario-run';
import { screen, screeningOutcome } from './screening';
import { Simulator } from './simulator';

const noStart = (reason: string): StabilityResult => ({
  status: 'no-load-flow',
  reason,
  stable: null,
  ...{ timeS: [], frequencyHz: [], machines: [], buses: [], assumed: [], notes: [] },
  effort: { steps: 0, iterations: 0, factorisations: 0 },
});

function checkOptions({ scenario, faults, criticalClearing, integrator }: StabilityOptions): void {
  if (scenario && faults) throw new InputError('give a scenario or a list of faults, not both.');
  const ids = new Set<string>();
  const repeated = faults?.find(({ id }) => ids.size === ids.add(id).size);
  if (repeated) throw new InputError(`two faults have the id ${quoted(repeated.id)}.`);
  if (integrator === 'ram3' && (criticalClearing || !scenario)) {
    throw new InputError('ram3 can damp a growing swing, so it gives no verdicts; use trapezoidal, etr2 or etr4.');
  }
}

function withRemarks(outcome: Outcome, simulator: Simulator, options: StabilityOptions): StabilityResult {
  const { units, notes: modelNotes } = simulator.fleet;
  const notes = [...options.skipped, ...modelNotes];
  if (simulator.atRest().isFromRest) {
    notes.push('the rotors span over 150° at rest, so each is judged by how far it has moved from there.');
  }
  if (options.integrator === 'ram3') notes.push('ram3 can damp a growing swing, so there is no verdict.');
  const isDark = outcome.frequencyHz.length < outcome.timeS.length;
  if (isDark) notes.push('no machine is left running, so there is no verdict.');
  const assumed = units.filter(({ isAssumed }) => isAssumed).map(({ id }) => id);
  return { ...outcome, assumed, notes, effort: simulator.effort };
}

export function prepareStability(network: Network, options: StabilityOptions): PreparedStudy<StabilityResult> {
  checkOptions(options);
  const grid = buildGrid(network);
  let report: () => StabilityResult;
  return {
    solve(progress) {
      const solved = solveNetwork(network, { controls: options.controls }, grid);
      if (!solved) {
        report = () => noStart('the load flow has no solution, so there is no state to start from.');
        return;
      }
      const simulator = new Simulator({ ...grid, network: solved }, options);
      if (!simulator.fleet.units.some(({ shaft }) => shaft)) {
        report = () => noStart('no synchronous machine is running.');
        return;
      }
      const { scenario } = options;
      const outcome = scenario
        ? runScenario(simulator, scenario, options, progress)
        : screen(simulator, options, progress);
      report = () => withRemarks(outcome(), simulator, options);
    },
    report: () => report(),
  };
}

/** Runs a scenario, or without one screens a list of faults. */
export function runStability(network: Network, options: StabilityOptionsInput = {}): StabilityResult {
  return runOnce(prepareStability(network, stabilityOptionsSchema.parse(options)));
}

/** The screening that its parts make up. */
export function mergeScreenings(parts: readonly StabilityResult[]): StabilityResult {
  const [first] = parts;
  if (!first.screening) return first;
  const faults = parts.flatMap(({ screening }) => screening?.faults ?? []);
  const total = (count: keyof StabilityResult['effort']) => parts.reduce((sum, { effort }) => sum + effort[count], 0);
  const effort = { steps: total('steps'), iterations: total('iterations'), factorisations: total('factorisations') };
  return { ...first, ...screeningOutcome({ ...first.screening, faults }), effort };
}
