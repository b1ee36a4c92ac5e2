import { defineControl } from '../model';
import { VoltageError } from './voltage-error';

/** IEEE type ST1: a controlled rectifier fed from the terminals, with a ceiling of Vt·VRMAX − KC·Ifd. */
export const EXST1 = defineControl({
  parameters: ['TR', 'VIMAX', 'VIMIN', 'TC', 'TB', 'KA', 'TA', 'VRMAX', 'VRMIN', 'KC', 'KF', 'TF'],
  build(p, diagram, { signals }) {
    const { terminal } = signals;
    const input = diagram.limits(p.VIMIN, p.VIMAX, 'VIMIN to VIMAX');
    const compensator = diagram.leadLag(p.TC, p.TB);
    const regulator = diagram.lag(p.KA, p.TA);
    const feedback = diagram.washout(p.KF, p.TF);
    const ceiling = diagram.limits(p.VRMIN, p.VRMAX, 'VRMIN to VRMAX');

    ceiling.start((signals.fieldVoltage + p.KC * signals.fieldCurrent) / terminal.magnitude);
    feedback.start(signals.fieldVoltage);
    const startError = input.start(compensator.start(regulator.start(signals.fieldVoltage)));
    const error = new VoltageError(diagram, signals, p.TR, startError);
    return () => {
      const order = regulator.run(compensator.run(input.run(error.run() - feedback.run(regulator.output))));
      const drop = p.KC * signals.fieldCurrent;
      const supply = Math.max(terminal.magnitude, Number.EPSILON);
      signals.fieldVoltage = supply * ceiling.run((order + drop) / supply) - drop;
    };
  },
});
