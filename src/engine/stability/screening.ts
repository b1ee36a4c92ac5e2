import type { ListedFault } from '../network/dynamic-data';
import { requireElement } from '../network/elements';
import { OFF } from '../network/topology';
import type { Progress } from '../study';
import { findCriticalClearing, learn } from './critical-clearing';
import { assumedFaults } from './fault-list';
import type { StabilityOptions, TimedAction } from './options';
import { Recorder } from './recorder';
import type { ScreenedFault, StabilityResult } from './result';
import { rounded } from './rounding';
import type { Outcome } from './scenario-run';
import type { Simulator } from './simulator';
import type { Synchronism } from './synchronism';

type Screening = NonNullable<StabilityResult['screening']>;

const AFTERMATH_S = 5;
/** Half a period of a slow swing between areas. No run is called stable sooner after the fault is cleared. */
const SHORTEST_AFTERMATH_S = 1.5;
const PRECISION = { resolutionS: 0.004, marginShare: 0.1 };
const SAMPLE_S = 0.04;
const MACHINES_SHOWN = 5;
const FAULTS_SHOWN = 12;

function eventsOf({ bus, opens, clearingS, xPu }: ListedFault): TimedAction[] {
  return [
    { atS: 0, type: 'fault', element: bus, xPu },
    { atS: clearingS, type: 'clear-fault', element: bus },
    ...opens.map((element): TimedAction => ({ atS: clearingS, type: 'open', element })),
  ];
}

function widestSwings(recorder: Recorder): ScreenedFault['curves'] {
  const { timeS, machines } = recorder.report();
  const reach = (angles: number[]) => angles.reduce((most, angle) => Math.max(most, Math.abs(angle - angles[0])), 0);
  const widest = machines
    .map(({ id, angleDeg }) => ({ id, angleDeg, reach: reach(angleDeg) }))
    .sort((a, b) => b.reach - a.reach)
    .slice(0, MACHINES_SHOWN);
  return {
    timeS: timeS.map((time) => rounded(time, 3)),
    machines: widest.map(({ id, angleDeg }) => ({ id, angleDeg: angleDeg.map((angle) => rounded(angle, 1)) })),
  };
}

function screenFault(simulator: Simulator, fault: ListedFault, options: StabilityOptions): ScreenedFault {
  const { xPu, ...described } = fault;
  const { clearingS } = fault;
  const { grid } = simulator.fleet;
  const bus = requireElement(grid.network, fault.bus, ['buses']).index;
  if (grid.busOf[bus] === OFF) return { ...described, status: 'dead', stable: null };

  const [before, during, after] = simulator.stages.of(eventsOf(fault));
  const aftermathS = options.durationS ?? AFTERMATH_S;
  const runWith = (clearedS: number, recorder?: Recorder) => {
    const isDone = (synchronism: Synchronism, timeS: number) =>
      synchronism.lostAtS !== undefined || (timeS >= clearedS + SHORTEST_AFTERMATH_S && synchronism.isWellWithin);
    const stages = [before, during, { ...after, fromS: clearedS }];
    return simulator.run({ stages, durationS: clearedS + aftermathS, isDone, recorder });
  };

  const recorder = new Recorder(simulator.fleet, [], aftermathS, options.sampleS ?? SAMPLE_S);
  const run = runWith(clearingS, recorder);
  const swing = { ...run.synchronism.report(), curves: widestSwings(recorder) };
  if (run.verdict === 'diverged') return { ...described, status: 'diverged', stable: null, ...swing };

  const stable = run.verdict === 'stable';
  // The search must reach past a thin margin, or it could not tell that there is none.
  const longestS = Math.max(options.longestClearingS, clearingS + 2 * options.thinMarginS);
  // Most faults are far from critical, which one run at the far end shows.
  const known = { ...learn(clearingS, run), ...(stable && learn(longestS, runWith(longestS))) };
  const clearing = findCriticalClearing(runWith, { clearingS, longestS, ...PRECISION }, known);
  return { ...described, status: 'solved', stable, ...swing, ...clearing };
}

const urgency = ({ status, clearingMarginS }: ScreenedFault) =>
  clearingMarginS ?? (status === 'dead' ? Number.MAX_VALUE : 0);

/** Ranks the faults, and gives the verdict of them all. Only the worst keep their curves. */
export function screeningOutcome({ list, thinMarginS, faults }: Screening): Outcome {
  const ranked = faults
    .toSorted((a, b) => urgency(a) - urgency(b) || a.id.localeCompare(b.id, 'en'))
    .map((fault, rank) => (rank < FAULTS_SHOWN ? fault : { ...fault, curves: undefined }));
  const isUnknown = faults.some(({ status }) => status === 'diverged');
  const isLost = faults.some(({ stable }) => stable === false);
  return {
    status: 'solved',
    stable: isUnknown && !isLost ? null : !isLost,
    ...{ timeS: [], frequencyHz: [], machines: [], buses: [] },
    screening: { list, thinMarginS, faults: ranked },
  };
}

/** Does the numerical work, and returns what words it as a result. */
export function screen(simulator: Simulator, options: StabilityOptions, progress?: Progress): () => Outcome {
  const { grid } = simulator.fleet;
  const { part = { index: 0, count: 1 }, thinMarginS } = options;
  const given = options.faults ?? (grid.network.listedFaults.length > 0 ? grid.network.listedFaults : undefined);
  const own = (given ?? assumedFaults(grid)).filter((_, k) => k % part.count === part.index);
  const faults = own.map((fault, k) => {
    progress?.(k, own.length);
    return screenFault(simulator, fault, options);
  });
  return () => screeningOutcome({ list: given ? 'given' : 'assumed', thinMarginS, faults });
}
