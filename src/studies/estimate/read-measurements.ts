import { InputError, quoted } from '../../engine/errors';
import { type Measurement, measuredElement, measurementSchema } from '../../engine/estimation/measurement';
import type { Network } from '../../engine/network/network';
import { readCsv } from '../../formats/csv';
import type { SourceFile } from '../../formats/source-file';

export function readMeasurements(file: SourceFile, network: Network): Measurement[] {
  const lines = new Map<string, number>();
  const measurements = readCsv(file, measurementSchema.strip(), (measurement, { line }) => {
    const first = lines.get(measurement.id);
    if (first !== undefined) throw new InputError(`the id ${quoted(measurement.id)} is already used on line ${first}.`);
    lines.set(measurement.id, line);
    measuredElement(network, measurement);
    return measurement;
  });
  if (measurements.length === 0) throw new InputError('it holds no measurements.', { file: file.name });
  return measurements;
}
