import { z } from 'zod';

import type { FlowEquations } from '../equations';

/** What a control did to one element, from the case as given to the solution. */
export const decisionSchema = z.object({
  control: z.string(),
  element: z.string(),
  /** The element's field that changed, such as `ratio` or `qMvar`. */
  quantity: z.string(),
  from: z.number(),
  to: z.number(),
  /** `limited`: it ran out of range. `locked`: it hunted, and was stopped. */
  outcome: z.enum(['regulating', 'limited', 'locked']),
});

export type Decision = Omit<z.infer<typeof decisionSchema>, 'control'>;

/** A control, outside the method: it looks at a solution, and may change the equations to be solved again. */
export interface OuterLoop {
  /** Before the first solve, at the starting voltages. */
  initialise?(): void;
  /** True if it changed anything. */
  check(): boolean;
  decisions(): Decision[];
}

export interface LoopSettings {
  /** The names of all the controls that run. */
  controls: readonly string[];
  /** After a failure: change little in each round. */
  isCautious: boolean;
}

export type Control = (equations: FlowEquations, settings: LoopSettings) => OuterLoop;

/** How closely continuous controls meet their targets. */
export const VOLTAGE_TOLERANCE_PU = 1e-7;
export const POWER_TOLERANCE_PU = 1e-6;
