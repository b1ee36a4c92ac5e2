import { clamp } from '../../blocks/limits';
import { defineMachine } from '../model';

/** The phase lock follows the frequency no further than this from nominal, in per unit. */
const WIDEST_SLIP = 0.05;

/**
 * A grid-following inverter: a current source that keeps its power, supports the voltage with reactive current, and
 * gives that current the first claim on IMAX. Below VDIP its active current falls with the voltage.
 */
export const INVERTER = defineMachine({
  parameters: ['IMAX', 'TG', 'KQV', 'VDIP', 'KPLL', 'KIPLL'],
  defaults: { IMAX: 1.1, TG: 0.02, KQV: 2, VDIP: 0.9, KPLL: 30, KIPLL: 150 },
  build(p, diagram, { signals, radiansPerS, terminalAngle }) {
    const { terminal } = signals;
    const startVoltage = terminal.magnitude;
    const power = terminal.complex.times(signals.current.conjugate());
    const dip = Math.min(p.VDIP, startVoltage);
    diagram.require(dip > 0, 'a VDIP above 0');

    const rating = diagram.limits(-p.IMAX, p.IMAX, '-IMAX to IMAX');
    const [active, reactive] = [diagram.lag(1, p.TG), diagram.lag(1, p.TG)];
    const angle = diagram.integrator();
    const drift = diagram.integrator(diagram.limits(-WIDEST_SLIP, WIDEST_SLIP, 'its frequency range'));
    rating.start(signals.current.abs);
    active.start(power.re / startVoltage);
    const startReactive = reactive.start(power.im / startVoltage);
    angle.start(terminalAngle);
    drift.start(0);

    return {
      hasField: false,
      inject() {
        signals.turnTo(angle.output);
        signals.currentRe = active.output * signals.cos + reactive.output * signals.sin;
        signals.currentIm = active.output * signals.sin - reactive.output * signals.cos;
      },
      respond() {
        const voltage = terminal.magnitude;
        const support = startReactive + p.KQV * (startVoltage + signals.voltageOrder - voltage);
        const reactiveOrder = clamp(support, -rating.max, rating.max);
        const room = Math.sqrt(rating.max ** 2 - reactiveOrder ** 2);
        const perPower = voltage < dip ? voltage / (dip * dip) : 1 / voltage;
        reactive.run(reactiveOrder);
        active.run(clamp((power.re + signals.powerOrder) * perPower, -room, room));

        const phaseError = terminal.im * signals.cos - terminal.re * signals.sin;
        angle.run(p.KPLL * phaseError + radiansPerS * drift.run((p.KIPLL * phaseError) / radiansPerS));
      },
    };
  },
});
