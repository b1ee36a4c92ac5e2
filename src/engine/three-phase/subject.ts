// What the phase-by-phase studies share: the model that they run on, and their shape as a study.
import { InputError } from '../errors';
import { NoSolution } from '../fault/no-solution';
import { type Network, networkSchema } from '../network/network';
import type { PreparedStudy, Progress } from '../study';
import { addParts } from './circuit';
import { gridModel } from './grid';
import type { GridOptions } from './grid/solved-grid';
import { PhaseModel } from './model';
import type { Outcome } from './result';

export const NO_NETWORK = networkSchema.parse({ buses: [] });

function circuitModel({ circuit, ...options }: GridOptions): PhaseModel | undefined {
  if (!circuit) return undefined;
  if (options.add ?? options.openBranch ?? options.unbalancedLoads.at(0) ?? options.converters?.at(0)) {
    throw new InputError(
      'added parts, open phases, unbalanced loads and converters are for a case. A circuit file holds its own.',
    );
  }
  const { name: _name, frequencyHz, baseMva, ...parts } = circuit;
  const model = new PhaseModel(frequencyHz, baseMva);
  addParts(model, parts, options.loadModel ?? 'series');
  return model;
}

/** A study of the circuit in the options, or else of the network. `empty` is its result when there is no solution. */
export function phaseStudy<Body>(
  network: Network,
  options: GridOptions,
  empty: Body,
  run: (model: PhaseModel, progress?: Progress) => Body,
): PreparedStudy<Outcome & Body> {
  let result: Outcome & Body;
  return {
    solve(progress) {
      try {
        const model = circuitModel(options) ?? gridModel(network, options);
        result = { status: 'solved', ...run(model, progress), assumptions: model.assumptions };
      } catch (error) {
        if (!(error instanceof NoSolution)) throw error;
        result = { status: 'unsolved', reason: error.message, ...empty, assumptions: [] };
      }
    },
    report: () => result,
  };
}
