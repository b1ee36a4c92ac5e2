import { Complex } from '../linear/complex';
import { earthReturns } from './earth-return';
import { exactPi, lineConstants, lineDataSchema, lumpedPi, piAdmittance } from './index';
import { blocks, identity, inverse, norm, plus, product, scaled } from './matrix';
import { skinImpedance, uniformCurrentImpedance } from './skin-effect';

const [FOOT, MILE, INCH] = [0.3048, 1.609344, 25.4];
/** The first term of Carson's series that Kersting leaves out, in Ω/mile. */
const NEXT_TERM = 1.3e-3;
const constants = (data, ratedHz = 60) => lineConstants(lineDataSchema.parse(data), ratedHz);
const gap = (a, b) => norm(plus(a, scaled(b, -1))) / norm(b);
const expectNear = (value, re, im, within) => expect(value.minus(new Complex(re, im)).abs).toBeLessThan(within);

const at = (conductor, xFeet, heightFeet) => ({ conductor, xM: xFeet * FOOT, heightM: heightFeet * FOOT });
/** Kersting, Distribution System Modeling and Analysis, examples 4.1 and 5.1. */
const POLE = {
  kind: 'tower',
  skinEffect: false,
  conductors: {
    phase: { diameterMm: 0.721 * INCH, gmrMm: 24.4 * FOOT, dcOhmPerKm: 0.306 / MILE },
    neutral: { diameterMm: 0.563 * INCH, gmrMm: 8.14 * FOOT, dcOhmPerKm: 0.592 / MILE },
  },
  phases: [at('phase', 0, 29), at('phase', 2.5, 29), at('phase', 7, 29)],
  earthWires: [at('neutral', 4, 25)],
};
const SEQUENCES = {
  kind: 'sequence',
  positive: { rOhmPerKm: 0.03, xOhmPerKm: 0.36, bMicrosiemensPerKm: 4.6 },
  zero: { rOhmPerKm: 0.3, xOhmPerKm: 1.2, bMicrosiemensPerKm: 2.8 },
};

describe('a tower', () => {
  it("gives Kersting's matrices, which keep only the first terms of Carson's series", () => {
    const { z, y } = constants(POLE).at(60);
    expectNear(z[0][0].scaled(MILE), 0.4576, 1.078, NEXT_TERM);
    expectNear(z[0][1].scaled(MILE), 0.156, 0.5017, NEXT_TERM);
    expectNear(z[1][2].scaled(MILE), 0.158, 0.4236, NEXT_TERM);
    expectNear(y[0][0].scaled(MILE * 1e6), 0, 5.6711, 0.01);
    expectNear(y[0][1].scaled(MILE * 1e6), 0, -1.8362, 0.01);
  });

  it("gives Kersting's sequence impedances when transposed", () => {
    const [[self, mutual]] = constants({ ...POLE, transposition: 'full' }).at(60).z;
    expectNear(self.minus(mutual).scaled(MILE), 0.3061, 0.627, 3e-4);
    expectNear(self.plus(mutual.scaled(2)).scaled(MILE), 0.7735, 1.9373, 3 * NEXT_TERM);
  });

  it('keeps a neutral as a fourth wire, which earthing eliminates', () => {
    const { z } = constants({ ...POLE, earthWires: [], neutrals: POLE.earthWires }).at(60);
    const reduced = z[0][1].minus(z[0][3].times(z[3][1]).over(z[3][3]));
    expectNear(reduced.scaled(MILE), 0.156, 0.5017, NEXT_TERM);
  });

  it('makes a bundle of four act as one conductor of radius 1.09·(r·s³)^¼', () => {
    const conductors = { wire: { diameterMm: 30, dcOhmPerKm: 0.06 } };
    const phases = [{ conductor: 'wire', xM: 0, heightM: 36, sagM: 9, bundle: { count: 4, spacingM: 0.45 } }];
    const { z, y } = constants({ kind: 'tower', conductors, phases, earthOhmM: 0, skinEffect: false }).at(50);
    const logarithm = Math.log(60 / (1.0905 * (0.015 * 0.45 ** 3) ** 0.25));
    expectNear(z[0][0], 0.015, 0.02 * Math.PI * (logarithm + 1 / 16), 1e-5);
    expect(y[0][0].im * 1e6).toBeCloseTo((100 * Math.PI * 0.055633) / logarithm, 3);
  });

  it('couples fully transposed circuits in the zero sequence alone', () => {
    const phases = [...POLE.phases, at('phase', 0, 35), at('phase', 2.5, 35), at('phase', 7, 35)];
    const between = (transposition) =>
      constants({ ...POLE, phases, transposition })
        .at(60)
        .z[0].slice(3);
    const [full, inStep] = [between('full'), between('in-step')];
    expect(full[0].minus(full[2]).abs).toBeLessThan(1e-12);
    expect(inStep[0].minus(inStep[2]).abs).toBeGreaterThan(0.01);
  });

  it.each([
    [{ phases: [at('phaze', 0, 29)] }, /"phaze" is not among.*Did you mean "phase"/],
    [{ phases: [at('phase', 0, 29), at('phase', 0, 29)] }, /overlaps another/],
    [{ phases: [{ ...at('phase', 0, 29), sagM: 9 }] }, /touches the ground/],
    [{ phases: [at('phase', 0, 29)], transposition: 'full' }, /three phases/],
  ])('refuses what cannot be built: %#', (change, message) => {
    expect(() => constants({ ...POLE, ...change })).toThrow(message);
  });
});

