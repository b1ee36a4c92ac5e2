// What one estimate hands to the next. It travels in the result and the options, so an estimate stays a pure function.
import { z } from 'zod';

import { ELEMENT_LISTS } from '../network/elements';
import { endSchema } from '../network/fields';
import type { Network } from '../network/network';

const id = z.string();
const count = z.int().nonnegative();
const column = z.array(z.number());

/** How many estimates in a row must find something before it is confirmed, or cleared. */
export const CONFIRMING_CYCLES = 3;
/** For how many estimates a breaker's new status is believed, whatever the analogues say. */
const SETTLING_CYCLES = 5;

export const tapEstimateSchema = z.object({
  id,
  moves: z.enum(['ratio', 'shiftDeg']),
  reported: z.number(),
  estimated: z.number(),
  sigma: z.number(),
  /** Where the model gives the steps. */
  reportedPosition: z.int().optional(),
  estimatedPosition: z.int().optional(),
  /** Whether it is further from the reported one than noise explains, and by half a step or more. */
  differs: z.boolean(),
});

/** A breaker's true status. With no `end`, that of both of a branch's. */
export const switchingSchema = z.object({ element: id, closed: z.boolean(), end: endSchema.optional() });

const meterRecordSchema = z.object({
  id,
  value: z.number(),
  /** The estimates in a row that rejected it, and those since that used it. */
  strikes: count,
  clean: count,
  lookalikes: z.array(id),
  /** Since its normalised residual last jumped: the new values seen, that residual's mean, and the mean error. */
  samples: count,
  mean: z.number(),
  bias: z.number(),
  isBiased: z.boolean(),
});

/** Columns in the order of the model's lists. */
const lastGoodSchema = z.object({
  buses: z.object({ vmPu: column, vaDeg: column }),
  generators: z.object({ pMw: column, qMvar: column, vmPu: column }),
  loads: z.object({ pMw: column, qMvar: column }),
  dcLines: z.object({ pFromMw: column, qFromMvar: column, pToMw: column, qToMvar: column }),
});

export const memorySchema = z.object({
  version: z.literal(1),
  /** A hash of the model's ids. The memory of another model is dropped. */
  model: z.int(),
  cycle: count,
  lastGood: lastGoodSchema.optional(),
  taps: z.array(tapEstimateSchema),
  /** The breakers that were reported open, and those whose report changed `cycles` ago. */
  open: z.array(switchingSchema),
  switched: z.array(z.object({ element: id, cycles: count })),
  /** The estimates in a row that found the telemetry out of step. */
  outOfStep: count,
  contradicted: z.array(switchingSchema.extend({ corrected: z.boolean(), cycles: count })),
  /** For how many estimates in a row each bus has been in doubt. */
  doubted: z.array(z.object({ bus: id, cycles: count })),
  /** Only the meters that are under watch. */
  meters: z.array(meterRecordSchema),
  /** The critical meters that jumped by `size`, to `value`. */
  jumps: z.array(z.object({ id, value: z.number(), size: z.number() })),
});

export type Memory = z.infer<typeof memorySchema>;
export type MeterRecord = z.infer<typeof meterRecordSchema>;
export type Switching = z.infer<typeof switchingSchema>;
export type TapEstimate = z.infer<typeof tapEstimateSchema>;

/** FNV-1a. */
function fingerprint(network: Network): number {
  let hash = 0x811c9dc5;
  const mix = (code: number) => (hash = Math.imul(hash ^ code, 0x01000193));
  for (const list of ELEMENT_LISTS) {
    for (const { id } of network[list]) {
      for (let k = 0; k < id.length; k++) mix(id.charCodeAt(k));
      mix(0);
    }
    mix(1);
  }
  return hash >>> 0;
}

export function openBreakers(network: Network): Switching[] {
  const open: Switching[] = [];
  for (const { id, fromClosed, toClosed } of network.branches) {
    if (!fromClosed) open.push({ element: id, closed: false, end: 'from' });
    if (!toClosed) open.push({ element: id, closed: false, end: 'to' });
  }
  for (const list of ['switches', 'generators', 'loads', 'shunts', 'dcLines'] as const) {
    for (const { id, closed } of network[list]) if (!closed) open.push({ element: id, closed });
  }
  for (const { id, isolated } of network.buses) if (isolated) open.push({ element: id, closed: false });
  return open;
}

/** The memory if it is of this model, and otherwise one with nothing in it. */
export function recall(network: Network, memory?: Memory): Memory {
  const model = fingerprint(network);
  if (memory?.model === model) return memory;
  const open = openBreakers(network);
  return {
    version: 1,
    model,
    cycle: 0,
    taps: [],
    open,
    switched: [],
    outOfStep: 0,
    contradicted: [],
    doubted: [],
    meters: [],
    jumps: [],
  };
}

/** The elements whose reported status has changed lately, so that the analogues may not have caught up. */
export function recentlySwitched(open: readonly Switching[], memory: Memory): Memory['switched'] {
  const key = ({ element, end }: Switching) => `${end ?? ''} ${element}`;
  const onlyIn = (some: readonly Switching[], others: readonly Switching[]) => {
    const keys = new Set(others.map(key));
    return some.filter((breaker) => !keys.has(key(breaker)));
  };
  const ages = new Map(memory.switched.map(({ element, cycles }) => [element, cycles + 1]));
  for (const { element } of [...onlyIn(open, memory.open), ...onlyIn(memory.open, open)]) ages.set(element, 0);
  return [...ages].filter(([, cycles]) => cycles < SETTLING_CYCLES).map(([element, cycles]) => ({ element, cycles }));
}
