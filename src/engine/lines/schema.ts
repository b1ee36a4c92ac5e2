// A line's cross-section, in any of four ways. Its wires are the phases in order, then the neutrals.
import { z } from 'zod';

import { id, nonNegative, positive } from '../network/fields';

const MOST_WIRES = 18;

/** R = R₂₀·(1 + α·(T − 20)). Resistances are given at 20 °C. */
const heating = {
  temperatureC: z.number().min(-60).max(300).default(20),
};
/** α, per kelvin. The default is that of aluminium. */
const temperatureCoefficient = nonNegative.max(0.01).default(0.00403);

const perKm = z.strictObject({ rOhmPerKm: nonNegative.default(0), xOhmPerKm: positive });
const charged = perKm.extend({ bMicrosiemensPerKm: nonNegative.default(0) });

const conductorSchema = z
  .strictObject({
    diameterMm: positive.max(500),
    /** Of a tube, or of a steel core, which carries next to no current. */
    coreDiameterMm: nonNegative.default(0),
    dcOhmPerKm: positive,
    relativePermeability: positive.default(1),
    /** The geometric mean radius. It sets the internal inductance, in place of the permeability. */
    gmrMm: positive.optional(),
    temperatureCoefficient,
  })
  .refine((wire) => wire.coreDiameterMm < wire.diameterMm, 'the core must be thinner than the conductor')
  .refine((wire) => (wire.gmrMm ?? 0) < wire.diameterMm / 2, 'the geometric mean radius must be less than the radius');

const positionSchema = z.strictObject({
  conductor: id,
  xM: z.number().min(-2000).max(2000),
  /** At the tower. The mean height is less by two thirds of the sag. */
  heightM: positive,
  sagM: nonNegative.default(0),
  /** A regular polygon with a level base, whose sides are `spacingM` long. */
  bundle: z.strictObject({ count: z.int().min(2).max(12), spacingM: positive }).optional(),
});

const towerSchema = z.strictObject({
  kind: z.literal('tower'),
  conductors: z.record(id, conductorSchema),
  /** a, b and c of the first circuit, then those of the next. */
  phases: z.array(positionSchema).min(1).max(12),
  /** Insulated from the towers, so each stays a wire of the line. */
  neutrals: z.array(positionSchema).max(3).default([]),
  /** At earth potential all along, so they are eliminated. */
  earthWires: z.array(positionSchema).max(6).default([]),
  /** 0 is a perfect earth. */
  earthOhmM: nonNegative.default(100),
  earthReturn: z.enum(['carson', 'complex-depth']).default('carson'),
  skinEffect: z.boolean().default(true),
  /** `in-step` rotates all circuits together; `full` leaves them coupled in the zero sequence alone. */
  transposition: z.enum(['none', 'in-step', 'full']).default('none'),
  conductanceMicrosiemensPerKm: nonNegative.default(0),
  ...heating,
});

/** A mutual term. Its susceptance is an off-diagonal entry of the nodal matrix, so it is negative. */
const mutualSchema = z.strictObject({
  rOhmPerKm: z.number().default(0),
  xOhmPerKm: z.number(),
  bMicrosiemensPerKm: z.number().default(0),
});

const sequenceSchema = z.strictObject({
  kind: z.literal('sequence'),
  phases: z.int().min(1).max(3).default(3),
  positive: charged,
  /** Left out, the phases are not coupled. */
  zero: charged.optional(),
  /** tan δ = G/B, at the rated frequency. */
  lossTangent: nonNegative.default(0),
  /** A second circuit like the first, with this zero-sequence mutual term between the two. */
  secondCircuit: mutualSchema.optional(),
  neutral: z.strictObject({ self: charged, toPhase: mutualSchema }).optional(),
  /** Lets R and L follow the skin effect and the earth return of a typical overhead line. Otherwise they are constant. */
  frequencyDependent: z.boolean().default(false),
  earthOhmM: positive.default(100),
  temperatureCoefficient,
  ...heating,
});

const squareMatrix = z.array(z.array(z.number()).max(MOST_WIRES)).min(1).max(MOST_WIRES);

const matricesSchema = z
  .strictObject({
    kind: z.literal('matrices'),
    rOhmPerKm: squareMatrix,
    xOhmPerKm: squareMatrix,
    bMicrosiemensPerKm: squareMatrix.optional(),
    /** How many of the last rows are neutrals. */
    neutrals: z.int().min(0).max(3).default(0),
  })
  .refine(({ rOhmPerKm, xOhmPerKm, bMicrosiemensPerKm = xOhmPerKm }) => {
    return [rOhmPerKm, xOhmPerKm, bMicrosiemensPerKm].every((matrix) => isSymmetric(matrix, xOhmPerKm.length));
  }, 'the matrices must be square, symmetric and of one size')
  .refine((line) => line.neutrals < line.xOhmPerKm.length, 'a line needs a phase besides its neutrals');

function isSymmetric(matrix: number[][], size: number): boolean {
  const isSquare = matrix.length === size && matrix.every((row) => row.length === size);
  return isSquare && matrix.every((row, k) => row.every((value, j) => value === matrix[j][k]));
}

/** Voltage over current in each test loop of a four-wire line whose far end is shorted and earthed. */
const loopTestsSchema = z.strictObject({
  kind: z.literal('loop-tests'),
  /** Out on one phase and back on another. */
  phaseToPhase: perKm,
  /** Out on the three phases together, and back through the earth or through the neutral. */
  phasesToEarth: perKm,
  phasesToNeutral: perKm,
  /** Left out, the neutral is taken to lie among the phases as they do among themselves. */
  neutralToEarth: perKm.optional(),
});

export const lineDataSchema = z.discriminatedUnion('kind', [
  towerSchema,
  sequenceSchema,
  matricesSchema,
  loopTestsSchema,
]);

export type LineData = z.infer<typeof lineDataSchema>;
export type LineDataInput = z.input<typeof lineDataSchema>;
export type Tower = z.infer<typeof towerSchema>;
export type SequenceLine = z.infer<typeof sequenceSchema>;
export type Conductor = z.infer<typeof conductorSchema>;
export type Position = z.infer<typeof positionSchema>;
