import { z } from 'zod';

const curve = z.array(z.number());

/** Angles are measured from the centre of inertia of the main island. The curves of a unit end where it trips. */
const machineSchema = z.object({ id: z.string(), angleDeg: curve, speedPu: curve, vmPu: curve });

/** How near a run came to losing synchronism. */
const swing = {
  /** Null where there is no verdict. */
  stable: z.boolean().nullable(),
  /** The widest angle between two rotors of one island, 180° less that, and the two rotors. */
  maxSpreadDeg: z.number().optional(),
  marginDeg: z.number().optional(),
  leading: z.string().optional(),
  lagging: z.string().optional(),
  /** When they passed 180°, and which of the two was further from the centre of inertia. */
  lostAtS: z.number().optional(),
  outOfStep: z.string().optional(),
  /** The machines that end the run tripped, or outside the island that they began in. */
  separated: z.array(z.string()).optional(),
};

const clearing = z.object({
  /** The time that the protection takes. */
  clearingS: z.number(),
  /** The longest clearing time that was found stable; 0 if none was. */
  criticalClearingS: z.number(),
  /** `above`: stable to the end of the search. `none`: unstable however soon the fault is cleared. */
  criticalClearing: z.enum(['found', 'above', 'none']),
  clearingMarginS: z.number(),
  /** The machine that is lost when clearing takes a little longer. */
  criticalMachine: z.string().optional(),
});

const screenedFaultSchema = z.object({
  id: z.string(),
  name: z.string().optional(),
  bus: z.string(),
  opens: z.array(z.string()),
  status: z.enum(['solved', 'diverged', 'dead']),
  ...swing,
  ...clearing.partial().shape,
  clearingS: z.number(),
  /** The machines that swing most, for the worst faults. */
  curves: z.object({ timeS: curve, machines: z.array(machineSchema.pick({ id: true, angleDeg: true })) }).optional(),
});

const dampingSchema = z.object({
  machine: z.string(),
  frequencyHz: z.number(),
  /** Negative when the swing grows. */
  ratioPct: z.number(),
  /** The share of the machine's swing that this one mode explains. */
  fitPct: z.number(),
});

export const stabilityResultSchema = z.object({
  status: z.enum(['solved', 'diverged', 'no-load-flow']),
  reason: z.string().optional(),
  ...swing,
  ...clearing.partial().shape,
  damping: dampingSchema.optional(),
  /** An event's instant appears twice: before it, and after. */
  timeS: curve,
  /** Of the main island's centre of inertia. */
  frequencyHz: curve,
  machines: z.array(machineSchema),
  buses: z.array(z.object({ id: z.string(), vmPu: curve })),
  /** Present when faults were screened; the thinnest margin first. */
  screening: z
    .object({ list: z.enum(['given', 'assumed']), thinMarginS: z.number(), faults: z.array(screenedFaultSchema) })
    .optional(),
  /** The units that were given typical data. */
  assumed: z.array(z.string()),
  notes: z.array(z.string()),
  effort: z.object({ steps: z.int(), iterations: z.int(), factorisations: z.int() }),
});

export type StabilityResult = z.infer<typeof stabilityResultSchema>;
export type ScreenedFault = z.infer<typeof screenedFaultSchema>;
export type MachineCurves = z.infer<typeof machineSchema>;
export type Damping = z.infer<typeof dampingSchema>;
export type Clearing = z.infer<typeof clearing>;
export type Swing = Pick<StabilityResult, keyof typeof swing>;
export type Effort = StabilityResult['effort'];
