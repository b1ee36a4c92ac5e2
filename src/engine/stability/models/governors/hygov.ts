import { clamp } from '../../blocks/limits';
import { defineControl } from '../model';

/** A shut gate leaks this much, which keeps the head finite. */
const LEAST_GATE = 0.005;

/** A hydro turbine with a rigid water column, under a governor with permanent droop R and temporary droop RT. */
export const HYGOV = defineControl({
  parameters: ['R', 'RT', 'TR', 'TF', 'TG', 'VELM', 'GMAX', 'GMIN', 'TW', 'AT', 'DTURB', 'QNL'],
  build(p, diagram, { signals }) {
    const isPositive = [p.RT, p.TR, p.TF, p.VELM, p.TW, p.AT].every((value) => value > 0);
    diagram.require(isPositive, 'RT, TR, TF, VELM, TW and AT above 0');
    const error = diagram.integrator();
    const order = diagram.integrator(diagram.limits(p.GMIN, p.GMAX, 'GMIN to GMAX'));
    const servo = diagram.lag(1, p.TG);
    const flow = diagram.integrator();

    const startGate = signals.mechanicalPower / p.AT + p.QNL;
    diagram.require(startGate >= LEAST_GATE, 'a unit that starts with water flowing through it');
    order.start(servo.start(startGate));
    flow.start(startGate);
    return () => {
      const { slip, powerOrder } = signals;
      const errorRate = (p.R * (startGate + powerOrder / p.AT - order.output) - slip - error.output) / p.TF;
      // (1 + s·TR)/(RT·TR·s), written for the rate, which VELM limits.
      const orderRate = (errorRate + error.run(errorRate) / p.TR) / p.RT;
      const gate = Math.max(servo.run(order.run(clamp(orderRate, -p.VELM, p.VELM))), LEAST_GATE);
      const head = (flow.output / gate) ** 2;
      signals.mechanicalPower = p.AT * head * (flow.run((1 - head) / p.TW) - p.QNL) - p.DTURB * gate * slip;
    };
  },
});
