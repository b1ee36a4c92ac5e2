import { SHORTEST_S } from '../../blocks/diagram';
import { clamp } from '../../blocks/limits';
import { defineControl } from '../model';

/** The IEEE steam turbine, on one shaft: a rate-limited valve, and four stages that each give a share of the power. */
export const IEEEG1 = defineControl({
  // prettier-ignore
  parameters: [
    'JBUS', 'M', 'K', 'T1', 'T2', 'T3', 'UO', 'UC', 'PMAX', 'PMIN',
    'T4', 'K1', 'K2', 'T5', 'K3', 'K4', 'T6', 'K5', 'K6', 'T7', 'K7', 'K8',
  ],
  defaults: { JBUS: 0, M: 0, K2: 0, K4: 0, K6: 0, K8: 0 },
  build(p, diagram, { signals }) {
    const total = p.K1 + p.K3 + p.K5 + p.K7;
    diagram.require(p.JBUS === 0, 'a JBUS of 0: a second shaft is not modelled');
    diagram.require(total > 0, 'shares K1, K3, K5 and K7 with a sum above 0');
    diagram.require(p.UC <= 0 && p.UO >= 0 && p.T3 >= 0, 'a UC of 0 or less, and a UO and T3 of 0 or more');
    const relay = diagram.leadLag(p.T2, p.T1);
    const servoS = p.T3 || SHORTEST_S;
    const valve = diagram.integrator(diagram.limits(p.PMIN, p.PMAX, 'PMIN to PMAX'));
    const stages = [p.T4, p.T5, p.T6, p.T7].map((timeS) => diagram.filter(timeS));
    const shares = [p.K1, p.K3, p.K5, p.K7];

    const reference = signals.mechanicalPower / total;
    valve.start(reference);
    for (const stage of stages) stage.start(reference);
    return () => {
      const order = reference + signals.powerOrder / total - p.K * relay.run(signals.slip);
      let steam = valve.run(clamp((order - valve.output) / servoS, p.UC, p.UO));
      let power = 0;
      for (let k = 0; k < stages.length; k++) {
        steam = stages[k].run(steam);
        power += shares[k] * steam;
      }
      signals.mechanicalPower = power;
    };
  },
});
