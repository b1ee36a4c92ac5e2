// The exciters with a DC commutator machine. They differ in their lead-lag, and in what feeds the regulator.
import { type Diagram, SHORTEST_S } from '../../blocks/diagram';
import { Saturation } from '../../blocks/saturation';
import { type Control, defineControl } from '../model';
import type { Signals } from '../signals';
import { VoltageError } from './voltage-error';

const REGULATOR = ['TR', 'KA', 'TA'] as const;
const EXCITER = ['VRMAX', 'VRMIN', 'KE', 'TE', 'KF', 'TF', 'SWITCH', 'E1', 'SE1', 'E2', 'SE2'] as const;
const WITH_LEAD_LAG = [...REGULATOR, 'TB', 'TC', ...EXCITER] as const;
const defaults = { SWITCH: 0 };

type Parameters = Record<(typeof WITH_LEAD_LAG)[number], number>;

/** A regulator that is fed from the terminals has limits in proportion to their voltage. */
function directCurrent(p: Parameters, diagram: Diagram, signals: Signals, supply: 'own' | 'terminals'): Control {
  const { terminal, fieldVoltage } = signals;
  const isBusFed = supply === 'terminals';
  const compensator = diagram.leadLag(p.TC, p.TB);
  const regulator = diagram.lag(p.KA, p.TA, diagram.limits(p.VRMIN, p.VRMAX || Number.MAX_VALUE, 'VRMIN to VRMAX'));
  const field = diagram.integrator();
  const saturation = new Saturation(p.E1, p.SE1, p.E2, p.SE2);
  const feedback = diagram.washout(p.KF, p.TF);
  diagram.require(p.TE >= 0, 'a TE of 0 or more');
  const fieldS = p.TE || SHORTEST_S;
  // A KE of 0 marks a self-excited field, whose rheostat is set so that the regulator starts at 0.
  const resistance = p.KE || -saturation.share(fieldVoltage);
  const demand = (voltage: number) => resistance * voltage + saturation.excess(voltage);

  field.start(fieldVoltage);
  feedback.start(fieldVoltage);
  const startError = compensator.start(regulator.start(demand(fieldVoltage), isBusFed ? terminal.magnitude : 1));
  const error = new VoltageError(diagram, signals, p.TR, startError);
  return () => {
    if (isBusFed) regulator.moveLimits(terminal.magnitude);
    const drive = regulator.run(compensator.run(error.run() - feedback.run(field.output)));
    signals.fieldVoltage = field.run((drive - demand(field.output)) / fieldS);
  };
}

/** IEEE type 1, of 1968. */
export const IEEET1 = defineControl({
  parameters: [...REGULATOR, ...EXCITER],
  defaults,
  build: (p, diagram, { signals }) => directCurrent({ ...p, TB: 0, TC: 0 }, diagram, signals, 'own'),
});

/** IEEE type DC1. */
export const IEEEX1 = defineControl({
  parameters: WITH_LEAD_LAG,
  defaults,
  build: (p, diagram, { signals }) => directCurrent(p, diagram, signals, 'own'),
});

/** IEEE type DC2, and DC2A, which adds only an input for a limiter. */
export const EXDC2 = defineControl({
  parameters: WITH_LEAD_LAG,
  defaults,
  build: (p, diagram, { signals }) => directCurrent(p, diagram, signals, 'terminals'),
});
