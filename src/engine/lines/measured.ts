// Lines given by their phase matrices, or by loop tests. Their R, L and C are constant.
import { Complex } from '../linear/complex';
import type { LineConstants } from './constants';
import { matrixOf } from './matrix';
import type { LineData } from './schema';

export function matrixConstants(line: Extract<LineData, { kind: 'matrices' }>, ratedHz: number): LineConstants {
  const wires = line.xOhmPerKm.length;
  return {
    phases: wires - line.neutrals,
    neutrals: line.neutrals,
    at(frequencyHz) {
      const order = frequencyHz / ratedHz;
      return {
        z: matrixOf(wires, wires, (a, b) => new Complex(line.rOhmPerKm[a][b], order * line.xOhmPerKm[a][b])),
        y: matrixOf(wires, wires, (a, b) => new Complex(0, order * 1e-6 * (line.bMicrosiemensPerKm?.[a][b] ?? 0))),
      };
    },
  };
}

/** The loops measure 2·Z1, Z0/3, Z0n/3 and Zn, where Z0n = Z0 − 6·Zpn + 3·Zn. */
export function loopTestConstants(tests: Extract<LineData, { kind: 'loop-tests' }>, ratedHz: number): LineConstants {
  const matrix = (part: 'rOhmPerKm' | 'xOhmPerKm') => {
    const positive = tests.phaseToPhase[part] / 2;
    const zero = 3 * tests.phasesToEarth[part];
    const zeroByNeutral = 3 * tests.phasesToNeutral[part];
    const neutral = tests.neutralToEarth?.[part] ?? (zeroByNeutral + zero - 2 * positive) / 3;
    const toNeutral = (zero + 3 * neutral - zeroByNeutral) / 6;
    const [self, mutual] = [(zero + 2 * positive) / 3, (zero - positive) / 3];
    return [
      [self, mutual, mutual, toNeutral],
      [mutual, self, mutual, toNeutral],
      [mutual, mutual, self, toNeutral],
      [toNeutral, toNeutral, toNeutral, neutral],
    ];
  };
  const [rOhmPerKm, xOhmPerKm] = [matrix('rOhmPerKm'), matrix('xOhmPerKm')];
  return matrixConstants({ kind: 'matrices', rOhmPerKm, xOhmPerKm, neutrals: 1 }, ratedHz);
}
