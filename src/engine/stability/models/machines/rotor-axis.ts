import type { Integrator } from '../../blocks/blocks';
import type { Diagram } from '../../blocks/diagram';

interface AxisData {
  synchronous: number;
  transient: number;
  subtransient: number;
  leakage: number;
  transientS: number;
  subtransientS: number;
}

/** One axis of a rotor, with a main winding and a damper. Its stator current is Id, or on the q axis −Iq. */
export class RotorAxis {
  /** E′, and the subtransient flux, as of `link`. */
  transient = 0;
  flux = 0;
  /** The main winding's current, as of `load`. */
  current = 0;
  private damperDrive = 0;
  private readonly main: Integrator;
  private readonly damper: Integrator;
  /** X′ − Xl */
  private readonly coupling: number;
  /** (X′ − X″)/(X′ − Xl): the damper's share in the flux. */
  private readonly share: number;

  constructor(
    diagram: Diagram,
    private readonly data: AxisData,
  ) {
    const { synchronous, transient, subtransient, leakage } = data;
    const isOrdered = synchronous >= transient && transient >= subtransient && transient > leakage;
    diagram.require(isOrdered, 'reactances that fall from synchronous through transient to subtransient and leakage');
    diagram.require(data.transientS > 0 && data.subtransientS > 0, 'open-circuit time constants above 0');
    this.main = diagram.integrator();
    this.damper = diagram.integrator();
    this.coupling = transient - leakage;
    this.share = (transient - subtransient) / this.coupling;
  }

  start(flux: number, statorCurrent: number): void {
    this.main.start(flux + this.share * this.coupling * statorCurrent);
    this.damper.start(this.main.output - this.coupling * statorCurrent);
  }

  /** The fluxes, from the states. */
  link(): void {
    this.transient = this.main.output;
    this.flux = this.transient + this.share * (this.damper.output - this.transient);
  }

  /** The windings' currents, from the stator's and from what saturation adds to the main winding's. */
  load(statorCurrent: number, saturation: number): void {
    const { transient, coupling, data } = this;
    this.damperDrive = transient - this.damper.output - coupling * statorCurrent;
    const reaction = statorCurrent + (this.share * this.damperDrive) / coupling;
    this.current = transient + (data.synchronous - data.transient) * reaction + saturation;
  }

  /** `voltage` is that across the main winding. */
  run(voltage: number): void {
    this.main.run((voltage - this.current) / this.data.transientS);
    this.damper.run(this.damperDrive / this.data.subtransientS);
  }
}

export function directAxis(diagram: Diagram, p: Record<'XD' | 'XD1' | 'XD2' | 'XL' | 'TDO1' | 'TDO2', number>) {
  const reactances = { synchronous: p.XD, transient: p.XD1, subtransient: p.XD2, leakage: p.XL };
  return new RotorAxis(diagram, { ...reactances, transientS: p.TDO1, subtransientS: p.TDO2 });
}
