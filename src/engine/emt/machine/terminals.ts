// The stator as the network sees it: a Norton equivalent in the phases, with the zero sequence added.
import { Complex, RADIANS_PER_DEGREE } from '../../linear/complex';
import type { Link, PhasorStamps, Phasors, Stamps } from '../component';
import { realPhasorStamps } from '../elements/constraint';
import { type Port, between, stampPorts, termsOf } from '../solver/ports';
import { type AxisMatrix, Park } from './axes';
import type { Rule } from './rotor-axis';
import type { MachineData } from './schema';

const mean = (phases: number[]) => (phases[0] + phases[1] + phases[2]) / 3;

export class Terminals {
  /** In per unit, by phase; the currents flow out. */
  volts = [0, 0, 0];
  amps = [0, 0, 0];
  /** With the orthonormal transformation these are the line voltage, and √3 times the line current. */
  private readonly baseVolts: number;
  readonly baseAmps: number;
  private readonly ports: Port[];
  private conductances = [this.amps, this.amps, this.amps];
  private sources = this.amps;
  private steadyCurrents: number[] = [];

  constructor(
    private readonly data: MachineData,
    readonly links: Link[],
  ) {
    this.baseVolts = 1e3 * data.ratedKv;
    this.baseAmps = (1e6 * data.ratedMva) / this.baseVolts;
    this.ports = links.map((link) => between(...link));
  }

  /** At the start, on axes that lie along phase a. */
  get startingVolts(): Complex {
    return Complex.polar(this.data.voltagePu, -this.data.angleDeg * RADIANS_PER_DEGREE);
  }

  setAdmittance(park: Park, admittance: AxisMatrix, rule: Rule): void {
    const zero = 1 / this.zeroImpedance(rule) / 3;
    const columns = park.axes.map((axis) => park.toPhases(admittance.of(axis)));
    this.conductances = columns.map((_, row) => columns.map((column) => column[row] + zero));
  }

  /** The current into a short circuit. */
  setSource(park: Park, amps: Complex, rule: Rule): void {
    const { resistancePu, leakagePu, zeroPu = leakagePu } = this.data;
    const [zeroVolts, zeroAmps] = [mean(this.volts), mean(this.amps)];
    const history = rule.gain * zeroPu * zeroAmps - rule.memory * (resistancePu * zeroAmps + zeroVolts);
    this.sources = park.toPhases(amps).map((phase) => phase + history / this.zeroImpedance(rule));
  }

  stamp(matrix: Stamps): void {
    const { ports, conductances } = this;
    const baseSiemens = this.baseAmps / this.baseVolts;
    ports.forEach((effect, row) => {
      ports.forEach((cause, column) => stampPorts(matrix, effect, cause, baseSiemens * conductances[row][column]));
    });
  }

  inject(b: Float64Array): void {
    this.links.forEach(([node, neutral], k) => {
      b[node] += this.baseAmps * this.sources[k];
      b[neutral] -= this.baseAmps * this.sources[k];
    });
  }

  measure(x: Float64Array): void {
    const volts = this.links.map(([node, neutral]) => (x[node] - x[neutral]) / this.baseVolts);
    this.volts = volts;
    this.amps = this.conductances.map(([a, b, c], k) => this.sources[k] - a * volts[0] - b * volts[1] - c * volts[2]);
  }

  /** In the steady state the machine holds its terminals at a balanced voltage. */
  stampPhasors(system: PhasorStamps): void {
    const stamps = realPhasorStamps(system);
    const phasor = this.startingVolts.conjugate().scaled(this.baseVolts);
    this.steadyCurrents = new Park(0).axes.map((axis, k) => {
      const current = system.unknown();
      for (const [node, sign] of termsOf(this.ports[k])) {
        stamps.add(node, current, -sign);
        stamps.add(current, node, sign);
      }
      system.inject(current, phasor.times(axis));
      return current;
    });
  }

  /** The positive-sequence current of the steady state, on axes that lie along phase a. */
  start(phasors: Phasors): Complex {
    const currents = this.steadyCurrents.map((current) => phasors.at(current).scaled(1 / this.baseAmps));
    this.amps = currents.map(({ re }) => re);
    const { axes } = new Park(0);
    return currents.reduce((sum, amps, k) => sum.plus(amps.conjugate().times(axes[k]).scaled(0.5)), Complex.ZERO);
  }

  private zeroImpedance({ gain }: Rule): number {
    const { resistancePu, leakagePu, zeroPu = leakagePu } = this.data;
    return resistancePu + gain * zeroPu;
  }
}
