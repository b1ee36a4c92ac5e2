import { Complex, RADIANS_PER_DEGREE } from '../../../linear/complex';
import { defineControl } from '../model';
import { VoltageError } from './voltage-error';

/** FEX: the share of its source's voltage that a rectifier passes, at a load of KC·Ifd/VE. */
function rectifierRegulation(load: number): number {
  if (load <= 0) return 1;
  if (load <= 0.433) return 1 - 0.577 * load;
  if (load < 0.75) return Math.sqrt(0.75 - load * load);
  return load < 1 ? 1.732 * (1 - load) : 0;
}

/** IEEE type ST3A: a rectifier fed from the terminal voltage and current, inside a field voltage loop. */
export const ESST3A = defineControl({
  // prettier-ignore
  parameters: [
    'TR', 'VIMAX', 'VIMIN', 'KM', 'TC', 'TB', 'KA', 'TA', 'VRMAX', 'VRMIN', 'KG',
    'KP', 'KI', 'VBMAX', 'KC', 'XL', 'VGMAX', 'THETAP', 'TM', 'VMMAX', 'VMMIN',
  ],
  build(p, diagram, { signals }) {
    const input = diagram.limits(p.VIMIN, p.VIMAX, 'VIMIN to VIMAX');
    const compensator = diagram.leadLag(p.TC, p.TB);
    const regulator = diagram.lag(p.KA, p.TA, diagram.limits(p.VRMIN, p.VRMAX, 'VRMIN to VRMAX'));
    const firing = diagram.lag(p.KM, p.TM, diagram.limits(p.VMMIN, p.VMMAX, 'VMMIN to VMMAX'));
    const feedback = () => Math.min(p.KG * signals.fieldVoltage, p.VGMAX);

    // VE = |KP·V + j·(KI + KP·XL)·I|
    const perVolt = Complex.polar(p.KP, p.THETAP * RADIANS_PER_DEGREE);
    const perAmpere = new Complex(-perVolt.im * p.XL, p.KI + perVolt.re * p.XL);
    const supply = () => {
      const source = perVolt.times(signals.terminal.complex).plus(perAmpere.times(signals.current)).abs;
      return source > 0 ? Math.min(source * rectifierRegulation((p.KC * signals.fieldCurrent) / source), p.VBMAX) : 0;
    };

    diagram.require(supply() > 0, 'a source (KP, KI, VBMAX) that can carry the field current');
    const startOrder = regulator.start(firing.start(signals.fieldVoltage / supply()) + feedback());
    const error = new VoltageError(diagram, signals, p.TR, input.start(compensator.start(startOrder)));
    return () => {
      signals.fieldVoltage = supply() * firing.output;
      firing.run(regulator.run(compensator.run(input.run(error.run()))) - feedback());
    };
  },
});
