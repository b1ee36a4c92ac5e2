// Tables of a transformer's impedance against its tap.
import type { Transformer } from '../../engine/network/control-data';
import type { RawModel } from './raw-model';
import type { PsseRecord } from './records';

export type Correction = NonNullable<Transformer['impedanceCorrection']>;
export type CorrectionTables = ReadonlyMap<number, Correction['points']>;

/** A point whose factor is 0 ends the table. */
function pointsOn(line: PsseRecord): Correction['points'] {
  const points: Correction['points'] = [];
  for (let k = 1; ; k++) {
    const factor = line.number(`F${k}`, 0);
    const imaginary = line.number(`IM${k}`, 0);
    if (factor === 0 && imaginary === 0) return points;
    points.push({ at: line.number(`T${k}`, 0), factor, ...(imaginary !== 0 && { imaginary }) });
  }
}

export function readCorrectionTables({ file }: RawModel): CorrectionTables {
  const tables = new Map<number, Correction['points']>();
  file.each('impedance correction', (reader) => {
    const lines = file.correctionLines(reader);
    const number = lines[0].integer('I');
    const points = lines.flatMap(pointsOn).sort((a, b) => a.at - b.at);
    if (points.length === 0) lines[0].fail(`impedance correction table ${number} has no points.`);
    if (tables.has(number)) lines[0].fail(`impedance correction table ${number} is listed twice.`);
    tables.set(number, points);
  });
  return tables;
}
