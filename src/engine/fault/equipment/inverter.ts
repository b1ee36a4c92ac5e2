// An inverter is a source of positive-sequence current, which never exceeds its limit.
import { Complex } from '../../linear/complex';

/** As grid codes ask, support starts at a dip of 0.1 pu and is whole at 0.5 pu. */
export const DEAD_BAND_PU = 0.1;
const FULL_DIP_PU = 0.5;

export interface Inverter {
  /** Its index among the generators, and so among the devices. */
  device: number;
  limitPu: number;
  /** Before the fault. */
  voltage: Complex;
  current: Complex;
}

/** What it adds as it turns from its former current to its limit, lagging its former voltage by 90°. */
export function supportCurrent({ limitPu, voltage, current }: Inverter, dipPu: number): Complex {
  const share = Math.min(1, (dipPu - DEAD_BAND_PU) / (FULL_DIP_PU - DEAD_BAND_PU));
  if (!(share > 0)) return Complex.ZERO;
  const reactive = new Complex(voltage.im, -voltage.re).scaled(limitPu / voltage.abs);
  return reactive.minus(current).scaled(share);
}

/** IEC 60909 takes the whole limit, at the angle that adds most to a fault which lies `transfer` away. */
export function iecCurrent({ limitPu }: Inverter, transfer: Complex): Complex {
  return transfer.absSquared === 0 ? Complex.ZERO : transfer.conjugate().scaled(limitPu / transfer.abs);
}

/** The admittance behind which one that forms the voltage gives just its limit into a fault at its terminals. */
export function formingAdmittance({ limitPu, voltage, current }: Inverter): Complex {
  const power = voltage.times(current.conjugate()).scaled(1 / voltage.abs);
  const reactive = Math.sqrt(Math.max(0, limitPu ** 2 - power.re ** 2)) - power.im;
  return new Complex(0, -Math.max(reactive, DEAD_BAND_PU * limitPu) / voltage.abs);
}
