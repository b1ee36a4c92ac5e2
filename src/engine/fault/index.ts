import type { Network } from '../network/network';
import { type PreparedStudy, runOnce } from '../study';
import { modelEquipment } from './equipment';
import { Assumptions } from './equipment/assumptions';
import { basisOf } from './equipment/basis';
import { prepareLevels } from './levels';
import { NoSolution } from './no-solution';
import { type FaultOptions, type FaultOptionsInput, faultOptionsSchema } from './options';
import { prepareSteps } from './piecewise';
import type { FaultResult } from './result';
import { scenarioOf } from './scenario';

export function prepareFault(network: Network, options: FaultOptions): PreparedStudy<FaultResult> {
  const { prefault, voltageFactor, allBuses, lineEnds } = options;
  const scenario = scenarioOf(network, options);
  const basis = basisOf(network, prefault, voltageFactor);
  const wantsLevels = lineEnds || (allBuses ?? scenario.faults.length === 0);
  const solveLevels = wantsLevels ? prepareLevels(basis, options) : undefined;
  const stepSolvers = prepareSteps(basis, scenario);
  const empty = { prefault, assumptions: [], buses: [], breakers: [], generators: [], lineEnds: [], steps: [] };

  function solveAll(): () => FaultResult {
    const assumptions = new Assumptions();
    const equipment = modelEquipment(basis, assumptions);
    const levels = solveLevels?.(equipment, assumptions);
    const steps = stepSolvers.map((solveStep) => solveStep(equipment));
    return () => ({
      status: 'solved',
      ...empty,
      assumptions: assumptions.list(basis.assumptions),
      ...levels?.(),
      steps: steps.map((reportStep) => reportStep()),
    });
  }

  let report: () => FaultResult;
  return {
    solve() {
      try {
        report = solveAll();
      } catch (error) {
        if (!(error instanceof NoSolution)) throw error;
        report = () => ({ status: 'failed', reason: error.message, ...empty });
      }
    },
    report: () => report(),
  };
}

/** The fault levels and breaker duties of a network, or the faults that the options name. */
export function runFault(network: Network, options: FaultOptionsInput = {}): FaultResult {
  return runOnce(prepareFault(network, faultOptionsSchema.parse(options)));
}
