// Is the grid secure now? It is called so only when every security study is current and finds nothing.
import type { Network } from '../../engine/network/network';
import { limitsPassed, type Tone } from '../grid/condition';
import type { LiveState } from '../live/state';
import { counted, figure } from '../parts/format';

export interface Verdict {
  tone: Tone | 'unknown';
  word: string;
  reasons: { text: string; page: string }[];
}

type Known = Pick<LiveState, 'connection' | 'studies' | 'grid' | 'alarms'>;
type Reason = Verdict['reasons'][number];

const SECURITY_STUDIES = {
  contingency: 'outages',
  fault: 'fault duty',
  stability: 'transient stability',
  margin: 'voltage stability',
};

const when = (count: number, text: string, page: string): Reason[] => (count > 0 ? [{ text, page }] : []);

/** Zero unless the study is current. */
function figureOf({ studies }: Known, study: string, name: string): number {
  const status = studies[study];
  return status?.health === 'ok' ? Number(status.summary?.[name] ?? 0) : 0;
}

function presentTroubles(network: Network, known: Known): Reason[] {
  const { overloads, flowgates, voltages } = limitsPassed(network, known.grid);
  const lostMw = figureOf(known, 'estimate', 'lostLoadMw');
  return [
    ...when(lostMw, `${figure(lostMw)} MW of load is cut off`, '/network'),
    ...when(overloads.length, `${counted(overloads.length, 'branch is', 'branches are')} overloaded`, '/studies/flow'),
    ...when(
      flowgates.length,
      `${counted(flowgates.length, 'flowgate is', 'flowgates are')} past the limit`,
      '/studies/flow',
    ),
    ...when(
      voltages.length,
      `${counted(voltages.length, 'voltage is', 'voltages are')} outside the limits`,
      '/studies/flow',
    ),
  ];
}

function threats(known: Known): Reason[] {
  const outages = figureOf(known, 'contingency', 'insecure') + figureOf(known, 'contingency', 'diverged');
  const overduties = figureOf(known, 'fault', 'overduties');
  const unstable = figureOf(known, 'stability', 'unstableFaults');
  const thinMargins = [...known.alarms.values()].filter(({ kind, active }) => active && kind === 'voltage-margin');
  return [
    ...when(outages, `${counted(outages, 'outage')} would break an emergency limit`, '/studies/contingency'),
    ...when(overduties, `${counted(overduties, 'breaker')} could not clear a fault`, '/studies/fault'),
    ...when(unstable, `${counted(unstable, 'fault')} would cost synchronism`, '/studies/stability'),
    ...when(thinMargins.length, 'The margin to voltage collapse is thin', '/studies/margin'),
  ];
}

function doubts(known: Known): Reason[] {
  const buses = figureOf(known, 'estimate', 'busesInDoubt');
  const isUndecided = known.studies.stability?.summary?.stable === null;
  return [
    ...when(buses, `The estimate is in doubt at ${counted(buses, 'bus', 'buses')}`, '/studies/estimate'),
    ...when(Number(isUndecided), 'A fault could not be simulated to its end', '/studies/stability'),
  ];
}

/** A study that has been turned off is not waited for, but without the outages nothing can be called secure. */
function unassessed({ studies }: Known): Reason[] {
  const isMissing = (study: string) => (studies[study] ? studies[study].health !== 'ok' : study === 'contingency');
  const missing = Object.entries(SECURITY_STUDIES).filter(([study]) => isMissing(study));
  if (missing.length === 0) return [];
  return [
    { text: `No current result for ${missing.map(([, what]) => what).join(', ')}`, page: `/studies/${missing[0][0]}` },
  ];
}

export function verdictOn(network: Network, known: Known): Verdict {
  const unknown = (text: string, page: string): Verdict => ({
    tone: 'unknown',
    word: 'Not known',
    reasons: [{ text, page }],
  });
  if (known.connection !== 'live') return unknown('The server cannot be heard', '/');
  if (known.studies.estimate?.health !== 'ok' || !known.grid.snapshot) {
    return unknown('There is no current estimate of the grid', '/studies/estimate');
  }
  const present = presentTroubles(network, known);
  const possible = threats(known);
  const open = [...doubts(known), ...unassessed(known)];
  const reasons = [...present, ...possible, ...open];
  if (present.length > 0) return { tone: 'alarm', word: 'Limits passed', reasons };
  if (possible.length > 0) return { tone: 'warning', word: 'Not secure', reasons };
  if (open.length > 0) return { tone: 'unknown', word: 'Not assessed', reasons };
  const text = `No limit is passed, and none of ${counted(figureOf(known, 'contingency', 'outages'), 'outage')} would break an emergency limit`;
  return { tone: 'normal', word: 'Secure', reasons: [{ text, page: '/studies/contingency' }] };
}
