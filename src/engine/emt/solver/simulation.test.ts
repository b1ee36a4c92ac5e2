import { InputError } from '../../errors';
import { Complex } from '../../linear/complex';
import { abc, gap, largest, phasorOf, run } from '../circuits.fixture';

const OMEGA = 100 * Math.PI;
const ac = (more = {}) => ({ id: 'source', type: 'ac-source', node: 's', peakVolts: 100, ...more });
const dc = (volts, more = {}) => ({ id: 'source', type: 'dc-source', node: 's', volts, ...more });
const branch = (type, from, to, data) => ({ id: type, type, from, to, ...data });
const breaker = (from, to, action, atS, more = {}) =>
  branch('switch', from, to, { closed: action === 'open', operations: [{ action, atS }], ...more });

describe('linear branches', () => {
  //  1 V ─ 10 Ω ─ 10 mH ─ 10 µF
  const ringing = (stepS) => {
    const elements = [dc(1), branch('rlc', 's', 'ground', { ohms: 10, henries: 0.01, farads: 1e-5 })];
    const { timeS, amps } = run({ stepS, durationS: 0.005, elements });
    const omega = Math.sqrt(1e7 - 500 ** 2);
    return gap(
      amps('rlc'),
      timeS.map((t) => (Math.exp(-500 * t) * Math.sin(omega * t)) / (0.01 * omega)),
    );
  };

  it('rings as the closed form does, and halving the step quarters the error', () => {
    expect(ringing(1e-5)).toBeLessThan(1e-5);
    expect(ringing(1e-5) / ringing(5e-6)).toBeCloseTo(4, 1);
  });

  it('induces M·di/dt in an open coupled winding', () => {
    const coils = branch('inductor', ['s', 'open'], 'ground', {
      henries: [
        [0.2, 0.05],
        [0.05, 0.1],
      ],
    });
    expect(
      run({ stepS: 1e-4, durationS: 1e-3, elements: [dc(8), coils] })
        .volts('open')
        .at(-1),
    ).toBeCloseTo(2, 9);
  });

  it('gives an earth fault 3E/(2Z₁ + Z₀)', () => {
    const source = ac({ node: abc('s'), ohms: { positive: 1, zero: 4 }, henries: { positive: 0.01, zero: 0.02 } });
    const result = run({ stepS: 2e-5, durationS: 0.1, elements: [source, breaker('s.a', 'ground', 'close', 0.005)] });
    const expected = new Complex(300, 0).over(new Complex(6, 0.04 * OMEGA));
    expect(phasorOf(result, result.amps('switch')).minus(expected).abs).toBeLessThan(1e-3);
  });

  it('drives a resistor from a current source that starts late, and from an impulse', () => {
    const load = branch('resistor', 's', 'ground', { ohms: 5 });
    const current = { id: 'source', type: 'current-source', node: 's', peakAmps: 2, frequencyHz: 0, startS: 0.002 };
    expect(run({ stepS: 1e-3, durationS: 0.004, elements: [current, load] }).volts('s')).toEqual([0, 0, 0, 10, 10]);
    const impulse = { id: 'source', type: 'impulse-source', node: 's', peakVolts: 1, riseS: 0.405e-6, decayS: 68.2e-6 };
    const { at, volts, nodes } = run({ stepS: 1e-7, durationS: 6e-5, elements: [impulse, load] });
    expect(nodes[0].peakVolts).toBeCloseTo(1, 4);
    expect(at(volts('s'), 50e-6)).toBeCloseTo(0.5, 2);
  });

  it('starts from the steady state with no transient', () => {
    const elements = [ac(), branch('rlc', 's', 'ground', { ohms: 3, henries: 0.1, farads: 2e-4 })];
    const { timeS, amps } = run({ stepS: 1e-5, durationS: 0.04, start: 'steady-state', elements });
    const current = new Complex(100, 0).over(new Complex(3, 0.1 * OMEGA - 1 / (2e-4 * OMEGA)));
    expect(
      gap(
        amps('rlc'),
        timeS.map((t) => current.abs * Math.cos(OMEGA * t + current.arg)),
      ),
    ).toBeLessThan(1e-4);
  });
});