describe('the skin effect', () => {
  const wire = { dcOhmPerKm: 1, bore: 0, relativePermeability: 1 };
  const omegaAt = (mr) => mr ** 2 / 4e-4;

  it.each([
    [2, 1.0782],
    [5, 2.0427],
    [10, 3.7986],
    [100, 35.6067],
  ])('at mr = %d raises the resistance %d times, as the Kelvin functions give', (mr, ratio) => {
    expect(skinImpedance(wire, omegaAt(mr)).re).toBeCloseTo(ratio, 3);
  });

  it('leaves a tube its direct-current resistance and inductance at a low frequency', () => {
    const tube = { ...wire, bore: 0.4 };
    const [exact, uniform] = [skinImpedance(tube, 1), uniformCurrentImpedance(tube, 1)];
    expect(exact.re).toBeCloseTo(1, 7);
    expect(exact.im / uniform.im).toBeCloseTo(1, 6);
  });
});

describe('the earth return', () => {
  const path = { depth: 30, across: 12 };
  const [distance, angle] = [Math.hypot(30, 12), Math.atan2(12, 30)];
  const carsonPQ = (k) => {
    const omega = ((k / distance) ** 2 * 100) / (4e-7 * Math.PI);
    return earthReturns.carson(path, omega, 100).scaled(1 / (4e-4 * omega));
  };

  it("follows Carson's series for a small argument", () => {
    const first = (0.001 * Math.cos(angle)) / (3 * Math.SQRT2);
    expectNear(carsonPQ(0.001), Math.PI / 8 - first, -0.038608 + Math.log(2000) / 2 + first, 2e-6);
  });

  it("follows Carson's asymptote for a large one", () => {
    const first = Math.cos(angle) / (100 * Math.SQRT2);
    expectNear(carsonPQ(100), first - Math.cos(2 * angle) / 1e4, first, 1e-6);
  });

  it.each([1, 50, 1e4, 1e6])('is within 4 %% of the complex depth at %d Hz', (hertz) => {
    const [exact, near] = Object.values(earthReturns).map((method) => method(path, 2 * Math.PI * hertz, 100));
    expect(near.minus(exact).abs / exact.abs).toBeLessThan(0.04);
  });
});

