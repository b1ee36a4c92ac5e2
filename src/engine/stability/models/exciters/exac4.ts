import { defineControl } from '../model';
import { VoltageError } from './voltage-error';

/** IEEE type AC4: an alternator with a controlled rectifier, whose limits fall by KC·Ifd. */
export const EXAC4 = defineControl({
  parameters: ['TR', 'VIMAX', 'VIMIN', 'TC', 'TB', 'KA', 'TA', 'VRMAX', 'VRMIN', 'KC'],
  build(p, diagram, { signals }) {
    const input = diagram.limits(p.VIMIN, p.VIMAX, 'VIMIN to VIMAX');
    const compensator = diagram.leadLag(p.TC, p.TB);
    const regulator = diagram.lag(p.KA, p.TA, diagram.limits(p.VRMIN, p.VRMAX, 'VRMIN to VRMAX'));
    const startOrder = regulator.start(signals.fieldVoltage, 1, -p.KC * signals.fieldCurrent);
    const error = new VoltageError(diagram, signals, p.TR, input.start(compensator.start(startOrder)));
    return () => {
      regulator.moveLimits(1, -p.KC * signals.fieldCurrent);
      signals.fieldVoltage = regulator.run(compensator.run(input.run(error.run())));
    };
  },
});
