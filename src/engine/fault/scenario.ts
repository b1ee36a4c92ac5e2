// The one fault and the openings that flags name, joined with those that are listed.
import { InputError } from '../errors';
import { findElement } from '../network/elements';
import type { Network } from '../network/network';
import type { FaultOptions, Opening, Scenario } from './options';

const isAnyGiven = (values: object) => Object.values(values).some((value) => value !== undefined);

function namedFaults({ at, kind, phases, end, alongPct, rOhm, xOhm, rPu, xPu }: FaultOptions): Scenario['faults'] {
  const shunt = { alongPct, rOhm, xOhm, rPu, xPu };
  if (at === undefined) {
    if (!isAnyGiven({ kind, phases, end, ...shunt })) return [];
    throw new InputError('a fault is described, but "at" does not say where it is.');
  }
  if (kind !== 'open-conductor') {
    if (end) throw new InputError('"end" is for an open conductor. Place a fault on a branch with "alongPct".');
    return [{ kind: kind ?? 'three-phase', element: at, phases, ...shunt }];
  }
  if (isAnyGiven(shunt)) throw new InputError('an open conductor lies at an "end", and has no impedance.');
  if (phases === 'abc') throw new InputError('three open conductors are an opening: give it in "thenOpen".');
  return [{ kind, element: at, end, phases }];
}

function parseOpening(network: Network, text: string): Opening {
  const end = (['from', 'to'] as const).find((side) => text.endsWith(`:${side}`));
  return end && !findElement(network, text) ? { element: text.slice(0, -end.length - 1), end } : { element: text };
}

export function scenarioOf(network: Network, options: FaultOptions): Scenario {
  const faults = [...options.faults, ...namedFaults(options)];
  const openings = [...options.openings, ...options.thenOpen.map((text) => parseOpening(network, text))];
  if (faults.length === 0 && openings.length > 0) throw new InputError('breakers are to open, but no fault is named.');
  return { faults, openings };
}
