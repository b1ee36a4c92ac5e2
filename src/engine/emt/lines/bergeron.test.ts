import { abc, gap, run } from '../circuits.fixture';

// Dommel's line of 1969: 320 miles, Z = 326.03 Ω, τ = 1.4919 ms, R = 12.032 Ω.
//   10 V ─ line ─ 0.1 H
const MILE = 1.609344;
const LINE = { type: 'line', lengthKm: 320 * MILE, henryPerKm: 1.52e-3 / MILE, faradPerKm: 0.0143e-6 / MILE };
const LOSSY = { ohmPerKm: 0.0376 / MILE };
const TRAVEL_S = 320 * Math.sqrt(1.52e-3 * 0.0143e-6);
const SOURCE = { id: 'source', type: 'dc-source', node: 'n0', volts: 10 };
const REACTOR = { id: 'reactor', type: 'inductor', from: 'far', to: 'ground', henries: 0.1 };

function energise(data, { stepS = 2e-6, durationS = 0.0044, pieces = 1, ends = [REACTOR] } = {}) {
  const node = (k) => (k === pieces ? 'far' : `n${k}`);
  const piece = (_, k) => ({
    ...LINE,
    ...data,
    id: `line${k}`,
    from: node(k),
    to: node(k + 1),
    lengthKm: LINE.lengthKm / pieces,
  });
  const record = ['far', 'source', 'line0', ...ends.map(({ id }) => id)];
  return run({ stepS, durationS, record, elements: [SOURCE, ...Array.from({ length: pieces }, piece), ...ends] });
}

it('is dead until τ, and then falls from 20 V with L/Z', () => {
  const { at, volts } = energise({});
  expect(at(volts('far'), 0.00148)).toBe(0);
  for (const t of [0.0016, 0.002, 0.003, 0.0044]) {
    expect(Math.abs(at(volts('far'), t) / (20 * Math.exp(-(t - 1.4919e-3) / 0.30672e-3)) - 1)).toBeLessThan(0.005);
  }
});

it('has a front of 19.6 V with losses, and ends at 0.8311 A', () => {
  expect(energise(LOSSY, { stepS: 2e-7, durationS: 0.0016 }).nodes[0].peakVolts).toBeCloseTo(19.62, 1);
  expect(energise(LOSSY, { stepS: 1e-4, durationS: 0.7 }).amps('reactor').at(-1)).toBeCloseTo(0.8311, 4);
});

it('gives practically the same curve with the loss at 3 points as at 65, and as 32 π sections', () => {
  const current = (data, pieces) => energise({ ...LOSSY, ...data }, { pieces }).amps('reactor');
  const threePoints = current({}, 1);
  expect(gap(threePoints, current({}, 32))).toBeLessThan(1e-3);
  expect(gap(threePoints, current({ model: 'pi', sections: 32 }, 1))).toBeLessThan(6e-3);
});

it.each([1e-6, 2e-5, 2e-4])('holds 1/cos βl at the end of 300 open π sections, at a step of %d s', (stepS) => {
  const source = { id: 'source', type: 'ac-source', node: 'near', peakVolts: 1 };
  const elements = [source, { ...LINE, id: 'line', model: 'pi', sections: 300, from: 'near', to: 'far' }];
  const { timeS, volts } = run({ stepS, durationS: 200 * stepS, start: 'steady-state', record: ['far'], elements });
  const expected = timeS.map((t) => Math.cos(100 * Math.PI * t) / Math.cos(100 * Math.PI * TRAVEL_S));
  expect(gap(volts('far'), expected)).toBeLessThan(5e-4);
});

it('shrinks a distortionless wave by exp(−τ·R/L)', () => {
  const { at, volts } = energise({ ...LOSSY, losses: 'distortionless' }, { ends: [] });
  expect(at(volts('far'), 0.003)).toBeCloseTo(20 * Math.exp((-TRAVEL_S * 0.0376) / 1.52e-3), 9);
});

it('keeps a front one step wide when its delay is rounded', () => {
  const { volts } = energise({ roundDelay: true }, { stepS: 1e-4, ends: [] });
  expect(volts('far').slice(15, 17)).toEqual([0, expect.closeTo(20, 9)]);
});

it('sends the aerial and the earth mode at their own speeds', () => {
  const data = { henryPerKm: { positive: 1e-3, zero: 4e-3 }, faradPerKm: 1e-8, lengthKm: 100 };
  const elements = [
    { ...SOURCE, node: abc('n'), volts: [3, 0, 0] },
    { ...LINE, ...data, id: 'line', from: abc('n'), to: abc('f') },
  ];
  const { at, volts } = run({ stepS: 1e-5, durationS: 9e-4, elements });
  const far = (t) => abc('f').map((node) => Number(at(volts(node), t).toFixed(9)) + 0);
  expect([far(3e-4), far(5e-4), far(8e-4)]).toEqual([
    [0, 0, 0],
    [4, -2, -2],
    [6, 0, 0],
  ]);
});

describe.each(['marti', 'universal', 'fdm', 'z-transform'])('a lossless %s line', (model) => {
  const stepS = TRAVEL_S / 50;

  it('equals the Bergeron line to round-off', () => {
    const [own, bergeron] = [model, 'bergeron'].map((name) => energise({ model: name }, { stepS, durationS: 0.02 }));
    expect(gap(own.volts('far'), bergeron.volts('far'))).toBeLessThan(1e-8);
    expect(gap(own.amps('line0.from'), own.amps('source'))).toBeLessThan(1e-12);
  });

  it('turns a step into a square wave of 0 and 2 pu with a period of 4τ', () => {
    const { at, volts } = energise({ model }, { stepS, durationS: 9 * TRAVEL_S, ends: [] });
    const plateaus = [2, 4, 6, 8].map((count) => at(volts('far'), count * TRAVEL_S));
    expect(plateaus).toEqual([20, 0, 20, 0].map((value) => expect.closeTo(value, 7)));
  });
});

it.each(['bergeron', 'marti', 'universal', 'z-transform'])(
  'refuses a step longer than the travel time of a %s line',
  (model) => {
    expect(() => energise({ model }, { stepS: 0.002 })).toThrow(
      /"line0": the step of 2000 µs is longer than the line's travel time of 1492 µs. Shorten stepS, or .* "folded"/,
    );
  },
);
