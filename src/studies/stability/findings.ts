import type { ScreenedFault, StabilityResult } from '../../engine/stability/result';
import type { Finding } from '../definition';

const milliseconds = (timeS = 0) => `${Math.round(1000 * timeS)} ms`;

function describe({ name, bus, opens }: ScreenedFault): string {
  const fault = `A fault at ${bus}${opens.length > 0 ? ` that trips ${opens.join(', ')}` : ''}`;
  return name === undefined ? fault : `${name}: a${fault.slice(1)}`;
}

function faultFinding(fault: ScreenedFault, thinMarginS: number, isAssumed: boolean): Finding[] {
  const { id: element, status, stable, criticalMachine = 'a machine', clearingMarginS = Infinity } = fault;
  const caveat = isAssumed ? ' This rests on assumed data.' : '';
  const protection = `the protection takes ${milliseconds(fault.clearingS)}`;
  const times =
    fault.criticalClearing === 'none'
      ? 'no clearing is fast enough'
      : `it must be cleared within ${milliseconds(fault.criticalClearingS)}, and ${protection}`;

  if (status === 'diverged') {
    const message = `${describe(fault)} could not be simulated to its end, so its stability is unknown.`;
    return [{ kind: 'stability-unknown', element, priority: 'medium', message }];
  }
  if (stable === false) {
    const message = `${describe(fault)} would pull ${criticalMachine} out of step: ${times}.${caveat}`;
    return [{ kind: 'instability', element, priority: isAssumed ? 'medium' : 'critical', message }];
  }
  // A margin a little above the limit holds an alarm that stands, and raises none.
  if (clearingMarginS >= 1.5 * thinMarginS) return [];
  const message = `${describe(fault)} leaves ${criticalMachine} a margin of only ${milliseconds(clearingMarginS)}: ${times}.${caveat}`;
  const excess = 1 - clearingMarginS / thinMarginS;
  return [{ kind: 'stability-margin', element, priority: isAssumed ? 'low' : 'high', message, excess }];
}

export function stabilityFindings({ screening, assumed, stable, outOfStep, lostAtS }: StabilityResult): Finding[] {
  if (screening) {
    const typical = new Set(assumed);
    const isAssumed = ({ criticalMachine = '' }: ScreenedFault) =>
      screening.list === 'assumed' || typical.has(criticalMachine);
    return screening.faults.flatMap((fault) => faultFinding(fault, screening.thinMarginS, isAssumed(fault)));
  }
  if (stable !== false || outOfStep === undefined) return [];
  const message = `${outOfStep} pulls out of step at ${(lostAtS ?? 0).toFixed(2)} s.`;
  return [{ kind: 'instability', element: outOfStep, priority: 'critical', message }];
}
