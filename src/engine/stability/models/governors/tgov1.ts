import { defineControl } from '../model';

/** A steam turbine with droop, a valve and a reheater. */
export const TGOV1 = defineControl({
  parameters: ['R', 'T1', 'VMAX', 'VMIN', 'T2', 'T3', 'DT'],
  build(p, diagram, { signals }) {
    diagram.require(p.R > 0, 'an R above 0');
    const valve = diagram.lag(1, p.T1, diagram.limits(p.VMIN, p.VMAX, 'VMIN to VMAX'));
    const reheater = diagram.leadLag(p.T2, p.T3);
    const reference = valve.start(reheater.start(signals.mechanicalPower));
    return () => {
      const { slip, powerOrder } = signals;
      signals.mechanicalPower = reheater.run(valve.run(reference + powerOrder - slip / p.R)) - p.DT * slip;
    };
  },
});