describe('a transformer', () => {
  it('steps down and turns by 30° as Yd1, behind its leakage', () => {
    const windings = [
      { from: abc('s'), to: 'ground', ratedVolts: 100, henries: 0.1 },
      { from: abc('d'), to: ['d.b', 'd.c', 'd.a'], ratedVolts: 10 * Math.sqrt(3) },
    ];
    const elements = [
      ac({ node: abc('s') }),
      { id: 't', type: 'transformer', windings },
      branch('resistor', abc('d'), 'ground', { ohms: 1 }),
    ];
    const result = run({ stepS: 2e-5, durationS: 0.02, start: 'steady-state', elements });
    const expected = Complex.polar(10, -Math.PI / 6).over(new Complex(1, 0.001 * OMEGA));
    expect(phasorOf(result, result.volts('d.a')).minus(expected).abs).toBeLessThan(1e-4);
  });

  it('draws the inrush of twice the rated flux plus the residual, when energised at a voltage zero', () => {
    const peakWebers = 100 / OMEGA;
    const ampsWebers = [
      [0.01, 1.2 * peakWebers],
      [10.01, 2.2 * peakWebers],
    ];
    const windings = [
      { from: 's', to: 'ground', ratedVolts: 100 },
      { from: 'low', to: 'ground', ratedVolts: 10 },
    ];
    const transformer = { id: 't', type: 'transformer', windings, ampsWebers, residualWebers: 0.5 * peakWebers };
    const { amps } = run({ stepS: 1e-5, durationS: 0.02, elements: [ac({ angleDeg: -90 }), transformer] });
    expect(largest(amps('t.w1'))).toBeCloseTo(13.01, 2);
  });
});

describe('a switch', () => {
  //  100 V ─ switch ─ 0.1 H: the current is zero every 10 ms.
  const interruption = (more, options = {}) => {
    const elements = [
      ac(),
      breaker('s', 'coil', 'open', 0.003, more),
      branch('inductor', 'coil', 'ground', { henries: 0.1 }),
    ];
    return run({ stepS: 7e-5, durationS: 0.02, start: 'steady-state', elements, ...options });
  };

  it('opens at the next current zero, and refactors once', () => {
    const { events, refactorisations } = interruption({});
    expect(events).toEqual([{ element: 'switch', pole: 1, action: 'open', timeS: 0.01001 }]);
    expect(refactorisations).toBe(2);
  });

  it('chops a small current early', () => {
    expect(interruption({ chopAmps: 1 }).events[0].timeS).toBeCloseTo(0.01 - Math.asin(0.1 * Math.PI) / OMEGA, 3);
  });

  it('leaves no numerical oscillation, which the plain trapezoidal rule does', () => {
    expect(largest(interruption({}).volts('coil').slice(-100))).toBeLessThan(1e-9);
    expect(largest(interruption({}, { damping: false }).volts('coil').slice(-100))).toBeGreaterThan(50);
  });

  it('traps the peak voltage on a capacitor, and recloses pole by pole', () => {
    const operations = [
      { action: 'open', atS: 0.001 },
      { action: 'close', atS: [0.03, null, 0.035] },
    ];
    const elements = [
      ac({ node: abc('s'), ohms: 1 }),
      branch('switch', abc('s'), abc('bank'), { closed: true, operations }),
      branch('capacitor', abc('bank'), 'ground', { farads: 1e-6 }),
    ];
    const { volts, events } = run({ stepS: 1e-5, durationS: 0.04, start: 'steady-state', elements });
    expect(volts('bank.b').at(-1)).toBeCloseTo(100, 2);
    expect(events.slice(3).map(({ pole, timeS }) => [pole, timeS])).toEqual([
      [1, 0.03],
      [3, 0.035],
    ]);
  });
});

