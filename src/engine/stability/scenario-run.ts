import { InputError } from '../errors';
import { requireElement } from '../network/elements';
import type { Progress } from '../study';
import { findCriticalClearing } from './critical-clearing';
import { mainSwing } from './damping';
import type { Scenario, StabilityOptions } from './options';
import { Recorder } from './recorder';
import type { Clearing, StabilityResult } from './result';
import type { Simulator } from './simulator';
import { rotorsByIsland } from './system/islands';
import type { Stage } from './system/stages';

export type Outcome = Omit<StabilityResult, 'assumed' | 'notes' | 'effort'>;

/** An unstable run goes on until a pole has slipped, so that its curves show who left. */
const SLIPPED_POLE = 2 * Math.PI;
const MOST_STEPS = 2_000_000;
const RESOLUTION_S = 0.001;
/** A trial keeps this much of the scenario's time after its last event, even if it must run longer. */
const LEAST_AFTERMATH_S = 3;

/** The first fault's instant, and how long it stands: until its `clear-fault`, or else until the next event. */
function faultSpan({ events }: Scenario): { faultS: number; clearingS: number } {
  const inOrder = events.toSorted((a, b) => a.atS - b.atS);
  const fault = inOrder.find((event) => event.type === 'fault');
  const later = fault ? inOrder.filter(({ atS }) => atS > fault.atS) : [];
  const end = later.find((event) => event.type === 'clear-fault' && event.element === fault?.element) ?? later.at(0);
  if (!fault || !end) throw new InputError('a critical clearing time needs a fault, and a later event that clears it.');
  return { faultS: fault.atS, clearingS: end.atS - fault.atS };
}

function searchClearing(
  simulator: Simulator,
  stages: Stage[],
  scenario: Scenario,
  longestS: number,
  onTrial: () => void,
): Clearing {
  const { faultS, clearingS } = faultSpan(scenario);
  const aftermathS = Math.min(scenario.durationS - stages[stages.length - 1].fromS, LEAST_AFTERMATH_S);
  const runWith = (trialS: number) => {
    onTrial();
    const moved = stages.map((stage) =>
      stage.fromS > faultS ? { ...stage, fromS: Math.max(faultS, stage.fromS + trialS - clearingS) } : stage,
    );
    const durationS = Math.max(scenario.durationS, moved[moved.length - 1].fromS + aftermathS);
    return simulator.run({ stages: moved, durationS, isDone: ({ lostAtS }) => lostAtS !== undefined });
  };
  return findCriticalClearing(runWith, { clearingS, longestS, resolutionS: RESOLUTION_S });
}

function checkScenario({ events, durationS }: Scenario, stepS = Infinity): void {
  if (durationS / stepS > MOST_STEPS)
    throw new InputError(`${durationS} s at ${stepS} s a step is over ${MOST_STEPS} steps.`);
  const late = events.find(({ atS }) => atS >= durationS);
  if (late) throw new InputError(`the "${late.type}" at ${late.atS} s is not within the run's ${durationS} s.`);
}

/** Does the numerical work, and returns what words it as a result. */
export function runScenario(
  simulator: Simulator,
  given: Scenario,
  options: StabilityOptions,
  progress?: Progress,
): () => Outcome {
  const { fleet } = simulator;
  const { network } = fleet.grid;
  const scenario = { ...given, durationS: options.durationS ?? given.durationS };
  const { durationS, events } = scenario;
  checkScenario(scenario, options.stepS ?? scenario.stepS);
  const stages = simulator.stages.of(events);
  const faulted = events.flatMap((event) => (event.type === 'fault' ? [event.element] : []));
  for (const bus of options.buses) requireElement(network, bus, ['buses']);

  const trials = options.criticalClearing ? Math.ceil(Math.log2(1 + options.longestClearingS / RESOLUTION_S)) : 0;
  const total = 100 * (1 + trials);
  let percent = 0;
  const advance = (to: number) => {
    if (to > percent) progress?.((percent = Math.min(to, total)), total);
  };
  const recorder = new Recorder(fleet, [...new Set([...faulted, ...options.buses])], durationS, options.sampleS);
  const { verdict, endS, synchronism } = simulator.run({
    stages,
    durationS,
    recorder,
    isDone({ spread }, timeS) {
      advance(Math.floor((100 * timeS) / durationS));
      return spread > SLIPPED_POLE;
    },
  });
  const clearing =
    options.criticalClearing &&
    searchClearing(simulator, stages, scenario, options.longestClearingS, () => advance(percent + 100));

  return () => {
    const curves = recorder.report();
    const last = stages[stages.length - 1];
    const main = rotorsByIsland(fleet.units, last.circuit.grid).at(0) ?? [];
    const mainIsland = new Set(main.map(({ unit }) => unit.id));
    const hasVerdict = verdict !== 'diverged' && main.length > 0 && options.integrator !== 'ram3';
    const hasDamping = hasVerdict && verdict === 'stable';
    return {
      status: verdict === 'diverged' ? 'diverged' : 'solved',
      reason: verdict === 'diverged' ? `the equations could not be solved at ${endS.toFixed(4)} s.` : undefined,
      stable: hasVerdict ? verdict === 'stable' : null,
      ...synchronism.report(),
      ...clearing,
      damping: hasDamping ? mainSwing(curves, network.frequencyHz, mainIsland, last.fromS) : undefined,
      ...curves,
    };
  };
}
