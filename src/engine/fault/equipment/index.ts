import { solveNetwork } from '../../flow';
import { FAST_CONTROLS } from '../../flow/options';
import type { Network } from '../../network/network';
import { NoSolution } from '../no-solution';
import type { Assumptions } from './assumptions';
import type { Basis } from './basis';
import { positiveImpedance, positivePi, zeroImpedance, zeroPi } from './branches';
import { IDLE, converterDevices, inverterDevice, inverterOf, loadDevice, machineDevice, shuntDevice } from './devices';
import { type Conditions, type Device, type Equipment, isAtRest } from './equipment';
import { Corrections, peakROverX } from './iec60909';
import type { Inverter } from './inverter';

/** An estimate is its own load flow. Where the reference cannot take up what a what-if has changed, all units do. */
function networkBefore({ grid, prefault }: Basis): Network {
  if (prefault !== 'solved') return grid.network;
  const solved =
    solveNetwork(grid.network, { controls: FAST_CONTROLS }, grid) ??
    solveNetwork(grid.network, { controls: [...FAST_CONTROLS, 'distributed-slack'] }, grid);
  if (solved) return solved;
  throw new NoSolution('the load flow before the fault has no solution. The states "flat" and "iec60909" need none.');
}

function generatorDevices(conditions: Conditions, corrections?: number[]) {
  const inverters: Inverter[] = [];
  const devices = conditions.network.generators.map((unit, k): Device => {
    const role = conditions.basis.roles[k];
    if (role === 'off') return IDLE;
    if (role === 'machine') {
      const machine = machineDevice(conditions, unit, corrections?.[k]);
      return corrections ? { ...machine, peakROverX: peakROverX(conditions, unit) } : machine;
    }
    const inverter = inverterOf(conditions, k);
    if (role === 'following') inverters.push(inverter);
    return inverterDevice(conditions, inverter, role === 'forming');
  });
  return { devices, inverters };
}

export function modelEquipment(basis: Basis, assumptions: Assumptions): Equipment {
  const network = networkBefore(basis);
  const conditions = { basis, network, assumptions };
  const corrections = basis.prefault === 'iec60909' ? new Corrections(conditions) : undefined;
  const { devices, inverters } = generatorDevices(conditions, corrections?.machines);
  return {
    prefault: basis.prefault,
    positive: (k) => positivePi(conditions, k, corrections?.leakages[k].positive ?? positiveImpedance(conditions, k)),
    zero: (k) => zeroPi(conditions, k, corrections?.leakages[k].zero ?? zeroImpedance(conditions, k)),
    hasShifts: basis.prefault === 'solved' && network.branches.some(({ shiftDeg }) => shiftDeg !== 0),
    devices: devices.concat(
      network.loads.map((load, k) => loadDevice(conditions, load, k)),
      network.shunts.map((shunt) => shuntDevice(conditions, shunt)),
      converterDevices(conditions),
    ),
    inverters,
    standingPu: isAtRest(basis) ? basis.voltageFactor : 0,
  };
}
