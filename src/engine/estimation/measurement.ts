// One reading of one meter.
import { z } from 'zod';

import { InputError, quoted } from '../errors';
import { ELEMENT_LISTS, ELEMENT_NOUNS, type ElementList, type ElementRef, requireElement } from '../network/elements';
import { endSchema, id, positive } from '../network/fields';
import type { Network } from '../network/network';

/**
 * - `v` (pu) and `angle` (degrees) are of a bus.
 * - `p` (MW) and `q` (Mvar) flow into a branch, switch or DC line at `end`. With no `end` they flow out of a
 *   generator, or into a load; a shunt draws its MW and produces its Mvar; and at a bus they are generation less
 *   load, shunts left out.
 * - `i` (A) is the size of the current at one `end` of a branch.
 */
export const MEASUREMENT_KINDS = ['v', 'p', 'q', 'i', 'angle'] as const;
type MeasurementKind = (typeof MEASUREMENT_KINDS)[number];

export const measurementSchema = z.strictObject({
  id,
  kind: z.enum(MEASUREMENT_KINDS),
  element: id,
  end: endSchema.optional(),
  value: z.number(),
  /** The meter's standard deviation, in the unit of its value. */
  sigma: positive,
});

export type Measurement = z.infer<typeof measurementSchema>;

export const UNITS: Record<MeasurementKind, string> = { v: 'pu', p: 'MW', q: 'Mvar', i: 'A', angle: '°' };

const MEASURED_ON: Record<MeasurementKind, readonly ElementList[]> = {
  v: ['buses'],
  angle: ['buses'],
  p: ELEMENT_LISTS,
  q: ELEMENT_LISTS,
  i: ['branches'],
};

/** Beyond these, squares and weights leave the range that the arithmetic can carry. */
const LARGEST_VALUE = 1e12;
const LEAST_SIGMA = 1e-9;

/** The base voltage of the bus at which a current is measured. */
export function baseKvAt(network: Network, branch: number, end: Measurement['end'] = 'from'): number {
  return network.buses[requireElement(network, network.branches[branch][end], ['buses']).index].baseKv;
}

/** The element that a measurement is on. It throws if the measurement makes no sense there. */
export function measuredElement(network: Network, { id, kind, element, end, value, sigma }: Measurement): ElementRef {
  const found = requireElement(network, element, MEASURED_ON[kind]);
  const fault = (reason: string) => new InputError(`measurement ${quoted(id)} ${reason}`);
  const subject = () => `${ELEMENT_NOUNS[found.list]} ${quoted(element)}`;
  const hasEnds = found.list === 'branches' || found.list === 'switches' || found.list === 'dcLines';
  if (hasEnds && !end) throw fault(`needs an end, "from" or "to", of ${subject()}.`);
  if (!hasEnds && end) throw fault(`names an end, but ${subject()} has none.`);
  if (kind === 'i' && baseKvAt(network, found.index, end) === 0) {
    throw fault(`is in amperes, but the bus at that end of ${subject()} has no base voltage.`);
  }
  if (Math.max(Math.abs(value), sigma) > LARGEST_VALUE) throw fault(`has a value or sigma above ${LARGEST_VALUE}.`);
  if (sigma < LEAST_SIGMA) throw fault(`has a sigma below ${LEAST_SIGMA}.`);
  return found;
}
