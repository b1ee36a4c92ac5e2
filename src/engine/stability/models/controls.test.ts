// Each control on a bench of its own, against the transfer function or the limits of its block diagram.
import { Complex } from '../../linear/complex';
import { Diagram } from '../blocks/diagram';
import { States } from '../blocks/states';
import { typical } from '../stability.fixture';
import { parametersOf } from '../system/model-data';
import { library } from './library';
import { Signals } from './signals';

const STEP_S = 5e-4;

function bench(role, name, changes = {}) {
  const [states, signals, notes] = [new States(), new Signals(), []];
  signals.terminal.set(1, 0);
  Object.assign(signals, {
    currentRe: 0.8,
    fieldVoltage: 2,
    fieldCurrent: 2,
    mechanicalPower: 0.8,
    electricalPower: 0.8,
  });
  const definition = library[role].get(name);
  const site = { signals, radiansPerS: 100 * Math.PI, busVoltage: () => signals.terminal };
  const control = definition.build(
    parametersOf(definition, typical(name, changes), name),
    new Diagram(states, name, notes),
    site,
  );

  /** Forward Euler, which shares nothing with the product's integrators. */
  const wait = (timeS) => {
    const { value, rate, lower, upper } = states;
    for (let step = 0; step < timeS / STEP_S; step++) {
      control();
      for (let k = 0; k < states.count; k++)
        value[k] = Math.max(lower[k], Math.min(upper[k], value[k] + STEP_S * rate[k]));
    }
    return signals;
  };
  return { states, signals, notes, control, wait };
}

/** C·(s − A)⁻¹·B + D, from a model's derivatives, by complex elimination. */
function response({ states, signals, control }, nudgeInput, output, s) {
  const size = states.count;
  const observe = () => (control(), [...states.rate.slice(0, size), signals[output]]);
  const rest = observe();
  const columns = Array.from({ length: size + 1 }, (_, k) => {
    const nudge = k < size ? (by) => (states.value[k] += by) : (by) => nudgeInput(signals, by);
    nudge(1e-7);
    const moved = observe();
    nudge(-1e-7);
    return moved.map((value, row) =>
      new Complex((value - rest[row]) / 1e-7, 0).minus(row === k && k < size ? s : Complex.ZERO),
    );
  });
  for (let k = 0; k < size; k++) {
    for (let later = k + 1; later <= size; later++) {
      const multiple = columns[later][k].over(columns[k][k]);
      columns[later] = columns[later].map((value, row) => value.minus(multiple.times(columns[k][row])));
    }
  }
  return columns[size][size];
}

const s = new Complex(0, 3);
const real = (value) => new Complex(value, 0);
const polynomial = (...terms) => terms.reduceRight((sum, term) => sum.times(s).plus(real(term)), Complex.ZERO);
const lag = (timeS, gain = 1) => real(gain).over(polynomial(1, timeS));
const leadLag = (leadS, lagS) => polynomial(1, leadS).over(polynomial(1, lagS));
const washout = (gain, timeS) => s.times(lag(timeS, gain));
const series = (...blocks) => blocks.reduce((a, b) => a.times(b));
const loop = (forward, back) => forward.over(Complex.ONE.plus(forward.times(back)));

function expectResponse(actual, expected) {
  expect(actual.minus(expected).abs / expected.abs).toBeLessThan(1e-4);
}

describe('exciters', () => {
  const measure = (signals, by) => signals.terminal.set(signals.terminal.re - by, 0);
  // S·E is 0.2 at 2 and 1.2 at 3, and its root is a straight line.
  const slope = 2 * Math.sqrt(0.2) * (Math.sqrt(1.2) - Math.sqrt(0.2));
  const dc = (ke, compensator = Complex.ONE) =>
    lag(0.02).times(loop(series(compensator, lag(0.05, 50), polynomial(ke + slope, 0.5).inverse()), washout(0.06, 1)));
  const regulator = leadLag(1, 5).times(lag(0.02, 80));

  it.each([
    ['SEXS', {}, leadLag(1, 5).times(lag(0.05, 60))],
    ['IEEET1', {}, dc(1)],
    ['IEEEX1', {}, dc(1, leadLag(0.4, 0.5))],
    ['EXDC2', {}, dc(1)],
    ['ESDC2A', {}, dc(-0.1, lag(0.02))],
    ['EXST1', {}, lag(0.02).times(loop(regulator, washout(0.01, 1)))],
    ['EXAC4', {}, lag(0.02).times(regulator)],
    ['ESST3A', { VBMAX: 3 }, series(lag(0.02), regulator, loop(lag(0.4, 8 * 3), Complex.ONE))],
  ])('%s has the transfer function of its diagram', (name, changes, expected) => {
    expectResponse(response(bench('exciter', name, changes), measure, 'fieldVoltage', s), expected);
  });

  const UNSATURATED = { SE1: 0 };
  it.each([
    ['SEXS', {}, 5],
    ['IEEET1', UNSATURATED, 5],
    ['IEEEX1', UNSATURATED, 5],
    ['EXDC2', UNSATURATED, 0.6 * 5],
    ['EXST1', {}, 0.6 * 6 - 0.05 * 2],
    ['EXAC4', {}, 6 - 0.05 * 2],
    ['ESST3A', { THETAP: 0 }, Math.hypot(4 * 0.6, (0.4 + 4 * 0.01) * 0.8) - 0.577 * 0.05 * 2],
  ])('%s reaches its ceiling at a terminal voltage of 0.6 pu', (name, changes, ceiling) => {
    const { signals, wait } = bench('exciter', name, changes);
    signals.terminal.set(0.6, 0);
    expect(wait(6).fieldVoltage).toBeCloseTo(ceiling, 3);
  });

  it('moves a limit that the starting point is beyond, and says so', () => {
    const { wait, notes } = bench('exciter', 'SEXS', { EMAX: 1.5 });
    expect(wait(1).fieldVoltage).toBeCloseTo(2, 9);
    expect(notes).toEqual(['SEXS starts at 2.000, outside EMIN to EMAX; the limit was moved there.']);
  });
});

