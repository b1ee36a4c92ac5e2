// The line models against the exact π, which is found with no modes and no fits.
import { Complex } from '../../linear/complex';
import { exactPi, lineConstants, lineDataSchema, piAdmittance } from '../../lines';
import { applied, inverse } from '../../lines/matrix';
import { range } from '../algebra/matrix';
import { TOWER, abc, gap, phasorOf, run } from '../circuits.fixture';

const TRANSPOSED = { ...TOWER, transposition: 'full' };
const line = (model, parameters, lengthKm, more = {}) => ({
  id: 'line',
  type: 'line',
  model,
  parameters,
  lengthKm,
  from: abc('near'),
  to: abc('far'),
  ...more,
});
const FEED = { id: 'source', node: abc('near'), ohms: 100, henries: 0.0255 };

/** Node voltages for 1 V behind the feed's impedance in phase a, with a conductance in each phase of the far end. */
function exactVoltages(parameters, lengthKm, frequencyHz, loadSiemens = 0) {
  const y = piAdmittance(exactPi(lineConstants(lineDataSchema.parse(parameters), 50).at(frequencyHz), lengthKm));
  const feed = new Complex(FEED.ohms, 2 * Math.PI * frequencyHz * FEED.henries).inverse();
  y.forEach((row, k) => (row[k] = row[k].plus(k < 3 ? feed : new Complex(loadSiemens, 0))));
  return applied(
    inverse(y),
    range(6).map((k) => (k === 0 ? feed : Complex.ZERO)),
  );
}

/** rms(y − reference) / (max − min of the reference) */
function nrmsd(values, reference) {
  const squares = values.reduce((total, value, k) => total + (value - reference[k]) ** 2, 0);
  return Math.sqrt(squares / values.length) / (Math.max(...reference) - Math.min(...reference));
}

describe.each([50, 1250])('the steady state at %d Hz', (frequencyHz) => {
  it.each([
    ['pi', TOWER, { sections: 60 }, 2e-3],
    ['bergeron', TRANSPOSED, {}, 0.03],
    ['marti', TRANSPOSED, {}, 3e-3],
    ['fdm', TRANSPOSED, {}, 1e-3],
    ['z-transform', TRANSPOSED, {}, 0.02],
    ['folded', TRANSPOSED, {}, 1e-3],
  ])('of the %s line equals the exact π, and stays', (model, parameters, more, tolerance) => {
    const elements = [
      { ...FEED, type: 'ac-source', peakVolts: [1, 0, 0] },
      line(model, parameters, 160, more),
      { id: 'load', type: 'resistor', from: abc('far'), to: 'ground', ohms: 500 },
    ];
    const result = run({
      stepS: 1 / (400 * frequencyHz),
      durationS: 2 / frequencyHz,
      frequencyHz,
      start: 'steady-state',
      elements,
    });
    const expected = exactVoltages(parameters, 160, frequencyHz, 1 / 500).slice(3);
    abc('far').forEach((node, k) => {
      const volts = result.volts(node);
      expect(phasorOf(result, volts).minus(expected[k]).abs).toBeLessThan(tolerance);
      expect(gap(volts.slice(0, 400), volts.slice(400))).toBeLessThan(1e-4);
    });
    expect(
      gap(
        result.amps('line.to.1'),
        result.amps('load.1').map((amps) => -amps),
      ),
    ).toBeLessThan(1e-7);
  });
});

// Constant real modes are exact only on the transposed line.
describe('a surge on 160 km of open line', () => {
  const [riseS, decayS, stepS] = [1e-4, 1e-3, 5e-6];
  const times = range(140).map((k) => 10 * k * stepS);

  /** The far end's voltages, from 1,000 points 200 rad/s apart. */
  function fourierSolution(parameters) {
    const crest = 0.1 ** (1 / 9) - 0.1 ** (10 / 9);
    const spectrum = range(1000).map((k) => {
      const omega = 200 * (k + 0.5);
      const surge = new Complex(1 / decayS, omega).inverse().minus(new Complex(1 / riseS, omega).inverse());
      const far = exactVoltages(parameters, 160, omega / (2 * Math.PI)).slice(3);
      return { omega, far: far.map((volts) => volts.times(surge).scaled(200 / Math.PI / crest)) };
    });
    const at = (phase, t) =>
      spectrum.reduce((total, { omega, far }) => total + far[phase].times(Complex.polar(1, omega * t)).re, 0);
    return range(3).map((phase) => times.map((t) => at(phase, t)));
  }

  it.each([
    ['none', { universal: 1e-3, fdm: 1e-3, marti: 0.06, 'z-transform': 0.08 }],
    ['full', { universal: 1e-3, fdm: 1e-3, marti: 1e-3, 'z-transform': 0.05 }],
  ])('follows the Fourier solution in every phase, with transposition %s', (transposition, tolerances) => {
    const parameters = { ...TOWER, transposition };
    const reference = fourierSolution(parameters);
    const source = { ...FEED, type: 'impulse-source', peakVolts: [1, 0, 0], riseS, decayS };
    for (const [model, tolerance] of Object.entries(tolerances)) {
      const fit = { mostPoles: model === 'marti' ? 32 : 16 };
      const { volts, at } = run({ stepS, durationS: 0.007, elements: [source, line(model, parameters, 160, { fit })] });
      abc('far').forEach((node, k) =>
        expect(
          nrmsd(
            times.map((t) => at(volts(node), t)),
            reference[k],
          ),
        ).toBeLessThan(tolerance),
      );
    }
  });
});

