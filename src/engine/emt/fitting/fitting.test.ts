import { Complex } from '../../linear/complex';
import { bodeFit } from './bode';
import { fitLags } from './lags';
import { enforcePassivity } from './passivity';
import { logSpaced, valuesAt } from './rational';
import { fitToTarget, vectorFit } from './vector-fitting';

const OPTIONS = { errorPct: 0.01, mostPoles: 30, iterations: 6, stabilityMargin: 1e-6, flipUnstable: true };
const c = (re, im = 0) => new Complex(re, im);

function sampled(response) {
  const omegas = logSpaced(1, 1e6, 120);
  const values = omegas.map((omega) => response(c(0, omega)));
  return { omegas, responses: [values], weights: values.map((value) => 1 / value.abs), hasConstant: true };
}

const pair = (s, pole, residue) =>
  residue.over(s.minus(pole)).plus(residue.conjugate().over(s.minus(pole.conjugate())));
const rootAdmittance = (s) => Complex.polar(Math.sqrt(s.over(s.plus(c(1e4))).abs), s.over(s.plus(c(1e4))).arg / 2);

it("recovers the poles of Gustavsen and Semlyen's kind of example", () => {
  const response = (s) =>
    c(2)
      .over(s.plus(c(5)))
      .plus(pair(s, c(-100, 500), c(30, 40)))
      .plus(c(0.5));
  const { poles, coefficients, errorPct } = vectorFit(sampled(response), 3, OPTIONS);
  const found = poles.toSorted((a, b) => a.im - b.im).flatMap(({ re, im }) => [re, im]);
  expect(found).toEqual([-5, 0, -100, 500].map((value) => expect.closeTo(value, 5)));
  expect(coefficients[0].at(-1)).toBeCloseTo(0.5, 8);
  expect(errorPct).toBeLessThan(1e-6);
});

it('reflects an unstable pole, or drops it', () => {
  const samples = sampled((s) =>
    c(1000)
      .over(s.minus(c(300)))
      .plus(c(1)),
  );
  for (const flipUnstable of [true, false]) {
    expect(vectorFit(samples, 2, { ...OPTIONS, flipUnstable }).poles.filter(({ re }) => re >= 0)).toEqual([]);
  }
});

it.each([
  ['vector fitting', fitToTarget],
  ['Bode asymptotes', bodeFit],
])('follows a square root between the samples, by %s', (_, fit) => {
  const fitted = fit(sampled(rootAdmittance), OPTIONS);
  for (const omega of [3.3, 777, 41234]) {
    expect(
      valuesAt(fitted, omega)[0]
        .over(rootAdmittance(c(0, omega)))
        .minus(Complex.ONE).abs,
    ).toBeLessThan(2e-3);
  }
});

it('lifts a negative conductance, and changes less than a shunt would', () => {
  // Re Y is 0.1 − 0.12 at 5,000 rad/s.
  const samples = sampled((s) =>
    pair(s, c(-500, 5000), c(-60))
      .plus(c(100).over(s.plus(c(100))))
      .plus(c(0.1)),
  );
  const fit = vectorFit(samples, 3, OPTIONS);
  const least = (rational) => Math.min(...logSpaced(1e3, 1e4, 2000).map((omega) => valuesAt(rational, omega)[0].re));
  expect(least(fit)).toBeCloseTo(-0.02, 2);
  const passive = enforcePassivity(fit, samples);
  expect(least(passive)).toBeGreaterThan(-1e-5);
  expect(Math.abs(valuesAt(passive, 1e6)[0].re - 0.1)).toBeLessThan(0.01);
});

it("gives the z-transform line's forward response a gain of 1 at DC, and no more anywhere", () => {
  const skinLoss = (s) => Complex.polar(Math.exp(-Math.sqrt(s.im) / 2e3), -Math.sqrt(s.im) / 2e3);
  const fit = fitLags(sampled(skinLoss));
  expect(valuesAt(fit, 0)[0].re).toBeCloseTo(1, 10);
  expect(Math.max(...logSpaced(1e-3, 1e9, 200).map((omega) => valuesAt(fit, omega)[0].abs))).toBeLessThan(1 + 1e-10);
  expect(fit.errorPct).toBeLessThan(1);
});
