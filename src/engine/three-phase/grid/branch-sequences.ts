// A branch in each sequence at any order, as the admittances among its two ends and those of the lines beside it.
import type { CoupledGroup } from '../../fault/circuit/coupled-lines';
import { positiveImpedance, positivePi, zeroImpedance, zeroPi } from '../../fault/equipment/branches';
import type { Conditions } from '../../fault/equipment/equipment';
import { Complex } from '../../linear/complex';
import { exactPi, lumpedPi, piAdmittance } from '../../lines';
import { diagonal, type Matrix } from '../../lines/matrix';
import type { Branch } from '../../network/network';
import { atOrder, seriesAtOrder } from '../frequency';
import { distributed, equivalentPi, isDistributed, type Totals } from './long-line';
import { STRAY_PU } from './solved-grid';

const admittanceOf = (shunt: Branch['fromShunt']) => (shunt ? new Complex(shunt.gPu, shunt.bPu) : Complex.ZERO);

/** One sequence of a branch: ideal ratio, π section, and at each end whatever else leads to earth. */
export interface Path {
  /** None where no current passes. */
  section?: Totals;
  tap: Complex;
  ends(order: number): Complex[];
}

export function positivePath(conditions: Conditions, k: number): Path {
  const { bPu, fromShunt, toShunt } = conditions.network.branches[k];
  const { series, tap } = positivePi(conditions, k, positiveImpedance(conditions, k));
  const shunts = [fromShunt, toShunt].map(admittanceOf);
  return {
    section: series && { z: series, y: new Complex(0, bPu) },
    tap,
    ends: (order) => shunts.map((shunt) => atOrder(shunt, order)),
  };
}

export function zeroPath(conditions: Conditions, k: number): Path {
  const { series, tap, fromShunt, toShunt } = zeroPi(conditions, k, zeroImpedance(conditions, k));
  const { sequence } = conditions.network.branches[k];
  const isLine = !conditions.basis.windings[k];
  const charging = isLine ? toShunt.minus(admittanceOf(sequence?.zeroToShunt)) : Complex.ZERO;
  const shunts = [fromShunt, toShunt].map((shunt) => shunt.minus(charging));
  const stray = new Complex(series ? 0 : STRAY_PU, 0);
  return {
    section: series && { z: series, y: new Complex(0, 2 * charging.im) },
    tap,
    ends: (order) => shunts.map((shunt) => seriesAtOrder(shunt, order).plus(stray)),
  };
}

const totalsAt = ({ z, y }: Totals, order: number): Totals => ({ z: atOrder(z, order), y: atOrder(y, order) });

function sectionAt(section: Totals, order: number): Totals {
  if (order === 1 || !isDistributed(section)) return totalsAt(section, order);
  return equivalentPi(totalsAt(distributed(section), order));
}

/** [ff ft; tf tt]. The negative sequence is the positive one transposed, since its shift is reversed. */
export function twoPortAt(path: Path, order: number): Matrix {
  const [from, to] = path.ends(order);
  if (!path.section) return diagonal([from, to]);
  const { z, y } = sectionAt(path.section, order);
  const own = z.inverse().plus(y.scaled(1 / 2));
  const across = z.inverse().scaled(-1);
  return [
    [own.scaled(1 / path.tap.absSquared).plus(from), across.over(path.tap.conjugate())],
    [across.over(path.tap), own.plus(to)],
  ];
}

/** The zero sequence of lines that run together: among their `from` ends, and then their `to` ends. */
export function coupledAt({ sections, mutuals }: CoupledGroup, paths: Path[], order: number): Matrix {
  const given = paths.map(({ section = { z: Complex.ZERO, y: Complex.ZERO } }) => section);
  const lines = order === 1 ? given : given.map(distributed);
  const [z, y] = [
    diagonal(lines.map((line) => atOrder(line.z, order))),
    diagonal(lines.map((line) => atOrder(line.y, order))),
  ];
  for (const { first, second, impedance } of mutuals) {
    const [k, j] = [sections.indexOf(first), sections.indexOf(second)];
    const spread = Math.sqrt((lines[k].z.abs * lines[j].z.abs) / (given[k].z.abs * given[j].z.abs));
    z[k][j] = z[j][k] = z[k][j].plus(new Complex(impedance.re, impedance.im * order).scaled(spread));
  }
  const matrix = piAdmittance((order === 1 ? lumpedPi : exactPi)({ z, y }, 1));
  paths.forEach((path, k) =>
    path.ends(order).forEach((shunt, end) => {
      const place = k + end * paths.length;
      matrix[place][place] = matrix[place][place].plus(shunt);
    }),
  );
  return matrix;
}
