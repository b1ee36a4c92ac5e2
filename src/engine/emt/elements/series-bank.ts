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

/** A branch's record, as the kernels read it: its length, and the places of its fields. */
const [RECORD, AMPS, HISTORY, NODES] = [7, 1, 4, 6];

const admittanceOf = ({ ohms, henries, elastance }: Series, omega: number) =>
  new Complex(ohms, omega * henries - elastance / omega).inverse();

const offsetsOf = (port: Port) =>
  port.length === 1 && port[0].weight === 1 ? [8 * port[0].from, 8 * port[0].to] : [-1, -1];

export class SeriesBank implements Bank {
  private readonly branches: Branch[] = [];
  /** Those that have a state. */
  private readonly storing: Branch[] = [];
  private ports!: PackedPorts;
  private records!: Float64Array;
  /** What the branches will add to b. */
  private injections!: Float64Array;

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
    const records = (this.records = this.ports.arena.f64(RECORD * storing.length));
    const words = new Int32Array(records.buffer, records.byteOffset, 2 * records.length);
    this.injections = this.ports.arena.f64(this.ports.span);
    storing.forEach((branch, k) => {
      const [siemens, ...ohms] = this.companionOf(branch);
      records.set([siemens, 0, ...ohms], RECORD * k);
      words.set(offsetsOf(branch.port), 2 * (RECORD * k + NODES));
    });
  }

  links(): Link[] {
    return this.branches.flatMap(({ port }) => linksOf(port));
  }

  stamp(matrix: Stamps): void {
    for (const branch of this.branches) stampPorts(matrix, branch.port, branch.port, this.companionOf(branch)[0]);
  }

  inject(b: Float64Array, { isHalf }: Step): void {
    const { ports, injections } = this;
    if (isHalf) this.formHistory(true);
    ports.arena.kernels.addInjections(ports.span, injections.byteOffset, ports.load(b));
    ports.store(b);
  }

  update(x: Float64Array): void {
    const { ports, records, storing } = this;
    const b = this.injections.fill(0).byteOffset;
    ports.arena.kernels.seriesAdvance(storing.length, records.byteOffset, ports.counts, ports.terms, ports.load(x), b);
  }

  stampPhasors(system: PhasorStamps): void {
    for (const branch of this.branches)
      stampPortPhasors(system, branch.port, branch.port, admittanceOf(branch, system.omega));
  }

  start(phasors: Phasors): void {
    const { omega } = phasors;
    this.storing.forEach((branch, k) => {
      const current = portPhasor(phasors, branch.port).times(admittanceOf(branch, omega));
      const [, inductiveOhms, capacitiveOhms] = this.companionOf(branch);
      const inductor = omega * branch.henries * current.im - inductiveOhms * current.re;
      const capacitor = (branch.elastance / omega) * current.im + capacitiveOhms * current.re;
      this.records[RECORD * k + AMPS] = current.re;
      this.records.set([inductor, capacitor], RECORD * k + HISTORY);
    });
    this.formHistory(false);
  }

  private formHistory(isHalf: boolean): void {
    const { ports, records, storing } = this;
    const b = this.injections.fill(0).byteOffset;
    ports.arena.kernels.seriesHistory(storing.length, records.byteOffset, ports.counts, ports.terms, b, Number(isHalf));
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
