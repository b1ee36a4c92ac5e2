import { Chain } from '../../blocks/blocks';
import { defineControl } from '../model';
import { cutOff } from './cut-off';
import { stabiliserInput, washoutOrLag } from './input';

/** A stabiliser with two inputs. It is cut off once the terminal voltage has moved by VCL or VCU from its start. */
export const ST2CUT = defineControl({
  // prettier-ignore
  parameters: [
    'ICS1', 'IB1', 'ICS2', 'IB2', 'K1', 'K2',
    'T1', 'T2', 'T3', 'T4', 'T5', 'T6', 'T7', 'T8', 'T9', 'T10', 'LSMAX', 'LSMIN', 'VCU', 'VCL',
  ],
  defaults: { IB1: 0, ICS2: 0, IB2: 0, K2: 0, T2: 0, VCU: 0, VCL: 0 },
  build(p, diagram, site) {
    const { signals } = site;
    const first = stabiliserInput(diagram, site, p.ICS1, p.IB1);
    const second = stabiliserInput(diagram, site, p.ICS2, p.IB2);
    const firstTransducer = diagram.filter(p.T1, p.K1);
    const secondTransducer = diagram.filter(p.T2, p.K2);
    const filters = new Chain([
      washoutOrLag(diagram, p.T3, p.T4),
      diagram.leadLag(p.T5, p.T6),
      diagram.leadLag(p.T7, p.T8),
      diagram.leadLag(p.T9, p.T10),
    ]);
    const limits = diagram.limits(p.LSMIN, p.LSMAX, 'LSMIN to LSMAX');
    const lowest = signals.terminal.magnitude + (p.VCL || -Infinity);
    const highest = signals.terminal.magnitude + (p.VCU || Infinity);

    filters.start(firstTransducer.start(first()) + secondTransducer.start(second()));
    return () => {
      const output = limits.run(filters.run(firstTransducer.run(first()) + secondTransducer.run(second())));
      signals.stabilising = output * cutOff(signals.terminal.magnitude, lowest, highest);
    };
  },
});
