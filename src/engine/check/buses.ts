// Faults of buses, of what stands on them, and of the schedules between areas.
import type { Network, Shunt } from '../network/network';
import { crossedLimits, figure, type Finding, someOf, warning } from './finding';

const PLAUSIBLE_VOLTAGE_PU = { least: 0.5, most: 1.5 };
const ROUNDING_MW = 0.5;

export function* checkBuses({ buses }: Network): Iterable<Finding> {
  for (const { id, isolated, vmPu, minVmPu, maxVmPu, emergencyMinVmPu, emergencyMaxVmPu } of buses) {
    yield* crossedLimits(id, 'voltage', 'pu', minVmPu, maxVmPu);
    yield* crossedLimits(id, 'voltage in an emergency', 'pu', emergencyMinVmPu, emergencyMaxVmPu);
    if (!isolated && vmPu > 0 && (vmPu < PLAUSIBLE_VOLTAGE_PU.least || vmPu > PLAUSIBLE_VOLTAGE_PU.most)) {
      yield warning('odd-voltage', id, `The stored voltage is ${figure(vmPu)} pu, a poor start for a load flow.`);
    }
  }
  const unknown = buses.filter(({ baseKv }) => baseKv === 0).map(({ id }) => id);
  if (unknown.length > 0) {
    yield warning(
      'no-base-voltage',
      undefined,
      `There is no base voltage, and so no result in kV or kA, at bus ${someOf(unknown)}.`,
    );
  }
}

function* shunt({ id, bMvar, switched, compensator }: Shunt): Iterable<Finding> {
  yield* crossedLimits(id, 'reactive power', 'Mvar', compensator?.minMvar, compensator?.maxMvar);
  if (!switched) return;
  yield* crossedLimits(id, 'the voltage to hold', 'pu', switched.control?.minVmPu, switched.control?.maxVmPu);
  const [least, most] = [Math.min, Math.max].map((part) =>
    switched.blocks.reduce((sum, { steps, mvar }) => sum + part(0, steps * mvar), 0),
  );
  if (bMvar < least - ROUNDING_MW || bMvar > most + ROUNDING_MW) {
    yield warning(
      'shunt-out-of-range',
      id,
      `The shunt stands at ${figure(bMvar)} Mvar, but its blocks give ${figure(least)} to ${figure(most)} Mvar.`,
    );
  }
}

export function* checkShunts({ shunts }: Network): Iterable<Finding> {
  for (const each of shunts) yield* shunt(each);
}

export function* checkTransfers({ areas, dcLines, flowgates }: Network): Iterable<Finding> {
  for (const { id, closed, pFromMw, pToMw } of dcLines) {
    const gainMw = -pToMw - pFromMw;
    if (closed && gainMw > ROUNDING_MW)
      yield warning('dc-line-gains', id, `The DC line delivers ${figure(gainMw)} MW more than it takes.`);
  }
  for (const { id, minMw, maxMw } of flowgates) yield* crossedLimits(id, 'the flowgate', 'MW', minMw, maxMw);
  // With an area that has no schedule, the sum is NaN: that area takes the balance.
  const netExportMw = areas.reduce((sum, { exportMw = NaN }) => sum + exportMw, 0);
  if (Math.abs(netExportMw) > ROUNDING_MW) {
    yield warning(
      'unbalanced-interchange',
      undefined,
      `The areas' scheduled exports add up to ${figure(netExportMw)} MW, not to 0.`,
    );
  }
}