describe('compensation', () => {
  const ampsVolts = [
    [0.001, 50],
    [10, 60],
  ];

  it('puts an arrester where its curve meets the load line', () => {
    const elements = [dc(160, { ohms: 10 }), branch('arrester', 's', 'ground', { ampsVolts })];
    expect(run({ stepS: 1e-5, durationS: 1e-4, elements }).volts('s').at(-1)).toBeCloseTo(60, 8);
  });

  it('shares the current between two arresters on one node', () => {
    const arresters = ['one', 'two'].map((id) => branch('arrester', 's', 'ground', { id, ampsVolts }));
    const { amps } = run({ stepS: 1e-5, durationS: 1e-4, elements: [dc(-260, { ohms: 10 }), ...arresters] });
    expect([amps('one').at(-1), amps('two').at(-1)]).toEqual([expect.closeTo(-10, 7), expect.closeTo(-10, 7)]);
  });

  it('keeps a gapped arrester open until sparkover, and reseals it at the current zero', () => {
    const elements = [
      ac({ ohms: 10, angleDeg: -90 }),
      branch('arrester', 's', 'ground', { ampsVolts, sparkoverVolts: 80 }),
    ];
    const { at, amps, nodes } = run({ stepS: 1e-5, durationS: 0.02, elements });
    expect(Math.abs(nodes[0].peakVolts)).toBeCloseTo(80, 0);
    expect([0.0028, 0.0075, 0.0128, 0.015].map((t) => Math.sign(at(amps('arrester'), t)))).toEqual([0, 1, 0, -1]);
  });

  it("follows Toepler's law in a spark gap: q = q₀·exp(V·t/(k·a))", () => {
    const elements = [
      dc(1000),
      branch('spark-gap', 's', 'ground', { sparkoverVolts: 500, gapM: 0.8, initialOhms: 1e4 }),
    ];
    const { at, amps } = run({ stepS: 2e-8, durationS: 2e-5, elements });
    expect(Math.log(at(amps('spark-gap'), 2e-5) / at(amps('spark-gap'), 1e-5))).toBeCloseTo(1e-2 / 2.4e-3, 1);
  });

  it('keeps every point of a saturable inductor on its flux curve', () => {
    const core = branch('saturable-inductor', 's', 'ground', {
      ampsWebers: [
        [0.1, 0.35],
        [20.1, 0.55],
      ],
    });
    const { volts, amps } = run({
      stepS: 5e-5,
      durationS: 0.04,
      damping: false,
      elements: [ac({ ohms: 2, angleDeg: -90 }), core],
    });
    let webers = 0;
    const fluxes = volts('s').map((v, k, all) => (webers += 2.5e-5 * (v + (all[k - 1] ?? 0))));
    const curve = (i) => (Math.abs(i) < 0.1 ? 3.5 * i : Math.sign(i) * 0.349 + 0.01 * i);
    expect(largest(amps(core.id))).toBeGreaterThan(10);
    expect(gap(fluxes, amps(core.id).map(curve))).toBeLessThan(1e-9);
  });
});

describe('a bad circuit', () => {
  const attempt =
    (elements, more = {}) =>
    () =>
      run({ stepS: 1e-4, durationS: 0.03, elements, ...more });
  const load = branch('resistor', 's', 'ground', { ohms: 1 });

  it.each([
    [
      [ac(), branch('resistor', 'x', 'y', { ohms: 1 })],
      /node "x" of element "resistor" is floating: .* stray capacitance/,
    ],
    [[ac(), breaker('s', 'x', 'open', 0.01)], /node "x" of element "switch" is floating at 0.01 s/],
    [[ac(), { ...ac(), id: 'twin' }], /nothing fixes the current of element "(source|twin)".*Give resistance/],
    [[ac(), load, load], /"resistor": another element has the same id/],
    [[ac({ node: abc('s'), peakVolts: [1, 2] })], /peakVolts has 2 entries for 3 phases/],
    [
      [
        ac({
          node: ['s', 't'],
          ohms: [
            [1, 0.5],
            [0.2, 1],
          ],
        }),
      ],
      /ohms must be a symmetric matrix/,
    ],
    [[ac(), branch('capacitor', 's', 'ground', { farads: -1 })], /cannot be negative/],
  ])('is refused with the cause and the remedy (%#)', (elements, message) => {
    expect(attempt(elements)).toThrow(InputError);
    expect(attempt(elements)).toThrow(message);
  });

  it('names a waveform that is not there', () => {
    expect(attempt([ac(), load], { record: ['resister'] })).toThrow('Did you mean "resistor"?');
  });

  it('stops a run that diverges, and keeps what came before', () => {
    const result = attempt([dc(1), branch('rlc', 's', 'ground', { ohms: -10, henries: 1e-3 })])();
    expect(result).toMatchObject({ status: 'failed', reason: expect.stringContaining('grows without bound') });
    expect(result.amps('rlc')).toHaveLength(result.timeS.length);
  });
});

it('finds a peak between the samples that are kept', () => {
  const { nodes, timeS } = run({ stepS: 1e-4, durationS: 0.008, recordEvery: 40, elements: [ac({ angleDeg: -90 })] });
  expect(timeS).toEqual([0, 0.004, 0.008]);
  expect(nodes[0]).toMatchObject({ peakVolts: 100, peakAtS: 0.005 });
});
