// A unit or load that reads 0 fits the estimate whatever its breaker does, so it is named and left as reported.
import { type Network, isInverter } from '../network/network';
import { OFF } from '../network/topology';
import type { Switching } from './memory';
import type { Meter } from './meters';
import type { Reading } from './reading';

/** It has to be expected well clear of what passes for 0. */
const CLEARANCE = 3;

function expectedMw(scheduled: Network, { element: { list, index } }: Meter): number {
  if (list === 'loads') return Math.abs(scheduled.loads[index].pMw);
  const unit = scheduled.generators[index];
  return isInverter(unit) ? 0 : Math.max(unit.minMw ?? 0, unit.pMw);
}

/** Those that are closed onto a live bus, are expected to carry power, and show neither MW nor Mvar. */
export function idleInjectors(scheduled: Network, readings: readonly Reading[], threshold: number): Switching[] {
  const [active, reactive, flowing] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const { meter, use } of readings) {
    if (meter.bus === OFF || (meter.element.list !== 'generators' && meter.element.list !== 'loads')) continue;
    const { element, kind, value, sigma } = meter.measurement;
    if (use === 'rejected' || Math.abs(value) > threshold * sigma) flowing.add(element);
    else if (kind === 'q') reactive.add(element);
    else if (expectedMw(scheduled, meter) > CLEARANCE * threshold * sigma) active.add(element);
  }
  const idle = [...active].filter((element) => reactive.has(element) && !flowing.has(element));
  return idle.map((element) => ({ element, closed: false }));
}
