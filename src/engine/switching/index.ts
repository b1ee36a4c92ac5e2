// Switching transients at one breaker of a network, from its load flow.
import { SimulationFailure } from '../emt/solver/simulation';
import { InputError } from '../errors';
import { PHASES } from '../fault/components';
import { modelEquipment } from '../fault/equipment';
import { Assumptions } from '../fault/equipment/assumptions';
import { basisOf } from '../fault/equipment/basis';
import { deviceList } from '../fault/equipment/equipment';
import { NoSolution } from '../fault/no-solution';
import { solveNetwork } from '../flow';
import { FAST_CONTROLS } from '../flow/options';
import type { Network } from '../network/network';
import { type PreparedStudy, type Progress, runOnce } from '../study';
import { type Breaker, findBreaker, networkBefore } from './breaker';
import { Cut } from './cut';
import { equivalentOf } from './equivalent';
import { Experiment, type Outcome } from './experiment';
import { isCapacitorBank } from './grid-circuit';
import { type SwitchingOptions, type SwitchingOptionsInput, switchingOptionsSchema } from './options';
import { CREST_DEG, type Shot, faultKindOf } from './programme';
import type { SwitchingResult } from './result';
import { scanOf } from './scan';
import { randomShots, statisticsOf, summarise } from './statistics';
import { CORE_ASSUMPTION, saturating } from './transformers';

const TICKS_PER_RUN = 100;
const EMPTY = { overvoltages: [], events: [], assumptions: [], timeS: [], nodes: [], currents: [], signals: [] };

function refuseIdleOptions(options: SwitchingOptions): void {
  const { operation, faultKind, alongPct, faultOhm, singlePole, resistorOhm } = options;
  if (operation === 'energise' && (faultKind !== undefined || singlePole)) {
    throw new InputError('faultKind and singlePole belong to the operations "fault" and "reclose".');
  }
  if (!faultKindOf(options) && (alongPct ?? faultOhm) !== undefined) {
    throw new InputError('alongPct and faultOhm describe a fault. Give faultKind, or the operation "fault".');
  }
  if (operation === 'fault' && resistorOhm) throw new InputError('resistorOhm needs an operation that closes.');
}

function cutAround(before: Network, breaker: Breaker, depth: number, assumptions: Assumptions): Cut {
  const solved =
    solveNetwork(before, { controls: FAST_CONTROLS }) ??
    solveNetwork(before, { controls: [...FAST_CONTROLS, 'distributed-slack'] });
  if (!solved) throw new NoSolution('the load flow before the operation has no solution.');
  const basis = basisOf(solved, 'solved');
  return new Cut(basis, modelEquipment(basis, assumptions), breaker, depth);
}

/** Unless told, at the worst point for phase a: a voltage zero for an inductor's inrush, and otherwise the crest. */
function singleShot({ breaker, basis, network }: Cut, { operation, angleDeg, poleSpreadS }: SwitchingOptions): Shot {
  const { list, index } = breaker;
  const isInductive =
    list === 'shunts' ? network.shunts[index].bMvar < 0 : list === 'branches' && basis.windings[index];
  const usualDeg = isInductive && operation === 'energise' ? 0 : CREST_DEG;
  return { angleDeg: angleDeg ?? usualDeg, delaysS: PHASES.map((pole) => pole * poleSpreadS) };
}

/** Of what was assumed about the whole network, only that about the cut's own elements. */
function assumptionsOf(cut: Cut, assumptions: Assumptions, { bankReactorPct }: SwitchingOptions) {
  const names = deviceList(cut.network);
  const [branchId, deviceId] = [cut.network.branches, names].map(
    (list) => (part: { index: number }) => list[part.index].id,
  );
  const inner = new Set([...cut.branches.map(branchId), ...cut.devices.map(deviceId)]);
  const all = [
    ...assumptions.list(cut.basis.assumptions),
    { message: CORE_ASSUMPTION, elements: saturating(cut).map(([branch]) => branchId(branch)) },
    {
      message: `A capacitor bank was assumed to have a series reactor of ${bankReactorPct} %.`,
      elements: cut.devices.filter((device) => isCapacitorBank(cut, device)).map(deviceId),
    },
  ];
  return all
    .map(({ message, elements }) => ({ message, elements: elements.filter((id) => inner.has(id)) }))
    .filter(({ elements }) => elements.length > 0);
}

function study(before: Network, breaker: Breaker, options: SwitchingOptions, progress?: Progress) {
  const assumptions = new Assumptions();
  const cut = cutAround(before, breaker, options.depth, assumptions);
  const equivalent = equivalentOf(cut);
  const experiment = new Experiment(cut, equivalent, options);
  const shots = options.runs > 1 ? randomShots(options) : [singleShot(cut, options)];
  const tell = (runs: number) => progress?.(Math.floor(runs * TICKS_PER_RUN), shots.length * TICKS_PER_RUN);

  let worst: Outcome | undefined;
  const runs = shots.map((shot, k) => {
    const outcome = experiment.run(shot, (share) => tell(k + share));
    if (!worst || outcome.overvoltages[0].peakPu > worst.overvoltages[0].peakPu) worst = outcome;
    return summarise(shot, outcome);
  });
  return {
    cut: {
      buses: cut.buses.map(({ id }) => id),
      branches: cut.branches.map(({ index }) => cut.network.branches[index].id),
      boundary: cut.boundary.map(({ id }) => id),
      mismatchPu: experiment.mismatchPu,
    },
    ...worst,
    statistics: runs.length > 1 ? statisticsOf(runs, options.seed) : undefined,
    scan: options.scan ? scanOf(cut, equivalent, options, () => tell(shots.length)) : undefined,
    assumptions: assumptionsOf(cut, assumptions, options),
  };
}

export function prepareSwitching(network: Network, options: SwitchingOptions): PreparedStudy<SwitchingResult> {
  refuseIdleOptions(options);
  const breaker = findBreaker(network, options);
  const before = networkBefore(network, breaker, options);
  const { element, operation, stepS } = options;
  const heading = { element, end: breaker.end, operation, stepS, frequencyHz: network.frequencyHz, ...EMPTY };
  let result: SwitchingResult;
  return {
    solve(progress) {
      try {
        result = { status: 'solved', ...heading, ...study(before, breaker, options, progress) };
      } catch (error) {
        if (!(error instanceof NoSolution || error instanceof SimulationFailure)) throw error;
        result = { status: 'failed', reason: error.message, ...heading };
      }
    },
    report: () => result,
  };
}

/** The overvoltages and currents when a breaker energises its element, recloses, or clears a fault. */
export function runSwitching(network: Network, options: SwitchingOptionsInput): SwitchingResult {
  return runOnce(prepareSwitching(network, switchingOptionsSchema.parse(options)));
}
