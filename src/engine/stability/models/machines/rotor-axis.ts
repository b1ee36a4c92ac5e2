import type { Integrator } from '../../blocks/blocks';
import type { Diagram } from '../../blocks/diagram';

export interface AxisData {
  synchronous: number;
  transient: number;
  subtransient: number;
  leakage: number;
  transientS: number;
  subtransientS: number;
}

/** One axis of a rotor, with a main winding and a damper. Its current is Id, or on the q axis −Iq. */
export class RotorAxis {
  readonly main: Integrator;
  private readonly damper: Integrator;
  /** (X″ − Xl)/(X′ − Xl) */
  private readonly share: number;
  /** X′ − Xl */
  private readonly coupling: number;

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
    this.share = (subtransient - leakage) / this.coupling;
  }

  /** The subtransient flux. */
  get flux(): number {
    return this.share * this.main.output + (1 - this.share) * this.damper.output;
  }

  start(flux: number, current: number): void {
    this.main.start(flux + (this.data.transient - this.data.subtransient) * current);
    this.damper.start(this.main.output - this.coupling * current);
  }

  /** The main winding's current, but for saturation. */
  windingCurrent(current: number): number {
    const damperCurrent = ((1 - this.share) * this.damperDrive(current)) / this.coupling;
    return this.main.output + (this.data.synchronous - this.data.transient) * (current + damperCurrent);
  }

  /** `drive` is the main winding's voltage less its current. */
  run(drive: number, current: number): void {
    this.main.run(drive / this.data.transientS);
    this.damper.run(this.damperDrive(current) / this.data.subtransientS);
  }

  private damperDrive(current: number): number {
    return this.main.output - this.damper.output - this.coupling * current;
  }
}

export function directAxis(diagram: Diagram, p: Record<'XD' | 'XD1' | 'XD2' | 'XL' | 'TDO1' | 'TDO2', number>) {
  const reactances = { synchronous: p.XD, transient: p.XD1, subtransient: p.XD2, leakage: p.XL };
  return new RotorAxis(diagram, { ...reactances, transientS: p.TDO1, subtransientS: p.TDO2 });
}
