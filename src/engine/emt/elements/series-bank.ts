// Every series R-L-C branch of a circuit, as a companion: i = G·v + I, with 1/G = R + 2L/dt + dt/2C.
import { Complex } from '../../linear/complex';
import type { Bank, Reading } from '../assembly';
import type { Link, PhasorStamps, Phasors, Stamps, Step } from '../component';
import { type Port, PortSet, linksOf, portPhasor, stampPortPhasors, stampPorts } from '../solver/ports';

export interface Series {
  ohms: number;
  henries: number;
  /** 1/C, so 0 where there is no capacitor. */
  elastance: number;
}

const admittanceOf = ({ ohms, henries, elastance }: Series, omega: number) =>
  new Complex(ohms, omega * henries - elastance / omega).inverse();

const NONE = new Float64Array(0);

export class SeriesBank implements Bank {
  private readonly branches: (Series & { port: Port })[] = [];
  private ports = new PortSet([]);
  private siemens = NONE;
  /** 2L/dt and dt/2C */
  private inductiveOhms = NONE;
  private capacitiveOhms = NONE;
  private volts = NONE;
  private amps = NONE;
  private inductorVolts = NONE;
  private capacitorVolts = NONE;
  private history = NONE;

  constructor(private readonly stepS: number) {}

  /** Gives the reading of its current. */
  add(port: Port, series: Series): Reading {
    const index = this.branches.push({ ...series, port }) - 1;
    return () => this.amps[index];
  }

  seal(): void {
    const { branches, stepS } = this;
    const zeros = () => new Float64Array(branches.length);
    this.ports = new PortSet(branches.map(({ port }) => port));
    this.inductiveOhms = Float64Array.from(branches, ({ henries }) => (2 * henries) / stepS);
    this.capacitiveOhms = Float64Array.from(branches, ({ elastance }) => (elastance * stepS) / 2);
    this.siemens = Float64Array.from(
      branches,
      ({ ohms }, k) => 1 / (ohms + this.inductiveOhms[k] + this.capacitiveOhms[k]),
    );
    [this.volts, this.amps, this.history] = [zeros(), zeros(), zeros()];
    [this.inductorVolts, this.capacitorVolts] = [zeros(), zeros()];
  }

  links(): Link[] {
    return this.branches.flatMap(({ port }) => linksOf(port));
  }

  stamp(matrix: Stamps): void {
    this.branches.forEach(({ port }, k) => stampPorts(matrix, port, port, this.siemens[k]));
  }

  /** Backward Euler differs only in leaving out the old derivatives, so each element's voltage is split here. */
  inject(b: Float64Array, { isHalf }: Step): void {
    const { siemens, inductiveOhms, capacitiveOhms, amps, inductorVolts, capacitorVolts, history } = this;
    const memory = isHalf ? 0 : 1;
    for (let k = 0; k < amps.length; k++) {
      inductorVolts[k] = -inductiveOhms[k] * amps[k] - memory * inductorVolts[k];
      capacitorVolts[k] += memory * capacitiveOhms[k] * amps[k];
      history[k] = -siemens[k] * (inductorVolts[k] + capacitorVolts[k]);
    }
    this.ports.draw(history, b);
  }

  update(x: Float64Array): void {
    const { siemens, inductiveOhms, capacitiveOhms, volts, amps, inductorVolts, capacitorVolts, history } = this;
    this.ports.measure(x, volts);
    for (let k = 0; k < amps.length; k++) {
      const current = (amps[k] = siemens[k] * volts[k] + history[k]);
      inductorVolts[k] += inductiveOhms[k] * current;
      capacitorVolts[k] += capacitiveOhms[k] * current;
    }
  }

  stampPhasors(system: PhasorStamps): void {
    for (const branch of this.branches)
      stampPortPhasors(system, branch.port, branch.port, admittanceOf(branch, system.omega));
  }

  start(phasors: Phasors): void {
    const { omega } = phasors;
    this.branches.forEach((branch, k) => {
      const current = portPhasor(phasors, branch.port).times(admittanceOf(branch, omega));
      this.amps[k] = current.re;
      this.inductorVolts[k] = -omega * branch.henries * current.im;
      this.capacitorVolts[k] = (branch.elastance / omega) * current.im;
    });
  }
}
