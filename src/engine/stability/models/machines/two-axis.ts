import { defineMachine } from '../model';
import { Synchronous, voltageBehind } from './synchronous';

/** The fourth-order machine: one winding on each axis, and no saturation. */
export const TWOAXIS = defineMachine({
  parameters: ['TDO1', 'TQO1', 'H', 'D', 'XD', 'XQ', 'XD1', 'XQ1'],
  build(p, diagram, site) {
    const { signals } = site;
    const machine = new Synchronous(diagram, site, p, p.XD1, p.XQ1, voltageBehind(site, p.XQ));
    const eq = diagram.lag(1, p.TDO1);
    const ed = diagram.lag(1, p.TQO1);
    eq.start(machine.startEq);
    ed.start(machine.startEd);
    return {
      shaft: machine.shaft,
      hasField: true,
      inject() {
        machine.conduct(ed.output, eq.output);
        signals.fieldCurrent = eq.output + (p.XD - p.XD1) * machine.id;
      },
      respond() {
        eq.run(signals.fieldVoltage - (p.XD - p.XD1) * machine.id);
        ed.run((p.XQ - p.XQ1) * machine.iq);
        machine.swing();
      },
    };
  },
});
