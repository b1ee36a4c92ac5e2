import { z } from 'zod';

import { FAST_CONTROLS, controlsSchema } from '../flow/options';
import { actionSchema } from '../network/actions';
import { zipSchema } from '../network/control-data';
import { listedFaultSchema } from '../network/dynamic-data';
import { id, label, nonNegative, positive } from '../network/fields';
import { type IntegratorName, formulas } from './integration/formulas';
import { SWEEPS } from './integration/sweeps';

const durationS = positive.max(3600);
const stepS = z.number().min(1e-5).max(1);
/** `model`: each load as its own `zip` says, and as an impedance if it has none. */
const loadKind = z.enum(['model', 'impedance', 'current', 'power']);
const mechanicalInput = z.enum(['power', 'torque']);

type Timed = z.ZodType<z.infer<typeof actionSchema> & { atS: number }> & z.core.$ZodTypeDiscriminable;
const timedActions = actionSchema.options.map((action: z.ZodObject) => action.extend({ atS: nonNegative }));
const eventSchema = z.discriminatedUnion('type', timedActions as unknown as [Timed, ...Timed[]]);

export const scenarioSchema = z.strictObject({
  name: label.optional(),
  durationS,
  stepS: stepS.optional(),
  loads: z.union([loadKind, zipSchema]).optional(),
  mechanicalInput: mechanicalInput.optional(),
  events: z.array(eventSchema).max(1000).default([]),
});

const INTEGRATORS = Object.keys(formulas) as [IntegratorName, ...IntegratorName[]];

export const stabilityOptionsSchema = z.strictObject({
  /** Left out, faults are screened. */
  scenario: scenarioSchema.optional(),
  /** Those to screen, in place of the model's. */
  faults: z.array(listedFaultSchema).max(10_000).optional(),
  criticalClearing: z.boolean().default(false).describe("find the scenario's critical clearing time"),
  longestClearingS: positive.max(10).default(1.024).describe('where the search for a critical clearing time ends'),
  thinMarginS: nonNegative.default(0.03).describe('the least margin of clearing time that is not a finding'),
  controls: controlsSchema.default(FAST_CONTROLS).describe('the controls of the starting load flow'),
  durationS: durationS.optional().describe("the time to simulate; by default the scenario's, or 5 s a screened fault"),
  loads: loadKind.optional().describe("how loads follow the voltage; by default as the scenario says, or else 'model'"),
  mechanicalInput: mechanicalInput.optional().describe("what a turbine's output is; by default power"),
  skipUnknownModels: z.boolean().default(false).describe('go on without dynamic models that are not known'),
  /** What a reader left out, for the result's notes. */
  skipped: z.array(z.string()).default([]),
  integrator: z.enum(INTEGRATORS).default('trapezoidal').describe('the method of integration'),
  window: z.int().min(1).max(32).default(4).describe('the steps that a boundary value method solves at once'),
  sweep: z.enum(SWEEPS).default('gauss-seidel').describe('how a window is solved'),
  stepS: stepS.optional().describe("a fixed step; by default the scenario's, or else automatic"),
  stepError: z.number().min(1e-10).max(0.1).optional().describe('choose the step for this local error, in rad'),
  tolerance: z.number().min(1e-12).max(1e-3).optional().describe('the error at which an iteration ends'),
  sampleS: positive.optional().describe('the least time between the samples of a curve; by default every step'),
  buses: z.array(id).default([]).describe('buses whose voltages are wanted, beside those that are faulted'),
  /** The share of the screened faults that one thread takes: every `count`-th, from `index`. */
  part: z.strictObject({ index: z.int().min(0), count: z.int().min(1) }).optional(),
});

export type Scenario = z.infer<typeof scenarioSchema>;
export type TimedAction = Scenario['events'][number];
export type LoadModel = NonNullable<Scenario['loads']>;
export type StabilityOptions = z.infer<typeof stabilityOptionsSchema>;
export type StabilityOptionsInput = z.input<typeof stabilityOptionsSchema>;
