import { Complex, RADIANS_PER_DEGREE } from '../linear/complex';
import { phasor } from '../three-phase/circuits.fixture';
import { between, EARTH } from '../three-phase/ports';
import { currentLimits, voltageLimits } from './ieee519';
import { saturatedCore } from './saturation';
import { firingFor, thyristorReactor } from './thyristor-reactor';

const PORT = between(0, EARTH);
const ORDERS = [1, 2, 3, 4, 5, 6, 7];
const sinusoid = (voltage) => ORDERS.map((order) => (order === 1 ? voltage : Complex.ZERO));
const DISTORTED = [
  phasor(1.02, 20),
  phasor(0.01, 70),
  phasor(0.06, -50),
  Complex.ZERO,
  phasor(0.04, 130),
  Complex.ZERO,
  phasor(0.02, 10),
];

const reactor = (resistance, ...degrees) =>
  thyristorReactor(
    PORT,
    new Complex(resistance, 1),
    degrees.map((angle) => angle * RADIANS_PER_DEGREE),
  );
const core = (current, fluxes, interpolation = 'polynomial') =>
  saturatedCore(PORT, { interpolation, points: fluxes.map((fluxPu) => ({ fluxPu, currentPu: current(fluxPu) })) }, 1);
const cubic = core((flux) => flux + flux ** 3, [0.5, 1, 1.5]);

describe('a thyristor-controlled reactor', () => {
  it('at 135° draws 0.1817, 0.1061, 0.0212 and 0.0152, and no even harmonics', () => {
    const { currents } = reactor(0, 135, 135).respond(sinusoid(phasor(1, 33)), ORDERS);
    expect(currents.map(({ abs }) => Number(abs.toFixed(4)))).toEqual([0.1817, 0, 0.1061, 0, 0.0212, 0, 0.0152]);
    expect(currents[0].arg / RADIANS_PER_DEGREE).toBeCloseTo(-57, 8);
  });

  it.each([90, 105, 160, 180])('at %d° follows the closed form', (degrees) => {
    const alpha = degrees * RADIANS_PER_DEGREE;
    const { currents } = reactor(0, degrees, degrees).respond(sinusoid(Complex.ONE), ORDERS);
    const share = (2 * (Math.PI - alpha) + Math.sin(2 * alpha)) / Math.PI;
    const fifth =
      ((4 / Math.PI) * Math.abs(Math.cos(alpha) * Math.sin(5 * alpha) - 5 * Math.sin(alpha) * Math.cos(5 * alpha))) /
      120;
    expect([currents[0].abs, currents[4].abs]).toEqual([expect.closeTo(share, 9), expect.closeTo(fifth, 9)]);
    expect(firingFor(share)).toBeCloseTo(alpha, 4);
  });

  it('agrees with its differential equation, for uneven firing, loss and a distorted voltage', () => {
    const step = (2 * Math.PI) / 20_000;
    const voltage = (angle) =>
      DISTORTED.reduce((sum, v, k) => sum + v.times(Complex.polar(1, ORDERS[k] * angle)).re, 0);
    let expected = ORDERS.map(() => Complex.ZERO);
    for (const [degrees, sense] of [
      [120 - 110, 1],
      [140 + 70, -1],
    ]) {
      for (let [angle, current] = [degrees * RADIANS_PER_DEGREE, 0]; sense * current >= 0; angle += step) {
        expected = expected.map((sum, k) => sum.plus(Complex.polar((current * step) / Math.PI, -ORDERS[k] * angle)));
        current += (step * (voltage(angle + step / 2) - 0.1 * current)) / (1 + 0.05 * step);
      }
    }
    const { currents } = reactor(0.1, 120, 140).respond(DISTORTED, ORDERS);
    currents.forEach((current, k) => expect(current.minus(expected[k]).abs).toBeLessThan(1e-6));
  });
});

describe('a saturated core', () => {
  it('with i = φ + φ³ draws 1¾ at the fundamental and ¼ at the third', () => {
    const { currents } = cubic.respond(sinusoid(Complex.ONE), ORDERS);
    expect(currents.map(({ im }) => im)).toEqual(
      [-1.75, 0, 0.25, 0, 0, 0, 0].map((value) => expect.closeTo(value, 10)),
    );
  });

  it('with one knee draws the fundamental of a clipped sine', () => {
    const knee = core((flux) => 0.01 * flux + 2 * Math.max(0, flux - 0.8), [0.8, 0.9], 'linear');
    const half = Math.acos(0.8);
    const [current] = knee.respond(sinusoid(Complex.ONE), ORDERS).currents;
    expect(current.abs).toBeCloseTo(0.01 + (2 * (2 * half - Math.sin(2 * half))) / Math.PI, 4);
  });

  it('refuses a polynomial that falls', () => {
    expect(() => core((flux) => 0.01 * flux + Math.max(0, flux - 1.1), [0.5, 1.1, 1.2])).toThrow(/Use linear/);
  });
});

it.each([
  ['a reactor', reactor(0.05, 125, 140)],
  ['a core', cubic],
])('gives the slopes of %s that finite differences do', (_name, branch) => {
  const response = branch.respond(DISTORTED, ORDERS);
  for (const column of [0, 1, 4]) {
    for (const change of [new Complex(1e-6, 0), new Complex(0, 1e-6)]) {
      const [up, down] = [1, -1].map((sense) =>
        branch.respond(DISTORTED.with(column, DISTORTED[column].plus(change.scaled(sense))), ORDERS),
      );
      ORDERS.forEach((_, row) => {
        const { direct, conjugate } = response.slope(row, column);
        const predicted = direct.times(change).plus(conjugate.times(change.conjugate()));
        expect(up.currents[row].minus(down.currents[row]).scaled(0.5).minus(predicted).abs / 1e-6).toBeLessThan(1e-7);
      });
    }
  }
});

describe('IEEE 519', () => {
  it.each([
    [0.48, 5, 8],
    [69, 3, 5],
    [110, 1.5, 2.5],
    [400, 1, 1.5],
  ])('allows a voltage of %d kV %d and %d per cent', (kv, single, total) => {
    expect([voltageLimits(kv).individual(5), voltageLimits(kv).total]).toEqual([single, total]);
  });

  it.each([
    [13.8, 19, 5, 4, 5],
    [13.8, 20, 11, 3.5, 8],
    [13.8, 2000, 4, 7.5, 20],
    [138, 60, 23, 0.75, 6],
    [400, 30, 49, 0.15, 2.5],
    [400, 30, 51, undefined, 2.5],
  ])('limits a current at %d kV, ratio %d, order %d', (kv, ratio, order, single, total) => {
    expect([currentLimits(kv, ratio).individual(order), currentLimits(kv, ratio).total]).toEqual([single, total]);
  });
});
