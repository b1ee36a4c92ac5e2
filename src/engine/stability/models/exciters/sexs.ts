import { defineControl } from '../model';
import { VoltageError } from './voltage-error';

/** The simplified exciter. */
export const SEXS = defineControl({
  parameters: ['TATB', 'TB', 'K', 'TE', 'EMIN', 'EMAX'],
  build(p, diagram, { signals }) {
    const gainReduction = diagram.leadLag(p.TATB * p.TB, p.TB);
    const field = diagram.lag(p.K, p.TE, diagram.limits(p.EMIN, p.EMAX, 'EMIN to EMAX'));
    const error = new VoltageError(diagram, signals, 0, gainReduction.start(field.start(signals.fieldVoltage)));
    return () => {
      signals.fieldVoltage = field.run(gainReduction.run(error.run()));
    };
  },
});
