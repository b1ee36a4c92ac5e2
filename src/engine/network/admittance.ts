import { Complex, RADIANS_PER_DEGREE } from '../linear/complex';
import type { Branch } from './network';
import { type Grid, OFF, isJumper } from './topology';

/** A transformer with no impedance cannot be merged away, so it gets this reactance. */
const LEAST_REACTANCE_PU = 1e-6;
const NO_SHUNT = { gPu: 0, bPu: 0 };

/** The currents into a branch: If = ff·Vf + ft·Vt, and It = tf·Vf + tt·Vt. */
export interface TwoPort {
  ff: Complex;
  ft: Complex;
  tf: Complex;
  tt: Complex;
}

function correctionFactor(points: { at: number; factor: number; imaginary?: number }[], at: number): Complex {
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
  const stored = new Complex(branch.rPu, branch.xPu);
  const table = branch.transformer?.impedanceCorrection;
  const impedance = table ? stored.times(correctionFactor(table.points, branch[table.by])) : stored;
  return impedance.absSquared === 0 ? new Complex(0, LEAST_REACTANCE_PU) : impedance;
}

/** With y = g + jb in series and t = ratio∠shift: ff = (y + jB/2)/|t|², ft = -y/conj(t), tf = -y/t, tt = y + jB/2. */
function closedTwoPort(branch: Branch): TwoPort {
  const { bPu, ratio, shiftDeg, fromShunt = NO_SHUNT, toShunt = NO_SHUNT } = branch;
  const { re: r, im: x } = seriesImpedance(branch);
  const scale = isJumper(branch) ? 0 : 1 / (r * r + x * x);
  const g = r * scale;
  const b = -x * scale;
  const cos = -Math.cos(shiftDeg * RADIANS_PER_DEGREE) / ratio;
  const sin = -Math.sin(shiftDeg * RADIANS_PER_DEGREE) / ratio;
  return {
    ff: new Complex(g / ratio ** 2 + fromShunt.gPu, (b + bPu / 2) / ratio ** 2 + fromShunt.bPu),
    ft: new Complex(g * cos - b * sin, b * cos + g * sin),
    tf: new Complex(g * cos + b * sin, b * cos - g * sin),
    tt: new Complex(g + toShunt.gPu, b + bPu / 2 + toShunt.bPu),
  };
}

/** An open end is eliminated, which leaves a shunt at the other. A jumper has only its shunts. */
export function twoPort(branch: Branch, isFromLive = true, isToLive = true): TwoPort {
  const closed = closedTwoPort(branch);
  if (isFromLive && isToLive) return closed;

  const { ZERO } = Complex;
  const { ff, ft, tf, tt } = closed;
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
  const from = grid.branchFrom[index];
  const to = grid.branchTo[index];
  const link = grid.links.ofBranch[index];
  if (from !== OFF) ff.addTo(ybus.diagonal, from, sign);
  if (to !== OFF) tt.addTo(ybus.diagonal, to, sign);
  if (link !== OFF) {
    ft.addTo(ybus.links, 2 * link + (from < to ? 0 : 1), sign);
    tf.addTo(ybus.links, 2 * link + (from < to ? 1 : 0), sign);
  } else if (from !== OFF && from === to) {
    ft.plus(tf).addTo(ybus.diagonal, from, sign);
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

/** S = near·conj(own·near + mutual·far), times `scale`. */
function endPower(own: Complex, near: Complex, mutual: Complex, far: Complex, scale: number): Complex {
  const re = scale * (own.re * near.re - own.im * near.im + mutual.re * far.re - mutual.im * far.im);
  const im = scale * (own.re * near.im + own.im * near.re + mutual.re * far.im + mutual.im * far.re);
  return new Complex(near.re * re + near.im * im, near.im * re - near.re * im);
}

/** The powers into a two-port's ends: in per unit, or in MVA if the base is given. */
export function portPowers(
  { ff, ft, tf, tt }: TwoPort,
  from: Complex,
  to: Complex,
  baseMva = 1,
): [from: Complex, to: Complex] {
  return [endPower(ff, from, ft, to, baseMva), endPower(tt, to, tf, from, baseMva)];
}
