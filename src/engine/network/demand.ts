import { Complex } from '../linear/complex';
import type { Load } from './network';
import { type Grid, OFF } from './topology';

/** A load's MW + j·Mvar at 1 pu, split into the parts that go with 1, V and V². */
export function zipParts({ pMw, qMvar, zip }: Load): [power: Complex, current: Complex, impedance: Complex] {
  const whole = new Complex(pMw, qMvar);
  if (!zip) return [whole, Complex.ZERO, Complex.ZERO];
  const current = new Complex(pMw * zip.pCurrent, qMvar * zip.qCurrent);
  const impedance = new Complex(pMw * zip.pImpedance, qMvar * zip.qImpedance);
  return [whole.minus(current).minus(impedance), current, impedance];
}

/** The MW + j·Mvar that a load draws at a voltage. */
export function loadAt(load: Load, vmPu: number): Complex {
  if (!load.zip) return new Complex(load.pMw, load.qMvar);
  const [power, current, impedance] = zipParts(load);
  return power.plus(current.scaled(vmPu)).plus(impedance.scaled(vmPu * vmPu));
}

/** What loads and DC lines draw at each electrical bus, as (P, Q) pairs in pu: power + current·V + impedance·V². */
export interface Demand {
  power: Float64Array;
  current: Float64Array;
  impedance: Float64Array;
}

export function busDemand(grid: Grid): Demand {
  const { loads, dcLines, baseMva } = grid.network;
  const parts = [0, 1, 2].map(() => new Float64Array(2 * grid.size));
  const draw = (part: number, bus: number, mva: Complex) => {
    if (bus !== OFF) mva.addTo(parts[part], bus, 1 / baseMva);
  };
  loads.forEach((load, k) => zipParts(load).forEach((mva, part) => draw(part, grid.loadBus[k], mva)));
  dcLines.forEach((line, k) => {
    draw(0, grid.dcLineFrom[k], new Complex(line.pFromMw, line.qFromMvar));
    draw(0, grid.dcLineTo[k], new Complex(line.pToMw, line.qToMvar));
  });
  return { power: parts[0], current: parts[1], impedance: parts[2] };
}
