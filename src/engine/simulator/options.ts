import { z } from 'zod';

import { nonNegative, positive } from '../network/fields';

/** Σ share·(V/V0)^exponent */
const termsSchema = z
  .array(z.strictObject({ share: z.number(), exponent: z.number().min(0).max(8) }))
  .refine((terms) => Math.abs(terms.reduce((sum, { share }) => sum + share, 0) - 1) < 1e-6, 'the shares must sum to 1');

const loadsSchema = z.strictObject({
  active: termsSchema.default([
    { share: 0.5, exponent: 0 },
    { share: 0.3, exponent: 1 },
    { share: 0.2, exponent: 2 },
  ]),
  reactive: termsSchema.default([{ share: 1, exponent: 2 }]),
  /** Per cent of load for each per cent of frequency. */
  activeByFrequency: z.number().min(0).max(10).default(1.5),
  reactiveByFrequency: z.number().min(-10).max(10).default(-1),
  impedanceBelowPu: z.number().min(0.3).max(0.95).default(0.7),
  /** Of the slow swing of all loads together, in a model with no load curve. */
  driftPct: nonNegative.max(20).default(0),
  /** Of each load's own seeded swing. */
  wanderPct: nonNegative.max(20).default(0),
});

/** A relay operates after `timeS` at `marginPct` past `pickUpPct`, and four times as soon at twice that margin. */
const relaySchema = (pickUpPct: number, marginPct: number, timeS: number, pauseS: number) =>
  z.strictObject({
    enabled: z.boolean().default(true),
    pickUpPct: positive.default(pickUpPct),
    marginPct: positive.default(marginPct),
    timeS: positive.default(timeS),
    pauseS: nonNegative.default(pauseS),
  });

const relaysSchema = z.strictObject({
  /** In per cent of rating A. */
  overload: relaySchema(110, 10, 1800, 5).prefault({}),
  /** These three are in per cent of the nominal frequency. */
  overspeed: relaySchema(106, 1, 4, 1).prefault({}),
  underspeed: relaySchema(94, 1, 4, 0).prefault({}),
  shedding: relaySchema(98, 0.2, 0.5, 0.25)
    .extend({
      stages: z.int().min(1).max(10).default(6),
      stageApartPct: positive.default(0.4),
      stageSharePct: positive.max(100).default(10),
    })
    .prefault({}),
});

const synchroscopeSchema = z.strictObject({
  slipHz: positive.max(1).default(0.067),
  angleDeg: positive.max(60).default(12),
  voltagePu: positive.default(0.15),
  timeoutS: positive.default(240),
});

export const simulatorOptionsSchema = z.strictObject({
  seed: z.int32().default(1),
  /** The time of day at the start, on the model's load curve. Left out, the curve is not followed. */
  startHour: nonNegative.max(24).optional(),
  /** Whether the stored loads are those of `startHour`, as a snapshot's are, and not those of a factor of 1. */
  loadsAsStored: z.boolean().default(false),
  automaticTaps: z.boolean().default(true),
  boilers: z.boolean().default(true),
  loads: loadsSchema.prefault({}),
  relays: relaysSchema.prefault({}),
  synchroscope: synchroscopeSchema.prefault({}),
});

export type SimulatorOptions = z.infer<typeof simulatorOptionsSchema>;
export type SimulatorOptionsInput = z.input<typeof simulatorOptionsSchema>;
export type RelaySetting = SimulatorOptions['relays']['overload'];
