import type { BlockLu } from '../../linear/block-lu';
import { Complex } from '../../linear/complex';
import type { Zip } from '../../network/control-data';
import { busDemand, loadAt } from '../../network/demand';
import { indexById } from '../../network/elements';
import type { Load } from '../../network/network';
import type { Grid } from '../../network/topology';
import type { LoadModel } from '../options';

/** Below this no load can keep its power or its current, and each is an impedance. */
const KNEE_PU = 0.7;

const SHARES: Record<Exclude<LoadModel, Zip | 'model'>, Zip> = {
  impedance: { pCurrent: 0, pImpedance: 1, qCurrent: 0, qImpedance: 1 },
  current: { pCurrent: 1, pImpedance: 0, qCurrent: 1, qImpedance: 0 },
  power: { pCurrent: 0, pImpedance: 0, qCurrent: 0, qImpedance: 0 },
};

/** A load that draws what it did at `vmPu`, and has these shares there. */
function reshaped(load: Load, vmPu: number, shares: Zip): Load {
  const drawn = loadAt(load, vmPu);
  const atOnePu = (current: number, impedance: number) => {
    const whole = 1 - current - impedance + current / vmPu + impedance / vmPu ** 2;
    return { whole, current: current / vmPu / whole, impedance: impedance / vmPu ** 2 / whole };
  };
  const [p, q] = [atOnePu(shares.pCurrent, shares.pImpedance), atOnePu(shares.qCurrent, shares.qImpedance)];
  const zip = { pCurrent: p.current, pImpedance: p.impedance, qCurrent: q.current, qImpedance: q.impedance };
  return { ...load, pMw: drawn.re * p.whole, qMvar: drawn.im * q.whole, zip };
}

/** The part of a bus's load that is no impedance. It draws I = y(|V|)·V, with y = power/|V|² + current/|V|. */
class FirmLoad {
  /** ∂I/∂V as the matrix holds it, by columns. */
  private readonly held = new Float64Array(4);

  constructor(
    private readonly bus: number,
    private readonly power: Complex,
    private readonly current: Complex,
    private readonly knee: number,
  ) {}

  /** The secant, y alone, converges more slowly than the tangent but from anywhere. */
  stamp(lu: BlockLu, voltages: Float64Array, isSecant: boolean): void {
    const voltage = Complex.at(voltages, this.bus);
    const vm = Math.max(voltage.abs, this.knee);
    const y = this.power.scaled(1 / vm ** 2).plus(this.current.scaled(1 / vm));
    const slope = this.power.scaled(-2 / vm ** 4).minus(this.current.scaled(1 / vm ** 3));
    const radial = isSecant || vm === this.knee ? Complex.ZERO : slope.times(voltage);
    const { re, im } = voltage;
    this.held.set([y.re + radial.re * re, y.im + radial.im * re, radial.re * im - y.im, y.re + radial.im * im]);
    for (let k = 0; k < 4; k++) lu.values[4 * this.bus + k] += this.held[k];
  }

  /** Adds what the matrix takes for it, less what it truly draws. */
  inject(voltages: Float64Array, currents: Float64Array): void {
    const { held, power, current, bus } = this;
    const re = voltages[2 * bus];
    const im = voltages[2 * bus + 1];
    const inverse = 1 / Math.max(Math.sqrt(re * re + im * im), this.knee);
    const g = (power.re * inverse + current.re) * inverse;
    const b = (power.im * inverse + current.im) * inverse;
    currents[2 * bus] += (held[0] - g) * re + (held[2] + b) * im;
    currents[2 * bus + 1] += (held[1] - b) * re + (held[3] - g) * im;
  }
}

/** The loads of a grid, shaped about the voltages stored in its network. DC lines are impedances. */
export class Loads {
  /** The impedance parts, as (G, B) pairs. */
  readonly admittances: Float64Array;
  readonly firm: FirmLoad[] = [];

  constructor(grid: Grid, model: LoadModel) {
    const { network } = grid;
    const busIndex = indexById(network.buses);
    const storedVm = (bus: number) => network.buses[bus].vmPu || 1;
    const loads = network.loads.map((load) => {
      if (model === 'model' && load.zip) return load;
      const shares = typeof model === 'object' ? model : SHARES[model === 'model' ? 'impedance' : model];
      return reshaped(load, storedVm(busIndex.get(load.bus) ?? 0), shares);
    });
    const demand = busDemand({ ...grid, network: { ...network, loads, dcLines: [] } });
    const links = busDemand({ ...grid, network: { ...network, loads: [] } });

    this.admittances = new Float64Array(2 * grid.size);
    for (let bus = 0; bus < grid.size; bus++) {
      const vm = storedVm(grid.modelBus[bus]);
      const linked = Complex.at(links.power, bus).scaled(1 / vm ** 2);
      Complex.at(demand.impedance, bus).plus(linked).conjugate().storeAt(this.admittances, bus);
      const [power, current] = [Complex.at(demand.power, bus), Complex.at(demand.current, bus)];
      if (power.abs + current.abs < 1e-12) continue;
      this.firm.push(new FirmLoad(bus, power.conjugate(), current.conjugate(), Math.min(KNEE_PU, vm)));
    }
  }
}