describe('governors', () => {
  const slow = (signals, by) => (signals.slip -= by);
  const stages = real(0.3).plus(lag(6).times(real(0.4).plus(lag(0.5, 0.3))));
  // The gate is at 0.8/1.25 + 0.08 = 0.72, and the water column gives (1 − 2·Tw·(q − qNL)·s/2)/(1 + Tw·g·s/2).
  const water = leadLag(-0.64, 0.72 / 2).scaled(1.25);
  const gate = loop(series(lag(0.05), polynomial(1, 5).over(polynomial(0, 0.4 * 5))), real(0.05));

  it.each([
    ['TGOV1', { DT: 0.5 }, lag(0.4, 20).times(leadLag(2, 6)).plus(real(0.5))],
    ['IEEEG1', { T2: 0.05 }, series(leadLag(0.05, 0.1), lag(0.2, 20), lag(0.3), stages)],
    ['HYGOV', { DTURB: 0.5 }, series(gate, lag(0.4), water).plus(real(0.5 * 0.72))],
  ])('%s has the transfer function of its diagram', (name, changes, expected) => {
    expectResponse(response(bench('governor', name, changes), slow, 'mechanicalPower', s), expected);
  });

  it('IEEEG1 opens its valve no faster than UO', () => {
    const { signals, wait } = bench('governor', 'IEEEG1', { T1: 0, T4: 0, T5: 0, T6: 0, UO: 0.1 });
    signals.slip = -0.05;
    expect(wait(1).mechanicalPower).toBeCloseTo(0.9, 3);
    expect(wait(3).mechanicalPower).toBeCloseTo(1.1, 6);
  });

  it('HYGOV first loses power as its gate opens, and ends at the gate limit', () => {
    const { signals, wait } = bench('governor', 'HYGOV');
    signals.slip = -0.05;
    expect(wait(0.3).mechanicalPower).toBeLessThan(0.79);
    expect(wait(25).mechanicalPower).toBeCloseTo(1.25 * (1 - 0.08), 4);
  });
});

describe('stabilisers', () => {
  const speedUp = (signals, by) => (signals.slip += by);
  const shaping = series(leadLag(0.3, 0.03), washout(5, 5), real(10));
  const notch = { A1: 0.06, A2: 0.002, A3: 0.02, A4: 0.001, A5: 0.01, A6: 0.003 };
  const notched = polynomial(1, 0.01, 0.003).over(polynomial(1, 0.06, 0.002));
  const raise = (signals, by) => signals.terminal.set(signals.terminal.re + by, 0);
  const turn = (signals, by) => signals.terminal.set(1, signals.terminal.im + by);
  const generate = (signals, by) => (signals.electricalPower += by);

  it.each([
    ['IEEEST', 'slip', {}, speedUp, shaping],
    ['IEEEST', 'slip, by a notch', notch, speedUp, series(shaping, notched, polynomial(1, 0.02, 0.001).inverse())],
    ['IEEEST', 'slip, by a shorter notch', { ...notch, A4: 0 }, speedUp, series(shaping, notched, lag(0.02))],
    ['IEEEST', 'bus frequency', { ICS: 2 }, turn, shaping.times(washout(1 / (100 * Math.PI), 0.02))],
    ['IEEEST', 'power', { ICS: 3 }, generate, shaping],
    ['IEEEST', 'accelerating power', { ICS: 4 }, generate, shaping.scaled(-1)],
    ['IEEEST', 'voltage', { ICS: 5 }, raise, shaping],
    ['IEEEST', 'voltage slope', { ICS: 6 }, raise, shaping.times(washout(1, 0.02))],
    [
      'ST2CUT',
      'slip',
      { T1: 0.1, T7: 0.2, T8: 0.1, T10: 0.05 },
      speedUp,
      series(shaping, lag(0.1), leadLag(0.2, 0.1), lag(0.05)),
    ],
    ['ST2CUT', 'its second input', { ICS2: 3, K2: -2, T2: 0.1 }, generate, shaping.times(lag(0.1, -0.2))],
  ])('%s has the transfer function of its diagram from %s', (name, _input, changes, nudge, expected) => {
    expectResponse(response(bench('stabiliser', name, changes), nudge, 'stabilising', s), expected);
  });

  it.each([
    ['IEEEST', { VCL: 0.8, VCU: 1.2 }],
    ['ST2CUT', { VCL: -0.2, VCU: 0.2 }],
  ])('%s is limited, and is cut off outside its voltages', (name, changes) => {
    const { signals, wait } = bench('stabiliser', name, changes);
    signals.slip = 0.05;
    const outputAt = (vmPu) => (signals.terminal.set(vmPu, 0), wait(0.01).stabilising);
    expect([0.7, 0.9, 1.1, 1.3].map(outputAt)).toEqual([0, 0.1, 0.1, 0]);
  });
});
