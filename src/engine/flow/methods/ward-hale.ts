// Ward and Hale: a 2×2 Newton step in (e, f) for one bus at a time, with the others frozen.
import { Complex } from '../../linear/complex';
import { type Sweep, sweeping } from './sweeps';

type Row = [byE: number, byF: number, mismatch: number];

function correction(sweep: Sweep, bus: number): Complex {
  const { equations } = sweep;
  const [voltage, current] = [sweep.voltage(bus), sweep.current(bus)];
  const [{ re: e, im: f }, { re: a, im: b }, { re: G, im: B }] = [voltage, current, sweep.own(bus)];
  const mismatch = equations.scheduledAt(bus, voltage.abs).minus(voltage.times(current.conjugate()));

  const [pe, pf, dP]: Row = [e * G + f * B + a, f * G - e * B + b, mismatch.re];
  const [qe, qf, dQ]: Row = equations.holdsMagnitude(bus)
    ? [2 * e, 2 * f, equations.vm[bus] ** 2 - voltage.absSquared]
    : [f * G - e * B - b, a - f * B - e * G, mismatch.im];
  return new Complex(dP * qf - pf * dQ, pe * dQ - dP * qe).scaled(1 / (pe * qf - pf * qe));
}

export const wardHale = sweeping(1.1, (sweep, acceleration) => () => {
  for (const bus of sweep.order) correction(sweep, bus).scaled(acceleration).addTo(sweep.equations.voltage, bus);
});
