// The alarms and headline figures of a solved state.
import { findElement } from '../engine/network/elements';
import type { Network } from '../engine/network/network';
import type { StateReport } from '../engine/network/state-report';
import { type Violation, limitsReached } from '../engine/network/violations';
import type { Finding, Priority, Summary } from './definition';

/** Values this near their limit are found too, so that an alarm's dead band can hold it. */
const NEAR_LIMIT = 0.05;
/** Past its limit by these shares, an overload or a voltage is an emergency where the model names no such limit. */
const SEVERE = { MVA: 0.2, MW: 0.2, Mvar: 0.2, pu: 0.05 };

function emergencyLimit({ kind, element }: Violation, network: Network): number | undefined {
  const found = findElement(network, element, ['buses', 'branches']);
  if (!found || kind === 'flowgate') return undefined;
  if (kind === 'overload') return network.branches[found.index].emergencyRatingMva;
  return network.buses[found.index][kind === 'low-voltage' ? 'emergencyMinVmPu' : 'emergencyMaxVmPu'];
}

function priorityOf(violation: Violation, network: Network): Priority {
  const { kind, value, excess, unit } = violation;
  const emergency = emergencyLimit(violation, network);
  const isPastEmergency = emergency !== undefined && (kind === 'low-voltage' ? value < emergency : value > emergency);
  const isSevere = emergency === undefined ? excess > SEVERE[unit] : isPastEmergency;
  if (unit === 'pu') return isSevere ? 'high' : 'medium';
  return isSevere ? 'critical' : 'high';
}

/** "Name (id)", or the id alone. */
export function describeElement(network: Network, id: string): string {
  const found = findElement(network, id);
  const name = found && network[found.list][found.index].name;
  return name && name !== id ? `${name} (${id})` : id;
}

function messageOf({ kind, element, value, limit }: Violation, network: Network): string {
  const subject = describeElement(network, element);
  if (kind === 'flowgate') return `Flowgate ${element} carries ${value.toFixed(0)} MW; its limit is ${limit} MW.`;
  if (kind !== 'overload') return `Bus ${subject} is at ${value.toFixed(3)} pu; its limit is ${limit} pu.`;
  return `${subject} carries ${value.toFixed(0)} MVA, ${((100 * value) / limit).toFixed(0)} % of its rating.`;
}

/** Overloads, voltages and flowgates. The state must list every element of the network. */
export function stateFindings(state: StateReport, network: Network): Finding[] {
  return limitsReached(network, state, NEAR_LIMIT, () => false).map((violation) => ({
    kind: violation.kind,
    element: violation.element,
    priority: priorityOf(violation, network),
    message: messageOf(violation, network),
    excess: violation.excess,
  }));
}

export function stateSummary(state: StateReport): Summary {
  const voltages = state.buses.map(({ vmPu }) => vmPu).filter((vmPu) => vmPu > 0);
  const extreme = (values: number[], pick: (a: number, b: number) => number) =>
    values.length > 0 ? values.reduce((a, b) => pick(a, b)) : null;
  const loadings = state.branches.map(({ loadingPct }) => loadingPct);
  return {
    generationMw: state.generationMw,
    loadMw: state.loadMw,
    lossesMw: state.lossesMw,
    lostLoadMw: state.lostLoadMw,
    minVmPu: extreme(voltages, Math.min),
    maxVmPu: extreme(voltages, Math.max),
    maxLoadingPct: extreme(loadings, Math.max),
    violations: state.violations.length,
  };
}
