// Ek′ = (conj(Sk/Ek) - Σ(m≠k) Ykm·Em)/Ykk, which is Ek + dIk/Ykk.
import type { Complex } from '../../linear/complex';
import { type Sweep, sweeping } from './sweeps';

function improved(sweep: Sweep, bus: number, acceleration: number): Complex {
  const correction = sweep.currentMismatch(bus).over(sweep.own(bus));
  return sweep.rescaled(bus, sweep.voltage(bus).plus(correction.scaled(acceleration)));
}

/** Every bus is corrected from the voltages of the sweep before. */
export const gauss = sweeping(1, (sweep, acceleration) => () => {
  const voltages = sweep.order.map((bus) => improved(sweep, bus, acceleration));
  sweep.order.forEach((bus, k) => voltages[k].storeAt(sweep.equations.voltage, bus));
});

/** Each new voltage is used at once. The textbook acceleration of 1.6 diverges on weak lines, so none is the default. */
export const gaussSeidel = sweeping(1, (sweep, acceleration) => () => {
  for (const bus of sweep.order) improved(sweep, bus, acceleration).storeAt(sweep.equations.voltage, bus);
});
