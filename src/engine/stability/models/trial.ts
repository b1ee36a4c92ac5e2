import type { DynamicModel } from '../../network/dynamic-data';
import { requireElement } from '../../network/elements';
import type { Network } from '../../network/network';
import { Diagram } from '../blocks/diagram';
import { States } from '../blocks/states';
import { library } from './library';
import type { Role, Site } from './model';
import { Signals } from './signals';

/** A unit at half load and rated voltage, where any sound model can start. */
function trialSite(network: Network): Site {
  const signals = new Signals();
  signals.terminal.set(1, 0);
  signals.currentRe = signals.mechanicalPower = 0.5;
  return {
    signals,
    radiansPerS: 2 * Math.PI * network.frequencyHz,
    terminalAngle: 0,
    rPu: 0,
    xPu: 1,
    isTorqueDriven: false,
    busVoltage(bus) {
      if (bus !== 0) requireElement(network, String(bus), ['buses']);
      return signals.terminal;
    },
  };
}

/** Throws what a run would throw of a model's parameters, while a reader still knows their line. */
export function tryModel(role: Role, { model, parameters }: DynamicModel, subject: string, network: Network): void {
  library[role].get(model)?.build(parameters, new Diagram(new States(), subject, []), trialSite(network));
}
