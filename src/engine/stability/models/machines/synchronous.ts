import { Complex } from '../../../linear/complex';
import type { Integrator } from '../../blocks/blocks';
import type { Diagram } from '../../blocks/diagram';
import type { Shaft, Site } from '../model';
import type { Signals } from '../signals';

/** V + (R + jX)·I, at the start. */
export function voltageBehind({ signals, rPu }: Site, xPu: number): Complex {
  return signals.terminal.complex.plus(new Complex(rPu, xPu).times(signals.current));
}

/** What all synchronous machines share: a stator with a voltage behind Xd and Xq, and the swing equation. */
export class Synchronous {
  readonly shaft: Shaft;
  id = 0;
  iq = 0;
  /** The internal voltage at the start. */
  readonly startEd: number;
  readonly startEq: number;
  private readonly signals: Signals;
  private readonly angle: Integrator;
  private readonly slip: Integrator;
  private readonly r: number;
  private readonly acceleration: number;
  private readonly damping: number;

  /** `axis` is any phasor along the q axis at the start. An H of 0 is an infinite bus. */
  constructor(
    diagram: Diagram,
    private readonly site: Site,
    { H, D }: { H: number; D: number },
    private readonly xd: number,
    private readonly xq: number,
    axis: Complex,
  ) {
    diagram.require(H >= 0, 'an H of 0 or more');
    diagram.require(xd > 0 && xq > 0, 'reactances above 0');
    const { signals } = site;
    this.signals = signals;
    this.r = site.rPu;
    this.damping = D;
    this.acceleration = H === 0 ? 0 : site.radiansPerS / (2 * H);
    this.angle = diagram.integrator();
    this.slip = diagram.integrator();
    this.shaft = { angle: this.angle.index, slip: this.slip.index, inertiaS: H || Infinity };
    this.angle.start(site.terminalAngle + axis.over(signals.terminal.complex).arg);

    // A phasor is (q − jd)·e^(jδ).
    const toRotor = Complex.polar(1, -this.angle.output);
    const [voltage, current] = [signals.terminal.complex.times(toRotor), signals.current.times(toRotor)];
    this.startEd = -voltage.im - this.r * current.im - xq * current.re;
    this.startEq = voltage.re + this.r * current.re - xd * current.im;
    this.conduct(this.startEd, this.startEq);
    signals.mechanicalPower = signals.electricalPower;
  }

  /** Ed − Vd = R·Id − Xq·Iq, and Eq − Vq = Xd·Id + R·Iq. */
  conduct(ed: number, eq: number): void {
    const { signals, r, xd, xq } = this;
    const { re, im } = signals.terminal;
    signals.turnTo(this.angle.output);
    const { cos, sin } = signals;
    const dropD = ed - (re * sin - im * cos);
    const dropQ = eq - (re * cos + im * sin);
    const scale = 1 / (r * r + xd * xq);
    const id = (r * dropD + xq * dropQ) * scale;
    const iq = (r * dropQ - xd * dropD) * scale;
    this.id = id;
    this.iq = iq;
    signals.currentRe = iq * cos + id * sin;
    signals.currentIm = iq * sin - id * cos;
    signals.electricalPower = ed * id + eq * iq + (xq - xd) * id * iq;
    signals.slip = this.slip.output / this.site.radiansPerS;
  }

  /** 2H·dω/dt = Tm − Te − D·(ω − 1) */
  swing(): void {
    const { mechanicalPower, electricalPower, slip } = this.signals;
    const torque = this.site.isTorqueDriven ? mechanicalPower : mechanicalPower / (1 + slip);
    this.angle.run(this.slip.run(this.acceleration * (torque - electricalPower - this.damping * slip)));
  }
}
