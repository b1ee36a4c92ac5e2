import { z } from 'zod';

import { type ControlName, outerLoops } from './controls';
import { type MethodName, methods } from './methods';

const CONTROL_NAMES = Object.keys(outerLoops) as [ControlName, ...ControlName[]];
const METHOD_NAMES = Object.keys(methods) as [MethodName, ...MethodName[]];

/** Those that act within a second or so. Taps and switched shunts stay where the case or the telemetry has them. */
export const FAST_CONTROLS: ControlName[] = ['remote-voltage', 'svc', 'q-limits'];

export const controlsSchema = z.array(z.enum(CONTROL_NAMES));

export const flowOptionsSchema = z.strictObject({
  method: z.enum(METHOD_NAMES).default('newton').describe('the method of solution'),
  controls: controlsSchema.default(FAST_CONTROLS).describe('the controls that act'),
  start: z.enum(['case', 'flat', 'cold']).default('case').describe('stored, flat or computed starting voltages'),
  tolerancePu: z.number().min(1e-13).max(1).default(1e-8).describe('the largest power mismatch of a solution'),
  maxIterations: z.int().min(1).max(1_000_000).optional().describe("for each solve; by default the method's own"),
  acceleration: z.number().gt(0).lt(2).optional().describe('the acceleration factor of a sweeping method'),
  loadFactor: z.number().min(0).max(1).optional().describe('mean over peak load: gives the annual energy loss'),
});

export type FlowOptions = z.infer<typeof flowOptionsSchema>;
export type FlowOptionsInput = z.input<typeof flowOptionsSchema>;
