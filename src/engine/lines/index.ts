// Line parameters: the series impedance and shunt admittance of a cross-section, at any frequency.
import type { LineConstants } from './constants';
import { loopTestConstants, matrixConstants } from './measured';
import type { LineData } from './schema';
import { sequenceConstants } from './sequence';
import { towerConstants } from './tower';

export type { LineConstants, PerKilometre } from './constants';
export { exactPi, lumpedPi, piAdmittance } from './pi';
export { type LineData, type LineDataInput, lineDataSchema } from './schema';

/** `ratedHz` is the frequency at which the data's reactances and susceptances are given. */
export function lineConstants(line: LineData, ratedHz: number): LineConstants {
  switch (line.kind) {
    case 'tower':
      return towerConstants(line);
    case 'sequence':
      return sequenceConstants(line, ratedHz);
    case 'matrices':
      return matrixConstants(line, ratedHz);
    case 'loop-tests':
      return loopTestConstants(line, ratedHz);
  }
}
