// Resistors, inductors and capacitors. Coupled phases become independent modes.
import { z } from 'zod';

import { id } from '../../network/fields';
import { type Matrix, identity, isDiagonal, quadraticForm, sum, trace } from '../algebra/matrix';
import { sharedModes, symmetricEigen } from '../algebra/symmetric';
import type { Assembly, Reading } from '../assembly';
import type { Link } from '../component';
import { ElementError, coupledMatrix } from '../element-data';
import { type Coupled, coupledSchema, terminalSchema } from '../fields';
import { type Port, between, modalPort } from '../solver/ports';
import { Constraint } from './constraint';
import { type Series, SeriesBank } from './series-bank';

const ends = { id, from: terminalSchema, to: terminalSchema };

export const branchSchemas = [
  z.strictObject({ type: z.literal('resistor'), ...ends, ohms: coupledSchema }),
  z.strictObject({ type: z.literal('inductor'), ...ends, henries: coupledSchema }),
  z.strictObject({ type: z.literal('capacitor'), ...ends, farads: coupledSchema }),
  z.strictObject({
    type: z.literal('rlc'),
    ...ends,
    ohms: coupledSchema.default(0),
    henries: coupledSchema.default(0),
    farads: z.number().positive().optional(),
  }),
] as const;
type BranchElement = z.infer<(typeof branchSchemas)[number]>;

/** One scalar branch. With no impedance at all it is a row of the augmented form. */
export function addSeries(
  assembly: Assembly,
  port: Port,
  { ohms = 0, henries = 0, elastance = 0 }: Partial<Series>,
): Reading {
  if (ohms !== 0 || henries !== 0 || elastance !== 0)
    return assembly.bank(SeriesBank).add(port, { ohms, henries, elastance });
  const current = assembly.unknown('the current');
  assembly.add(new Constraint(port, current));
  return (x) => x[current];
}

/** The current of each phase, from those of the modes. */
export const phaseReadings = (phases: number, modes: number[][], readings: Reading[]): Reading[] =>
  Array.from({ length: phases }, (_, phase) => (x) => {
    let amps = 0;
    for (let k = 0; k < modes.length; k++) amps += modes[k][phase] * readings[k](x);
    return amps;
  });

function seriesModes(assembly: Assembly, ohms: Matrix, henries: Matrix): number[][] {
  if (isDiagonal(ohms) && isDiagonal(henries)) return identity(ohms.length);
  if (trace(henries) === 0) return symmetricEigen(ohms).vectors;
  const modes = sharedModes(sum(henries, ohms, 1 / assembly.omega), ohms);
  if (modes) return modes;
  throw new ElementError(
    assembly.element,
    'its mutual impedance is as large as its self impedance. Reduce the coupling.',
  );
}

export function addCoupledSeries(assembly: Assembly, phases: Link[], ohms: Matrix, henries: Matrix): Reading[] {
  const modes = seriesModes(assembly, ohms, henries);
  const readings = modes.map((mode) =>
    addSeries(assembly, modalPort(phases, mode), {
      ohms: quadraticForm(ohms, mode),
      henries: quadraticForm(henries, mode),
    }),
  );
  return phaseReadings(phases.length, modes, readings);
}

/** A matrix of capacitances or conductances across the phases. */
export function addShunt(assembly: Assembly, phases: Link[], matrix: Matrix, unit: 'farads' | 'siemens'): Reading[] {
  const { values, vectors } = symmetricEigen(matrix);
  const negligible = 1e-12 * Math.max(...values.map(Math.abs));
  if (values.some((value) => value < -negligible)) {
    throw new ElementError(assembly.element, `its ${unit} cannot be negative, in any phase or mode.`);
  }
  const readings = vectors.map((mode, k): Reading => {
    if (values[k] <= negligible) return () => 0;
    return addSeries(assembly, modalPort(phases, mode), { [unit === 'farads' ? 'elastance' : 'ohms']: 1 / values[k] });
  });
  return phaseReadings(phases.length, vectors, readings);
}

function addSeriesElement(
  assembly: Assembly,
  phases: Link[],
  data: { ohms?: Coupled; henries?: Coupled; farads?: number },
) {
  const { ohms = 0, henries = 0, farads = Infinity } = data;
  const elastance = 1 / farads;
  if (typeof ohms === 'number' && typeof henries === 'number') {
    return phases.map((phase) => addSeries(assembly, between(...phase), { ohms, henries, elastance }));
  }
  const coupled = phases.map(([from, to]): Link => {
    if (elastance === 0) return [from, to];
    const inner = assembly.unknown('an inner voltage');
    addSeries(assembly, between(inner, to), { elastance });
    return [from, inner];
  });
  const matrix = (field: string, value: Coupled) => coupledMatrix(assembly.element, field, value, phases.length);
  return addCoupledSeries(assembly, coupled, matrix('ohms', ohms), matrix('henries', henries));
}

export function addBranch(assembly: Assembly, element: BranchElement): void {
  const phases = assembly.phases(element.from, element.to);
  const readings =
    element.type === 'capacitor'
      ? addShunt(assembly, phases, coupledMatrix(element.id, 'farads', element.farads, phases.length), 'farads')
      : addSeriesElement(assembly, phases, element);
  assembly.probeCurrents(element.id, readings);
}
