import { Saturation } from '../../blocks/saturation';
import { defineMachine } from '../model';
import { directAxis } from './rotor-axis';
import { Synchronous, voltageBehind } from './synchronous';

/** The salient-pole machine: one damper on the q axis, and a d axis that saturates with E′q. */
export const GENSAL = defineMachine({
  parameters: ['TDO1', 'TDO2', 'TQO2', 'H', 'D', 'XD', 'XQ', 'XD1', 'XD2', 'XL', 'S10', 'S12'],
  build(p, diagram, site) {
    const { signals } = site;
    const machine = new Synchronous(diagram, site, p, p.XD2, p.XD2, voltageBehind(site, p.XQ));
    const d = directAxis(diagram, p);
    const q = diagram.lag(1, p.TQO2);
    const saturation = new Saturation(1, p.S10, 1.2, p.S12);
    d.start(machine.startEq, machine.id);
    q.start(machine.startEd);
    return {
      shaft: machine.shaft,
      hasField: true,
      inject() {
        d.link();
        machine.conduct(q.output, d.flux);
        d.load(machine.id, saturation.excess(d.transient));
        signals.fieldCurrent = d.current;
      },
      respond() {
        d.run(signals.fieldVoltage);
        q.run((p.XQ - p.XD2) * machine.iq);
        machine.swing();
      },
    };
  },
});
