// Humpage's forward response, a basic lag times a low-frequency notch, with real corners:
//   F(s) = exp(−sτ)·(1 + s/z₁)(1 + s/z₂) / ((1 + s/p₁)(1 + s/p₂)(1 + s/p₃)(1 + s/p₄)),   z₁ > p₁, z₂ > p₂.
// So F(0) = 1 and |F| ≤ 1, whatever the corners, which come from Levenberg and Marquardt's least squares.
import { Complex } from '../../linear/complex';
import { LeastSquares } from '../algebra/least-squares';
import { dot } from '../algebra/matrix';
import { type Fit, type Samples, columnOf, errorPctOf } from './rational';

const ITERATIONS = 60;
const PERTURBATION = 1e-6;
/** The least ratio of neighbouring poles, which keeps the partial fractions apart. */
const SPACING = 1.2;

/** Makes the residuals small in the sum of their squares. */
function minimise(start: number[], residualsOf: (unknowns: number[]) => Float64Array): number[] {
  let [unknowns, residuals, damping] = [start, residualsOf(start), 1];
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const slopes = unknowns.map((value, k) =>
      residualsOf(unknowns.with(k, value + PERTURBATION)).map((moved, row) => (residuals[row] - moved) / PERTURBATION),
    );
    const changes = new LeastSquares(slopes, damping).solve(residuals);
    const next = unknowns.map((value, k) => value + Math.max(-1, Math.min(1, changes[k])));
    const nextResiduals = residualsOf(next);
    const isBetter = dot(nextResiduals, nextResiduals) < dot(residuals, residuals);
    if (isBetter) [unknowns, residuals] = [next, nextResiduals];
    damping *= isBetter ? 0.5 : 3;
  }
  return unknowns;
}

/** Every value of the unknowns gives an allowed response. The last is a delay, as an angle at the top of the band. */
function cornersOf(unknowns: number[], top: number) {
  const growths = unknowns.map((unknown) => Math.exp(Math.min(unknown, 10)));
  const poles = [top * growths[0]];
  for (const growth of growths.slice(1, 4)) poles.push(poles[poles.length - 1] * (SPACING + growth));
  return { poles, zeros: [poles[0] * (1 + growths[4]), poles[1] * (1 + growths[5])], delayS: unknowns[6] / top };
}

function responseAt({ poles, zeros, delayS }: ReturnType<typeof cornersOf>, omega: number): Complex {
  const factors = (corners: number[]) =>
    corners.reduce((total, corner) => total.times(new Complex(1, omega / corner)), Complex.ONE);
  return Complex.polar(1, -omega * delayS)
    .times(factors(zeros))
    .over(factors(poles));
}

/** The fit of one response, and the further delay that goes with it. */
export function fitLags(samples: Samples): Fit & { delayS: number } {
  const {
    omegas,
    weights,
    responses: [response],
  } = samples;
  const losslessPct = errorPctOf(() => [Complex.ONE], samples);
  if (losslessPct < 1e-6) return { poles: [], coefficients: [[1]], delayS: 0, errorPct: losslessPct };

  const top = omegas[omegas.length - 1];
  const lossAt = (k: number) => Math.log(Math.max(1e-9, 1 - response[k].abs));
  const start = [
    Math.log(omegas[0] / top),
    Math.log(top / omegas[0]) / 2,
    3,
    1,
    lossAt(0),
    lossAt(omegas.length >> 1),
    0,
  ];
  const unknowns = minimise(start, (trial) => {
    const corners = cornersOf(trial, top);
    return columnOf(weights, (k) => responseAt(corners, omegas[k]).minus(response[k]));
  });
  const corners = cornersOf(unknowns, top);
  const residues = corners.poles.map((pole) => {
    const factors = (all: number[]) => all.reduce((total, corner) => total * (1 - pole / corner), 1);
    return (pole * factors(corners.zeros)) / factors(corners.poles.filter((other) => other !== pole));
  });
  return {
    poles: corners.poles.map((pole) => new Complex(-pole, 0)),
    coefficients: [residues],
    delayS: corners.delayS,
    errorPct: errorPctOf((omega) => [responseAt(corners, omega)], samples),
  };
}
