// The alarms of an estimate. What is not yet confirmed raises none, and nothing raises one for each of many meters.
import { nameBuses } from '../../engine/estimation/doubts';
import type { TapEstimate } from '../../engine/estimation/memory';
import type { Doubt, EstimateResult, Suspect, TopologyError } from '../../engine/estimation/result';
import { busesOf } from '../../engine/estimation/surroundings';
import { findElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import type { Finding, Priority } from '../definition';
import { describeElement, stateFindings } from '../state-findings';

/** More findings of one sort than this are raised as one. */
const MOST_OF_A_SORT = 10;
const HELD_ONLY = -1e-9;

/** It keeps an alarm that stands, and raises none. */
const heldOnly = (finding: Finding): Finding => ({ ...finding, excess: Math.min(finding.excess ?? 0, HELD_ONLY) });

function unlessMany(findings: Finding[], kind: string, priority: Priority, what: string): Finding[] {
  if (findings.length <= MOST_OF_A_SORT) return findings;
  const message = `${findings.length} ${what}; the estimate lists them.`;
  return [...findings.map(heldOnly), { kind, element: 'estimate', priority, message }];
}

const DOUBTS: Record<Doubt['kind'], { kind: string; priority: Priority; says: string }> = {
  diverged: {
    kind: 'island-not-estimated',
    priority: 'high',
    says: 'it does not converge, and shows the last good state',
  },
  inconsistent: {
    kind: 'inconsistent-area',
    priority: 'medium',
    says: 'the meters contradict the model or each other',
  },
  unobservable: {
    kind: 'unobservable',
    priority: 'medium',
    says: 'meters are lacking, and it rests on pseudo-measurements',
  },
  ambiguous: { kind: 'ambiguous-area', priority: 'low', says: 'a meter seems wrong, and too few others can settle it' },
};

function doubtFinding({ kind, buses, confirmed }: Doubt): Finding {
  const { says, ...alarm } = DOUBTS[kind];
  const finding = {
    ...alarm,
    element: buses[0],
    message: `Do not rely on the estimate at ${nameBuses(buses)}: ${says}.`,
  };
  return confirmed ? finding : heldOnly(finding);
}

function topologyFinding({ element, closed, end, corrected }: TopologyError, network: Network): Finding {
  const [reported, actual] = closed ? ['open', 'closed'] : ['closed', 'open'];
  const subject = `${describeElement(network, element)} is reported ${reported}`;
  const found = `the flows show that it is ${actual}${end ? ` at its ${end} end` : ''}`;
  const message = corrected
    ? `${subject}, but ${found}. The estimate takes it as ${actual}.`
    : `${subject}, but carries neither MW nor Mvar. It may be open.`;
  return { kind: 'topology-error', element, priority: corrected ? 'high' : 'medium', message };
}

function suspectFinding({ id, element, unit, value, estimate, verdict, bias = 0 }: Suspect, network: Network): Finding {
  const amount = (size: number) => `${size.toFixed(unit === 'pu' ? 3 : 1)} ${unit}`;
  const reads = `it reads ${amount(value)}, and the estimate is ${amount(estimate)}`;
  const faults = {
    gross: `is rejected: ${reads}`,
    reversed: `has its sign reversed: ${reads}`,
    biased: `reads steadily ${amount(Math.abs(bias))} too ${bias > 0 ? 'high' : 'low'}`,
    healing: 'was rejected, and agrees with the estimate again',
  };
  const message = `Meter ${id} on ${describeElement(network, element)} ${faults[verdict]}.`;
  return { kind: 'suspect-meter', element: id, priority: 'low', message };
}

function tapFinding(tap: TapEstimate, network: Network): Finding {
  const worded = (position: number | undefined, value: number) =>
    position === undefined ? `${value.toFixed(3)}${tap.moves === 'shiftDeg' ? '°' : ''}` : `position ${position}`;
  const [reported, estimated] = [
    worded(tap.reportedPosition, tap.reported),
    worded(tap.estimatedPosition, tap.estimated),
  ];
  const message = `The tap of ${describeElement(network, tap.id)} is reported at ${reported}, and estimated at ${estimated}.`;
  return { kind: 'tap-error', element: tap.id, priority: 'low', message };
}

/** Tells whether an element touches one of some areas in doubt. */
function toucher(doubts: Doubt[], network: Network): (element: string) => boolean {
  const buses = new Set(doubts.flatMap((doubt) => doubt.buses));
  return (element) => {
    const found = findElement(network, element);
    return found !== undefined && busesOf(network, found).some((bus) => buses.has(network.buses[bus].id));
  };
}

export function estimateFindings(result: EstimateResult, network: Network): Finding[] {
  const { doubts, settling } = result;
  const isUnsound = toucher(
    doubts.filter(({ kind }) => kind === 'diverged' || kind === 'inconsistent'),
    network,
  );
  const isInDoubt = toucher(doubts, network);
  const limits = stateFindings(result, network).map((finding) => {
    if (settling || isUnsound(finding.element)) return heldOnly(finding);
    return isInDoubt(finding.element)
      ? { ...finding, message: `${finding.message} The estimate is in doubt there.` }
      : finding;
  });
  const suspects = result.suspects.filter(({ confirmed, element }) => confirmed && !isUnsound(element));
  return [
    ...limits,
    ...result.topologyErrors.filter(({ confirmed }) => confirmed).map((error) => topologyFinding(error, network)),
    ...unlessMany(doubts.map(doubtFinding), 'areas-in-doubt', 'medium', 'areas are in doubt'),
    ...unlessMany(
      suspects.map((suspect) => suspectFinding(suspect, network)),
      'suspect-meters',
      'medium',
      'meters are suspect',
    ),
    ...result.taps.filter(({ differs }) => differs).map((tap) => tapFinding(tap, network)),
  ];
}
