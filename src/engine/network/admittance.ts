import { Complex, RADIANS_PER_DEGREE } from '../linear/complex';
import type { Branch } from './network';
import { type Grid, OFF, isJumper } from './topology';

/** A transformer with no impedance cannot be merged away, so it gets this reactance. */
const LEAST_REACTANCE_PU = 1e-6;

/** The currents into a branch: If = ff·Vf + ft·Vt, and It = tf·Vf + tt·Vt. */
export interface TwoPort {
  ff: Complex;
  ft: Complex;
  tf: Complex;
  tt: Complex;
}

function correctionFactor(branch: Branch): Complex {
  const table = branch.transformer?.impedanceCorrection;
  if (!table) return Complex.ONE;
  const at = branch[table.by];
  const { points } = table;
  const factor = (k: number) => new Complex(points[k].factor, points[k].imaginary ?? 0);
  const above = points.findIndex((point) => point.at > at);
  if (above <= 0) return factor(above === 0 ? 0 : points.length - 1);
  const share = (at - points[above - 1].at) / (points[above].at - points[above - 1].at);
  return factor(above - 1)
    .scaled(1 - share)
    .plus(factor(above).scaled(share));
}

/** With its correction for the present tap. Never zero. */
export function seriesImpedance(branch: Branch): Complex {
  const impedance = new Complex(branch.rPu, branch.xPu).times(correctionFactor(branch));
  return impedance.absSquared === 0 ? new Complex(0, LEAST_REACTANCE_PU) : impedance;
}

const endShunt = (shunt: Branch['fromShunt']) => (shunt ? new Complex(shunt.gPu, shunt.bPu) : Complex.ZERO);

/**
 * With y the series admittance and t = ratio∠shift: ff = (y + jb/2)/|t|², ft = -y/conj(t), tf = -y/t, tt = y + jb/2.
 * An open end is eliminated, which leaves a shunt at the other. A jumper has only its shunts.
 */
export function twoPort(branch: Branch, isFromLive = true, isToLive = true): TwoPort {
  const { ZERO } = Complex;
  const series = isJumper(branch) ? ZERO : seriesImpedance(branch).inverse();
  const tap = Complex.polar(-1 / branch.ratio, branch.shiftDeg * RADIANS_PER_DEGREE);
  const own = new Complex(series.re, series.im + branch.bPu / 2);
  const ff = own.scaled(1 / branch.ratio ** 2).plus(endShunt(branch.fromShunt));
  const tt = own.plus(endShunt(branch.toShunt));
  const [ft, tf] = [series.times(tap), series.times(tap.conjugate())];
  if (isFromLive && isToLive) return { ff, ft, tf, tt };

  const seenPast = (near: Complex, open: Complex) =>
    isJumper(branch) || open.absSquared === 0 ? near.plus(open) : near.minus(ft.times(tf).over(open));
  return { ff: isFromLive ? seenPast(ff, tt) : ZERO, ft: ZERO, tf: ZERO, tt: isToLive ? seenPast(tt, ff) : ZERO };
}

/** A branch of the grid as its breakers stand; `branch` may give it another tap. */
export function branchTwoPort(grid: Grid, index: number, branch = grid.network.branches[index]): TwoPort {
  return twoPort(branch, grid.branchFrom[index] !== OFF, grid.branchTo[index] !== OFF);
}

/**
 * The bus admittance matrix, as (re, im) pairs. `links` holds Y(earlier, later) and then Y(later, earlier) for each
 * link, so the ends of `new Linknet(size, links.earlier, links.later)` index it.
 */
export interface Ybus {
  diagonal: Float64Array;
  links: Float64Array;
}

/** Adds a branch's two-port to the matrix, or with a `sign` of -1 takes it out. */
export function stampBranch(grid: Grid, ybus: Ybus, index: number, { ff, ft, tf, tt }: TwoPort, sign = 1): void {
  const [from, to, link] = [grid.branchFrom[index], grid.branchTo[index], grid.links.ofBranch[index]];
  if (from !== OFF) ff.scaled(sign).addTo(ybus.diagonal, from);
  if (to !== OFF) tt.scaled(sign).addTo(ybus.diagonal, to);
  if (link !== OFF) {
    ft.scaled(sign).addTo(ybus.links, 2 * link + (from < to ? 0 : 1));
    tf.scaled(sign).addTo(ybus.links, 2 * link + (from < to ? 1 : 0));
  } else if (from !== OFF && from === to) {
    ft.plus(tf).scaled(sign).addTo(ybus.diagonal, from);
  }
}

export function emptyYbus({ size, links }: Grid): Ybus {
  return { diagonal: new Float64Array(2 * size), links: new Float64Array(4 * links.edge.length) };
}

/** Branches and shunts; no loads and no machines. */
export function buildYbus(grid: Grid): Ybus {
  const { branches, shunts, baseMva } = grid.network;
  const ybus = emptyYbus(grid);
  for (let k = 0; k < branches.length; k++) stampBranch(grid, ybus, k, branchTwoPort(grid, k));
  shunts.forEach(({ gMw, bMvar }, k) => {
    if (grid.shuntBus[k] !== OFF) new Complex(gMw / baseMva, bMvar / baseMva).addTo(ybus.diagonal, grid.shuntBus[k]);
  });
  return ybus;
}

/** The powers into a two-port's ends, S = V·conj(I). */
export function portPowers({ ff, ft, tf, tt }: TwoPort, from: Complex, to: Complex): [from: Complex, to: Complex] {
  return [
    from.times(ff.times(from).plus(ft.times(to)).conjugate()),
    to.times(tf.times(from).plus(tt.times(to)).conjugate()),
  ];
}