describe('sequence data', () => {
  it('gives self and mutual terms for three phases and for two', () => {
    const [three, two] = [3, 2].map((phases) => constants({ ...SEQUENCES, phases }).at(60).z);
    expectNear(three[0][0], 0.12, 0.64, 1e-12);
    expectNear(three[0][1], 0.09, 0.28, 1e-12);
    expectNear(two[0][0], 0.165, 0.78, 1e-12);
    expectNear(two[0][1], 0.135, 0.42, 1e-12);
  });

  it('warms the conductors but not the earth', () => {
    const { z } = constants({ ...SEQUENCES, temperatureC: 70, temperatureCoefficient: 0.004 }).at(60);
    expectNear(z[0][0], 0.126, 0.64, 1e-12);
    expectNear(z[0][1], 0.09, 0.28, 1e-12);
  });

  it('couples a second circuit by a third of the zero-sequence mutual impedance', () => {
    const { z } = constants({ ...SEQUENCES, secondCircuit: { rOhmPerKm: 0.27, xOhmPerKm: 0.6 } }).at(60);
    expectNear(z[1][5], 0.09, 0.2, 1e-12);
  });

  it('keeps its rated values when it depends on frequency, and stays slower than light', () => {
    const line = constants({ ...SEQUENCES, frequencyDependent: true });
    expect(gap(line.at(60).z, constants(SEQUENCES).at(60).z)).toBeLessThan(1e-12);
    const { z, y } = line.at(1e6);
    for (const weight of [-1, 2]) {
      const [series, shunt] = [z, y].map(([[self, mutual]]) => self.plus(mutual.scaled(weight)));
      expect((2e6 * Math.PI) / Math.sqrt(series.im * shunt.im)).toBeLessThan(299_793);
      expect(series.re).toBeGreaterThan(0.5);
    }
  });

  it('recovers a four-wire line from its loop tests', () => {
    // Self 0.5 + j0.9 and mutual 0.1 + j0.4; the neutral 0.7 + j1, and 0.1 + j0.4 to each phase.
    const loop = (rOhmPerKm, xOhmPerKm) => ({ rOhmPerKm, xOhmPerKm });
    const tests = {
      kind: 'loop-tests',
      phaseToPhase: loop(0.8, 1),
      phasesToEarth: loop(0.7 / 3, 1.7 / 3),
      phasesToNeutral: loop(2.2 / 3, 2.3 / 3),
    };
    for (const neutralToEarth of [loop(0.7, 1), undefined]) {
      const { z } = constants({ ...tests, neutralToEarth }).at(60);
      expectNear(z[0][0], 0.5, 0.9, 1e-12);
      expectNear(z[0][3], 0.1, 0.4, 1e-12);
      expectNear(z[3][3], 0.7, 1, 1e-12);
    }
  });
});

describe('a π section', () => {
  function chain({ series, shunt }) {
    const unit = identity(series.length);
    const [a, d] = [plus(unit, product(series, shunt)), plus(unit, product(shunt, series))];
    return blocks(a, series, product(shunt, plus(unit, a)), d);
  }
  const single = constants({ kind: 'sequence', phases: 1, positive: SEQUENCES.positive }).at(60);

  it.each([lumpedPi, exactPi])('is reciprocal: AD − BC = 1', (model) => {
    const [[a, b], [c, d]] = chain(model(single, 400));
    expectNear(a.times(d).minus(b.times(c)), 1, 0, 1e-12);
  });

  it('raises the open end by 1/cosh γl', () => {
    const square = single.z[0][0].times(single.y[0][0]);
    const { re, im } = Complex.polar(3000 * Math.sqrt(square.abs), square.arg / 2);
    const z = inverse(piAdmittance(exactPi(single, 3000)));
    expectNear(z[0][0].over(z[1][0]), Math.cosh(re) * Math.cos(im), Math.sinh(re) * Math.sin(im), 1e-10);
  });

  it('in cascade approaches the exact π of an untransposed line as 1/N²', () => {
    const perKm = constants(POLE).at(60);
    const error = (sections) => {
      const one = chain(lumpedPi(perKm, 500 / sections));
      return gap(
        Array(sections)
          .fill(one)
          .reduce((a, b) => product(a, b)),
        chain(exactPi(perKm, 500)),
      );
    };
    expect(error(8) / error(16)).toBeCloseTo(4, 1);
    expect(error(16) / error(32)).toBeCloseTo(4, 1);
  });
});
