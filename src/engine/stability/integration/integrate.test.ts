import { integrate } from './integrate';

/** x′ = λx, for a complex λ = σ + jω. It is linear, so one correction solves a step. */
function oscillator(sigma, omega) {
  const correct = ({ states, rates }, [a, b], weight) => {
    const [re, im] = [1 - weight * sigma, -weight * omega];
    const next = [(a * re + b * im) / (re * re + im * im), (b * re - a * im) / (re * re + im * im)];
    const change = Math.hypot(next[0] - states[0], next[1] - states[1]);
    states.set(next);
    rates.set([sigma * next[0] - omega * next[1], omega * next[0] + sigma * next[1]]);
    return change;
  };
  return { watched: [0, 1], correct, solve: (point, history, weight) => correct(point, history, weight) >= 0 };
}

function run(sigma, omega, endS, stepping, system = oscillator(sigma, omega)) {
  const start = {
    timeS: 0,
    states: Float64Array.of(1, 0),
    rates: Float64Array.of(sigma, omega),
    voltages: new Float64Array(),
  };
  const times = [];
  const settings = { window: 4, sweep: 'gauss-seidel', tolerance: 1e-13, ...stepping };
  const { point, reason } = integrate(system, start, endS, settings, ({ timeS }) => times.push(timeS) < 0);
  const size = Math.exp(sigma * endS);
  const error = Math.hypot(
    point.states[0] - size * Math.cos(omega * endS),
    point.states[1] - size * Math.sin(omega * endS),
  );
  return { error, amplitude: Math.hypot(...point.states), times, reason };
}

describe('the integrators', () => {
  it.each([
    ['trapezoidal', 'gauss-seidel', 2],
    ['etr2', 'gauss-seidel', 2],
    ['etr2', 'gauss-jacobi', 2],
    ['ram3', 'gauss-seidel', 3],
    ['ram3', 'gauss-jacobi', 3],
    ['etr4', 'gauss-seidel', 4],
    ['etr4', 'gauss-jacobi', 4],
  ])('%s by %s is of order %d', (integrator, sweep, order) => {
    const [coarse, fine] = [0.01, 0.005].map((stepS) => run(-0.5, 6, 2, { integrator, sweep, stepS }).error);
    expect(Math.log2(coarse / fine)).toBeCloseTo(order, 1);
  });

  it.each([4, 5, 8, 16])('etr4 keeps its order over a window of %d', (window) => {
    const [coarse, fine] = [0.005, 0.0025].map((stepS) => run(-0.5, 6, 2, { integrator: 'etr4', window, stepS }).error);
    expect(Math.log2(coarse / fine)).toBeCloseTo(4, 1);
  });

  const growth = (integrator, stepS) => run(0.02, 3 * Math.PI, 24, { integrator, stepS, tolerance: 1e-10 }).amplitude;

  it.each(['trapezoidal', 'etr2', 'etr4'])('%s lets a 1.5 Hz swing that grows at 0.02/s grow at long steps', (name) => {
    for (const stepS of [0.06, 0.1]) expect(growth(name, stepS)).toBeGreaterThan(1.4);
  });

  it('ram3 makes that swing decay at 0.06 s, which is why it gives no verdicts', () => {
    expect(growth('ram3', 0.06)).toBeLessThan(1);
  });

  it.each([
    ['etr4', 'gauss-seidel'],
    ['ram3', 'gauss-seidel'],
    ['etr4', 'gauss-jacobi'],
  ])('%s by %s stays bounded on a mode 50 times faster than its step', (integrator, sweep) => {
    const { reason, amplitude } = run(-1000, 0, 2, { integrator, sweep, stepS: 0.05, tolerance: 1e-6 });
    expect(reason).toBe('reached');
    expect(amplitude).toBeLessThan(1);
  });

  it.each(['trapezoidal', 'etr2', 'ram3', 'etr4'])(
    '%s lengthens its steps as a swing dies, within the error',
    (integrator) => {
      const { times, error } = run(-2, 9, 4, { integrator, stepS: 0.001, stepError: 1e-6, tolerance: 1e-10 });
      const stepAt = (timeS) => times.find((t) => t > timeS) - times.findLast((t) => t <= timeS);
      expect(stepAt(3.5)).toBeGreaterThan(2 * stepAt(0.3));
      expect(error).toBeLessThan(1e-6 * times.length);
      expect(times.at(-1)).toBe(4);
    },
  );

  it('halves a step that is not solved, and gives up when none is', () => {
    const sound = oscillator(-1, 0);
    const upTo = (longestS) => ({
      ...sound,
      solve: (point, history, weight) => 2 * weight < longestS && sound.solve(point, history, weight),
    });
    const stepping = { integrator: 'trapezoidal', stepS: 0.1 };
    expect(run(-1, 0, 1, stepping, upTo(0.03)).error).toBeLessThan(1e-4);
    expect(run(-1, 0, 1, stepping, upTo(0)).reason).toBe('diverged');
  });
});
