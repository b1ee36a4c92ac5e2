import { defineMachine } from '../model';
import { Synchronous, voltageBehind } from './synchronous';

/** The classical machine: a constant voltage behind the unit's source impedance. */
export const GENCLS = defineMachine({
  parameters: ['H', 'D'],
  build(p, diagram, site) {
    const machine = new Synchronous(diagram, site, p, site.xPu, site.xPu, voltageBehind(site, site.xPu));
    return {
      shaft: machine.shaft,
      hasField: false,
      inject: () => machine.conduct(0, machine.startEq),
      respond: () => machine.swing(),
    };
  },
});
