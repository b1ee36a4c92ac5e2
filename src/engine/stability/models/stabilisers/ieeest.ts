import { Chain } from '../../blocks/blocks';
import { defineControl } from '../model';
import { cutOff } from './cut-off';
import { stabiliserInput, washoutOrLag } from './input';

/** The IEEE stabiliser with one input. It is cut off outside the terminal voltages VCL to VCU. */
export const IEEEST = defineControl({
  // prettier-ignore
  parameters: [
    'ICS', 'IB', 'A1', 'A2', 'A3', 'A4', 'A5', 'A6',
    'T1', 'T2', 'T3', 'T4', 'T5', 'T6', 'KS', 'LSMAX', 'LSMIN', 'VCU', 'VCL',
  ],
  defaults: { IB: 0, A1: 0, A2: 0, A3: 0, A4: 0, A5: 0, A6: 0, VCU: 0, VCL: 0 },
  build(p, diagram, site) {
    const { signals } = site;
    const input = stabiliserInput(diagram, site, p.ICS, p.IB);
    // The notch's zeros go with whichever pair of poles is of the higher order.
    const isFirstHigher = p.A4 === 0 && (p.A2 > 0 || p.A3 === 0);
    const filters = new Chain([
      isFirstHigher ? diagram.secondOrder(p.A5, p.A6, p.A1, p.A2) : diagram.secondOrder(0, 0, p.A1, p.A2),
      isFirstHigher ? diagram.secondOrder(0, 0, p.A3, p.A4) : diagram.secondOrder(p.A5, p.A6, p.A3, p.A4),
      diagram.leadLag(p.T1, p.T2),
      diagram.leadLag(p.T3, p.T4),
      washoutOrLag(diagram, p.T5, p.T6),
    ]);
    const limits = diagram.limits(p.LSMIN, p.LSMAX, 'LSMIN to LSMAX');
    const [lowest, highest] = [p.VCL || -Infinity, p.VCU || Infinity];

    filters.start(input());
    return () => {
      const output = limits.run(p.KS * filters.run(input()));
      signals.stabilising = output * cutOff(signals.terminal.magnitude, lowest, highest);
    };
  },
});
