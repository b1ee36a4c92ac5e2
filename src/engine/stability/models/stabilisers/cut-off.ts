import { clamp } from '../../blocks/limits';

/** The output fades over this much voltage. A sharp edge would leave some steps with no solution. */
const EDGE_PU = 0.002;

/** 1 while the voltage is between the two levels, and 0 outside them. */
export const cutOff = (voltage: number, lowest: number, highest: number): number =>
  clamp(1 + Math.min(voltage - lowest, highest - voltage) / EDGE_PU, 0, 1);
