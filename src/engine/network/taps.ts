import type { Branch } from './network';

/** The steps of a transformer: of its ratio, or of its angle when it has only a phase shifter. */
export interface TapRange {
  moves: 'ratio' | 'shiftDeg';
  min: number;
  step: number;
  positions: number;
}

export function ratioRange({ transformer }: Branch): TapRange | undefined {
  if (!transformer?.tapChanger) return undefined;
  const { minRatio, maxRatio, positions } = transformer.tapChanger;
  return { moves: 'ratio', min: minRatio, step: (maxRatio - minRatio) / (positions - 1), positions };
}

export function shiftRange({ transformer }: Branch): TapRange | undefined {
  if (!transformer?.phaseShifter) return undefined;
  const { minDeg, maxDeg, positions } = transformer.phaseShifter;
  return { moves: 'shiftDeg', min: minDeg, step: (maxDeg - minDeg) / (positions - 1), positions };
}

export const tapRange = (branch: Branch): TapRange | undefined => ratioRange(branch) ?? shiftRange(branch);

export const valueAtPosition = ({ min, step }: TapRange, position: number): number => min + (position - 1) * step;

export function nearestPosition({ min, step, positions }: TapRange, value: number): number {
  return step === 0 ? 1 : Math.min(positions, Math.max(1, Math.round((value - min) / step) + 1));
}
