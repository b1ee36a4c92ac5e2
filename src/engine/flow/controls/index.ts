import { areaInterchange } from './area-interchange';
import { compensators } from './compensators';
import { distributedSlack } from './distributed-slack';
import type { Control } from './outer-loop';
import { reactiveLimits } from './reactive-limits';
import { remoteVoltage } from './remote-voltage';
import { switchedShunts } from './switched-shunts';
import { continuousTaps, phaseShifters, taps } from './taps';

/** Fastest first, as in the field. A loop is asked only once all those before it are content. */
export const outerLoops = {
  'distributed-slack': distributedSlack,
  'area-interchange': areaInterchange,
  'continuous-taps': continuousTaps,
  'remote-voltage': remoteVoltage,
  svc: compensators,
  'q-limits': reactiveLimits,
  'phase-shifters': phaseShifters,
  taps,
  'switched-shunts': switchedShunts,
} satisfies Record<string, Control>;

export type ControlName = keyof typeof outerLoops;
