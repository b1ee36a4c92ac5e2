import { Complex } from '../../../linear/complex';
import { Saturation } from '../../blocks/saturation';
import { defineMachine } from '../model';
import { RotorAxis, directAxis } from './rotor-axis';
import { Synchronous, voltageBehind } from './synchronous';

/** The round-rotor machine: two windings on each axis, which both saturate with the subtransient flux. */
export const GENROU = defineMachine({
  parameters: ['TDO1', 'TDO2', 'TQO1', 'TQO2', 'H', 'D', 'XD', 'XQ', 'XD1', 'XQ1', 'XD2', 'XL', 'S10', 'S12'],
  build(p, diagram, site) {
    const { signals } = site;
    const d = directAxis(diagram, p);
    const reactances = { synchronous: p.XQ, transient: p.XQ1, subtransient: p.XD2, leakage: p.XL };
    const q = new RotorAxis(diagram, { ...reactances, transientS: p.TQO1, subtransientS: p.TQO2 });
    const saturation = new Saturation(1, p.S10, 1.2, p.S12);
    const qShare = (p.XQ - p.XL) / (p.XD - p.XL);

    // At rest ψq·(1 + S·qShare) = (Xq − X″)·Iq, which places the q axis.
    const flux = voltageBehind(site, p.XD2);
    const reaction = new Complex(0, p.XQ - p.XD2).times(signals.current);
    const axis = flux.scaled(1 + saturation.share(flux.abs) * qShare).plus(reaction);
    const machine = new Synchronous(diagram, site, p, p.XD2, p.XD2, axis);
    d.start(machine.startEq, machine.id);
    q.start(machine.startEd, -machine.iq);

    return {
      shaft: machine.shaft,
      hasField: true,
      inject() {
        d.link();
        q.link();
        const saturated = saturation.share(Math.sqrt(d.flux * d.flux + q.flux * q.flux));
        machine.conduct(q.flux, d.flux);
        d.load(machine.id, saturated * d.flux);
        q.load(-machine.iq, saturated * q.flux * qShare);
        signals.fieldCurrent = d.current;
      },
      respond() {
        d.run(signals.fieldVoltage);
        q.run(0);
        machine.swing();
      },
    };
  },
});