describe('the folded line', () => {
  // 300 m, so τ is 1 µs: energised open, then a capacitive load, then a fault in one phase.
  function shortLine(model, stepS) {
    const close = (id, from, to, atS, ohms) => ({
      id,
      type: 'switch',
      from,
      to,
      ohms,
      operations: [{ action: 'close', atS }],
    });
    const elements = [
      { id: 'source', type: 'ac-source', node: abc('near'), peakVolts: 1, ohms: 300 },
      line(model, TRANSPOSED, 0.3),
      close('breaker', abc('far'), abc('bank'), 4e-4, 50),
      { id: 'bank', type: 'capacitor', from: abc('bank'), to: 'ground', farads: 2e-7 },
      close('fault', 'far.a', 'ground', 8e-4, 5),
    ];
    return run({
      stepS,
      durationS: 1.2e-3,
      record: ['far.a', 'line.from.1'],
      recordEvery: Math.round(4e-6 / stepS),
      elements,
    });
  }

  it('keeps to the universal line at 0.1 µs, with steps of up to four travel times', () => {
    const reference = shortLine('universal', 1e-7);
    for (const stepS of [1e-7, 1e-6, 2e-6, 4e-6]) {
      expect(nrmsd(shortLine('folded', stepS).volts('far.a'), reference.volts('far.a'))).toBeLessThan(0.01);
    }
  });

  it('is Y·l/2 at each end when open, and Z·l when shorted, at low frequency', () => {
    const data = {
      id: 'line',
      type: 'line',
      model: 'folded',
      from: 'near',
      lengthKm: 1,
      ohmPerKm: 0.1,
      henryPerKm: 1e-3,
      faradPerKm: 1e-8,
    };
    const drawn = (to) => {
      const elements = [
        { id: 'source', type: 'ac-source', node: 'near', peakVolts: 1 },
        { ...data, to },
      ];
      const result = run({ stepS: 5e-5, durationS: 0.02, start: 'steady-state', elements });
      return phasorOf(result, result.amps('source'));
    };
    expect(drawn('far').im / (1e-6 * Math.PI)).toBeCloseTo(1, 2);
    expect(
      drawn('ground')
        .inverse()
        .minus(new Complex(0.1, 0.1 * Math.PI)).abs,
    ).toBeLessThan(5e-4);
  });
});

describe('a line that cannot be built', () => {
  const attempt = (element) => () =>
    run({ stepS: 1e-5, durationS: 1e-4, elements: [{ ...FEED, type: 'dc-source', volts: 1 }, element] });

  it.each([
    [
      line('universal', TRANSPOSED, 160, { fit: { mostPoles: 2 } }),
      /"line": the fit of its .* fails: with 2 poles .* Raise fit.mostPoles/,
    ],
    [line('marti', TOWER, 160, { fit: { lowestHz: 10, highestHz: 1 } }), /fit.highestHz must be above/],
    [line('pi', TOWER, 160, { from: 'near.a', to: 'x' }), /have 3 wires, but its ends have 1 nodes/],
    [line('pi', TOWER, 160, { ohmPerKm: 1 }), /parameters or ohmPerKm, not both/],
    [line('pi', undefined, 160), /needs either parameters/],
    [line('fdm', undefined, 160, { henryPerKm: 1e-3, faradPerKm: 0 }), /must be above zero in every mode/],
  ])('says why (%#)', (element, message) => {
    expect(attempt(element)).toThrow(message);
  });
});
