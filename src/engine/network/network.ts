// The one network model: equipment, and the operating point that it stands at. Treat it as immutable.
// Every terminal has a breaker of its own; `switches` are those between buses. Impedances are in per unit
// of `baseMva`, because many models give no base voltage. A limit that is left out does not apply.
import { z } from 'zod';

import { compensatorSchema, switchedShuntSchema, transformerSchema, zipSchema } from './control-data';
import { dynamicsSchema, listedFaultSchema } from './dynamic-data';
import { flowgateSchema, generatorEconomics } from './economic-data';
import { admittanceSchema, id, impedanceSchema, label, nonNegative, positive } from './fields';
import {
  branchSequenceSchema,
  generatorSequenceSchema,
  mutualCouplingSchema,
  shuntSequenceSchema,
} from './sequence-data';

const named = { id, name: label.optional() };
const closed = z.boolean().default(true);
/** A breaker's interrupting rating. Left out, that of the bus applies. */
const breakerKa = positive.optional();

export const substationSchema = z.strictObject({
  ...named,
  /** On the map: x grows eastwards and y northwards, in any one unit. */
  position: z.strictObject({ x: z.number(), y: z.number() }).optional(),
});

export const areaSchema = z.strictObject({
  ...named,
  /** The scheduled net export, held within `toleranceMw` by the units at `slackBus`, or else by all of the area's. */
  exportMw: z.number().optional(),
  toleranceMw: nonNegative.optional(),
  slackBus: id.optional(),
});

export const busSchema = z.strictObject({
  ...named,
  /** Left out, a busbar. A junction only joins switchgear; a star is inside a three-winding transformer. */
  kind: z.enum(['busbar', 'junction', 'star']).optional(),
  substation: id.optional(),
  area: id.optional(),
  zone: id.optional(),
  /** 0 where unknown. */
  baseKv: nonNegative,
  /** Holds its stored angle and takes its island's balance, while a unit runs on it. */
  reference: z.boolean().default(false),
  /** Cut off from everything that ends on it. */
  isolated: z.boolean().default(false),
  vmPu: nonNegative.default(1),
  vaDeg: z.number().default(0),
  minVmPu: nonNegative.optional(),
  maxVmPu: nonNegative.optional(),
  emergencyMinVmPu: nonNegative.optional(),
  emergencyMaxVmPu: nonNegative.optional(),
  breakerKa,
});

export const switchSchema = z.strictObject({
  ...named,
  kind: z.enum(['breaker', 'disconnector']).default('breaker'),
  from: id,
  to: id,
  closed,
  breakerKa,
});

/** from ─ (ratio∠shift : 1) ─ π section ─ to. The end shunts sit outside the ratio, inside the breakers. */
export const branchSchema = z.strictObject({
  ...named,
  from: id,
  to: id,
  fromClosed: closed,
  toClosed: closed,
  rPu: z.number().default(0),
  xPu: z.number(),
  /** The whole line's charging. */
  bPu: z.number().default(0),
  ratio: positive.default(1),
  /** Positive when the `to` side lags. */
  shiftDeg: z.number().default(0),
  fromShunt: admittanceSchema.optional(),
  toShunt: admittanceSchema.optional(),
  /** Ratings A, B and C. */
  ratingMva: positive.optional(),
  emergencyRatingMva: positive.optional(),
  shortTimeRatingMva: positive.optional(),
  lengthKm: nonNegative.optional(),
  fromBreakerKa: breakerKa,
  toBreakerKa: breakerKa,
  /** Left out, the branch is a line. */
  transformer: transformerSchema.optional(),
  sequence: branchSequenceSchema.optional(),
});

export const generatorSchema = z.strictObject({
  ...named,
  kind: z.enum(['steam', 'nuclear', 'gas', 'hydro', 'wind', 'solar', 'battery', 'condenser', 'equivalent']).optional(),
  bus: id,
  closed,
  pMw: z.number().default(0),
  qMvar: z.number().default(0),
  minMw: z.number().optional(),
  maxMw: z.number().optional(),
  minMvar: z.number().optional(),
  maxMvar: z.number().optional(),
  /** Left out, the system's. */
  mvaBase: positive.optional(),
  /** Holds `vmPu` at `regulatedBus`, or else at its own; otherwise it injects `qMvar`. */
  regulatesVoltage: z.boolean().default(true),
  vmPu: positive.default(1),
  regulatedBus: id.optional(),
  /** The weight of the units on its bus, together, among those that regulate one bus. Left out, 100. */
  reactiveShare: positive.optional(),
  /** Its weight when an imbalance is shared. Left out, its `maxMw`. */
  participation: nonNegative.optional(),
  /** On its own base. */
  sourceImpedance: impedanceSchema.optional(),
  breakerKa,
  ...generatorEconomics,
  sequence: generatorSequenceSchema.optional(),
  dynamics: dynamicsSchema.optional(),
});

export const loadSchema = z.strictObject({
  ...named,
  bus: id,
  closed,
  /** At 1 pu. */
  pMw: z.number(),
  qMvar: z.number().default(0),
  zip: zipSchema.optional(),
  breakerKa,
  sequence: shuntSequenceSchema.optional(),
});

export const shuntSchema = z.strictObject({
  ...named,
  bus: id,
  closed,
  /** At 1 pu: MW consumed, and Mvar produced. */
  gMw: z.number().default(0),
  bMvar: z.number().default(0),
  switched: switchedShuntSchema.optional(),
  compensator: compensatorSchema.optional(),
  breakerKa,
  sequence: shuntSequenceSchema.optional(),
});

/** Fixed powers into each end, as for a branch. It stops when either end is dead. */
export const dcLineSchema = z.strictObject({
  ...named,
  from: id,
  to: id,
  closed,
  pFromMw: z.number(),
  qFromMvar: z.number().default(0),
  pToMw: z.number(),
  qToMvar: z.number().default(0),
});

export const networkSchema = z.strictObject({
  name: label.default(''),
  baseMva: positive.default(100),
  frequencyHz: positive.default(60),
  substations: z.array(substationSchema).default([]),
  areas: z.array(areaSchema).default([]),
  buses: z.array(busSchema),
  switches: z.array(switchSchema).default([]),
  branches: z.array(branchSchema).default([]),
  generators: z.array(generatorSchema).default([]),
  loads: z.array(loadSchema).default([]),
  shunts: z.array(shuntSchema).default([]),
  dcLines: z.array(dcLineSchema).default([]),
  flowgates: z.array(flowgateSchema).default([]),
  mutualCouplings: z.array(mutualCouplingSchema).default([]),
  listedFaults: z.array(listedFaultSchema).default([]),
  /** Multiples of the stored loads, at equal steps through a day from midnight. */
  loadCurve: z.array(nonNegative).min(1).optional(),
});

export type Substation = z.infer<typeof substationSchema>;
export type Area = z.infer<typeof areaSchema>;
export type Bus = z.infer<typeof busSchema>;
export type Switch = z.infer<typeof switchSchema>;
export type Branch = z.infer<typeof branchSchema>;
export type Generator = z.infer<typeof generatorSchema>;
export type Load = z.infer<typeof loadSchema>;
export type Shunt = z.infer<typeof shuntSchema>;
export type DcLine = z.infer<typeof dcLineSchema>;
export type Network = z.infer<typeof networkSchema>;
/** A network as one writes it, with the defaults left out. */
export type NetworkInput = z.input<typeof networkSchema>;

export function isInverter({ kind }: Generator): boolean {
  return kind === 'wind' || kind === 'solar' || kind === 'battery';
}
