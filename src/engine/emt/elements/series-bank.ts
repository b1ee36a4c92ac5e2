// Every series R-L-C branch of a circuit, as a companion: i = G·v + I, with 1/G = R + 2L/dt + dt/2C.
import { Complex } from '../../linear/complex';
import type { Bank, Reading } from '../assembly';
import type { Link, PhasorStamps, Phasors, Stamps, Step } from '../component';
import { type Port, linksOf, portPhasor, stampPortPhasors, stampPorts } from '../solver/ports';
import { PackedPorts } from '../solver/terms';

export interface Series {
  ohms: number;
  henries: number;
  /** 1/C, so 0 where there is no capacitor. */
  elastance: number;
}

type Branch = Series & { port: Port };

/** A branch's record, as the kernels read it: its length, and the place of its current. */
const [RECORD, AMPS] = [7, 3];

const admittanceOf = ({ ohms, henries, elastance }: Series, omega: number) =>
  new Complex(ohms, omega * henries - elastance / omega).inverse();

export class SeriesBank implements Bank {
  private readonly branches: Branch[] = [];
  /** Those that have a state. */
  private readonly storing: Branch[] = [];
  private ports!: PackedPorts;
  private records!: Float64Array;

  constructor(private readonly stepS: number) {}

  /** Gives the reading of its current. */
  add(port: Port, series: Series): Reading {
    const branch = { ...series, port };
    this.branches.push(branch);
    if (series.henries === 0 && series.elastance === 0) {
      return (x) => port.reduce((volts, { from, to, weight }) => volts + weight * (x[from] - x[to]), 0) / series.ohms;
    }
    const index = this.storing.push(branch) - 1;
    return () => this.records[RECORD * index + AMPS];
  }

  seal(): void {
    const { storing } = this;
    this.ports = new PackedPorts(
      storing.map(({ port }) => port),
      8 * RECORD * storing.length,
    );
    this.records = this.ports.arena.f64(RECORD * storing.length);
    storing.forEach((branch, k) => this.records.set(this.companionOf(branch), RECORD * k));
  }

  links(): Link[] {
    return this.branches.flatMap(({ port }) => linksOf(port));
  }

  stamp(matrix: Stamps): void {
    for (const branch of this.branches) stampPorts(matrix, branch.port, branch.port, this.companionOf(branch)[0]);
  }

  inject(b: Float64Array, { isHalf }: Step): void {
    const { ports, records, storing } = this;
    ports.arena.kernels.seriesInject(
      storing.length,
      records.byteOffset,
      ports.counts,
      ports.terms,
      ports.load(b),
      isHalf ? 0 : 1,
    );
    ports.store(b);
  }

  update(x: Float64Array): void {
    const { ports, records, storing } = this;
    ports.arena.kernels.seriesUpdate(storing.length, records.byteOffset, ports.counts, ports.terms, ports.load(x));
  }

  stampPhasors(system: PhasorStamps): void {
    for (const branch of this.branches)
      stampPortPhasors(system, branch.port, branch.port, admittanceOf(branch, system.omega));
  }

  start(phasors: Phasors): void {
    const { omega } = phasors;
    this.storing.forEach((branch, k) => {
      const current = portPhasor(phasors, branch.port).times(admittanceOf(branch, omega));
      const [inductorVolts, capacitorVolts] = [
        -omega * branch.henries * current.im,
        (branch.elastance / omega) * current.im,
      ];
      this.records.set([current.re, inductorVolts, capacitorVolts], RECORD * k + AMPS);
    });
  }

  private companionOf({
    ohms,
    henries,
    elastance,
  }: Series): [siemens: number, inductiveOhms: number, capacitiveOhms: number] {
    const [inductive, capacitive] = [(2 * henries) / this.stepS, (elastance * this.stepS) / 2];
    return [1 / (ohms + inductive + capacitive), inductive, capacitive];
  }
}
