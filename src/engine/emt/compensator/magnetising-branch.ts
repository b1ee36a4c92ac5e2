// A limb's iron: ψ = α·atan(β·(i + i0)) + γ·(i + i0), solved with the network by compensation.
import { z } from 'zod';

import { Complex } from '../../linear/complex';
import { positive } from '../../network/fields';
import type { Component, Link, NonlinearBranch, PhasorStamps, Phasors, Step } from '../component';
import { type Port, between, portPhasor, stampPortPhasors } from '../solver/ports';

const BISECTIONS = 80;

/** α, β and γ. */
export const saturationSchema = z.strictObject({ webers: positive, perAmp: positive, henries: positive });

export class MagnetisingBranch implements Component, NonlinearBranch {
  amps = 0;
  webers: number;
  readonly from: number;
  readonly to: number;
  private readonly port: Port;
  private volts = 0;
  /** The flux that the step would end at with no voltage. */
  private coasted = 0;

  constructor(
    readonly id: string,
    ends: Link,
    private readonly saturation: z.infer<typeof saturationSchema>,
    private readonly offsetAmps: number,
    private readonly stepS: number,
  ) {
    [this.from, this.to] = ends;
    this.port = between(...ends);
    this.webers = this.fluxAt(0);
  }

  links(): Link[] {
    return [];
  }

  voltsAt(amps: number): number {
    return (2 * (this.fluxAt(amps) - this.coasted)) / this.stepS;
  }

  ohmsAt(amps: number): number {
    return (2 * this.henriesAt(amps)) / this.stepS;
  }

  inject(_b: Float64Array, { isHalf }: Step): void {
    this.coasted = isHalf ? this.webers : this.webers + (this.stepS * this.volts) / 2;
  }

  update(): void {
    this.volts = this.voltsAt(this.amps);
    this.webers = this.fluxAt(this.amps);
  }

  /** The steady state is that of unsaturated iron. */
  stampPhasors(system: PhasorStamps): void {
    const reactance = system.omega * this.henriesAt(-this.offsetAmps);
    stampPortPhasors(system, this.port, this.port, new Complex(0, -1 / reactance));
  }

  start(phasors: Phasors): void {
    const { re, im } = portPhasor(phasors, this.port);
    this.volts = re;
    this.webers += im / phasors.omega;
    this.amps = this.ampsAt(this.webers);
  }

  private fluxAt(amps: number): number {
    const { webers, perAmp, henries } = this.saturation;
    const total = amps + this.offsetAmps;
    return webers * Math.atan(perAmp * total) + henries * total;
  }

  private henriesAt(amps: number): number {
    const { webers, perAmp, henries } = this.saturation;
    return (webers * perAmp) / (1 + (perAmp * (amps + this.offsetAmps)) ** 2) + henries;
  }

  private ampsAt(flux: number): number {
    let [amps, reach] = [-this.offsetAmps, Math.abs(flux) / this.saturation.henries];
    for (let k = 0; k < BISECTIONS; k++, reach /= 2) amps += Math.sign(flux - this.fluxAt(amps)) * reach;
    return amps;
  }
}
