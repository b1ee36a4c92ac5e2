// A length of line as a π section.
import { InputError } from '../errors';
import type { PerKilometre } from './constants';
import { blocks, identity, inverse, type Matrix, norm, plus, product, scaled, transposed } from './matrix';

/** The series impedance in Ω, and the admittance at each of the two ends in S. */
export interface PiSection {
  series: Matrix;
  shunt: Matrix;
}

const SERIES_TERMS = 9;

export function lumpedPi({ z, y }: PerKilometre, lengthKm: number): PiSection {
  return { series: scaled(z, lengthKm), shunt: scaled(y, lengthKm / 2) };
}

/** cosh x and (sinh x)/x of the matrix x², by their series for a small x and then by doubling: no modes are needed. */
function hyperbolic(square: Matrix): { cosh: Matrix; sinhc: Matrix } {
  const unit = identity(square.length);
  const doublings = Math.max(0, Math.ceil(Math.log2(norm(square)) / 2));
  const small = scaled(square, 4 ** -doublings);
  let [term, cosh, sinhc] = [unit, unit, unit];
  for (let n = 1; n <= SERIES_TERMS; n++) {
    term = scaled(product(term, small), 1 / (2 * n * (2 * n - 1)));
    cosh = plus(cosh, term);
    sinhc = plus(sinhc, scaled(term, 1 / (2 * n + 1)));
  }
  for (let k = 0; k < doublings; k++) {
    sinhc = product(sinhc, cosh);
    cosh = plus(scaled(product(cosh, cosh), 2), scaled(unit, -1));
  }
  return { cosh, sinhc };
}

/** Zc·sinh γl in series, and tanh(γl/2)/Zc at each end. */
export function exactPi(perKm: PerKilometre, lengthKm: number): PiSection {
  const { series, shunt } = lumpedPi(perKm, lengthKm);
  const half = hyperbolic(scaled(product(series, shunt), 1 / 2));
  const sech = inverse(half.cosh);
  if (!sech)
    throw new InputError('the line has no exact π at this frequency: it is lossless and resonant, or too long');
  return {
    series: product(product(half.sinhc, half.cosh), series),
    shunt: product(shunt, product(half.sinhc, sech)),
  };
}

/** The currents into the wires at one end and then at the other, from their voltages. */
export function piAdmittance({ series, shunt }: PiSection): Matrix {
  const through = inverse(series);
  if (!through) throw new InputError("the line's series impedance matrix is singular");
  const [own, across] = [plus(through, shunt), scaled(through, -1)];
  return blocks(own, across, across, own);
}

/** The admittance matrix of two sections end to end, with their joint eliminated. */
export function inCascade(first: Matrix, second: Matrix): Matrix {
  const wires = first.length / 2;
  const block = (matrix: Matrix, row: number, column: number) =>
    matrix.slice(row * wires, (row + 1) * wires).map((values) => values.slice(column * wires, (column + 1) * wires));
  const joint = inverse(plus(block(first, 1, 1), block(second, 0, 0)));
  if (!joint) throw new InputError("the line's sections resonate with each other, without any loss");
  const none = scaled(joint, 0);
  const fromJoint = [...block(first, 0, 1), ...block(second, 1, 0)];
  const throughJoint = product(product(fromJoint, joint), transposed(fromJoint));
  return plus(blocks(block(first, 0, 0), none, none, block(second, 1, 1)), scaled(throughJoint, -1));
}
