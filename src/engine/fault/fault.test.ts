import { runFault } from '.';
import { bus, byId, line, load, networkOf, unit } from '../network/network.fixture';
import { faultResultSchema } from './result';
import { circuit, closeTo, j, source, wound } from './textbook.fixture';

const flat = (network, options = {}) => runFault(network, { prefault: 'flat', ...options });
const assumed = (result, words) => result.assumptions.find(({ message }) => message.includes(words))?.elements;

describe('one machine, with X1 = 0.25, X2 = 0.35 and X0 = 0.1', () => {
  const sequence = { positive: j(0.25), negative: j(0.35), zero: j(0.1), earthing: j(0) };
  const network = networkOf({
    buses: [bus('1', { baseKv: 13.8 })],
    generators: [unit('1', 0, { mvaBase: 20, sequence })],
    baseMva: 20,
  });
  const faultOf = (kind) => flat(network, { at: '1', kind }).steps[0].faults[0];

  it('feeds an earth fault with 3/(X0 + X1 + X2)', () => {
    const { current, voltage } = faultOf('phase-to-earth');
    expect(current.phasePu).toEqual(closeTo([3 / 0.7, 0, 0]));
    expect(current.phaseKa[0]).toBeCloseTo((3 / 0.7) * (20 / Math.sqrt(3) / 13.8), 9);
    expect(voltage.sequencePu).toEqual(closeTo([0.1 / 0.7, 0.45 / 0.7, 0.35 / 0.7]));
  });

  it('feeds two phases with √3/(X1 + X2)', () => {
    expect(faultOf('two-phase').current.phasePu).toEqual(closeTo([0, Math.sqrt(3) / 0.6, Math.sqrt(3) / 0.6]));
  });

  it('divides a fault of two phases to earth between X0 and X2', () => {
    const positive = 1 / (0.25 + (0.35 * 0.1) / 0.45);
    expect(faultOf('two-phase-to-earth').current.sequencePu).toEqual(
      closeTo([0.35 / 0.45, 1, 0.1 / 0.45].map((share) => share * positive)),
    );
  });
});

describe('a transformer of j0.1 behind a source of j0.2', () => {
  const through = (sequence) =>
    networkOf({ branches: [line('1', '2', 0, 0.1, { sequence })], generators: [source('1', 0.2, 0.2)] });

  it.each([
    ['earthed-star', 'earthed-star', [0.2, 0.3]],
    ['earthed-star', 'delta', [0.2 / 3, undefined]],
    ['delta', 'earthed-star', [0.2, 0.1]],
    ['star', 'earthed-star', [0.2, undefined]],
    ['delta', 'delta', [0.2, undefined]],
  ])('wound %s to %s has the zero-sequence paths of its windings', (from, to, reactances) => {
    const found = flat(through(wound(from, to))).buses.map(({ zero }) => zero?.xPu);
    expect(found).toEqual(reactances.map((x) => x && expect.closeTo(x, 9)));
  });

  it('lifts the sound phases of an unearthed system by √3, with no current', () => {
    const { buses, steps } = flat(through(wound('earthed-star', 'delta', 1)), {
      at: '2',
      kind: 'phase-to-earth',
      allBuses: true,
    });
    expect(buses[1].phaseToEarthMva).toBe(0);
    expect(steps[0].faults[0].voltage.phasePu).toEqual(closeTo([0, Math.sqrt(3), Math.sqrt(3)]));
  });

  it.each([
    [wound('delta', 'earthed-star', 1), 0, [1, 0, 1]],
    [wound('delta', 'earthed-star', 11), 0, [1, 1, 0]],
    [wound('delta', 'earthed-star', 0), 30, [1, 0, 1]],
    [wound('earthed-star', 'earthed-star', 6), 0, [Math.sqrt(3), 0, 0]],
  ])('shows an earth fault in the phases that its clock number names', (sequence, shiftDeg, shares) => {
    const network = through(sequence);
    network.branches[0].shiftDeg = shiftDeg;
    for (const prefault of ['flat', 'solved']) {
      const [{ faults, branches }] = runFault(network, { prefault, at: '2', kind: 'phase-to-earth' }).steps;
      expect(branches[0].from.phasePu).toEqual(
        closeTo(shares.map((share) => (share * faults[0].current.phasePu[0]) / Math.sqrt(3))),
      );
    }
  });
});

it('couples two lines only along the span that they share', () => {
  const branches = [circuit('1', '2', 0.1, 0.4), circuit('1', '3', 0.1, 0.4)];
  const mutualCouplings = [{ first: '1-2', second: '1-3', xPu: 0.1, firstSpan: { start: 0.5, end: 1 } }];
  const network = networkOf({ branches, mutualCouplings, generators: [source('1', 0.1, 0.1)] });
  const inducedReactance = (alongPct) => {
    const [{ faults, buses }] = flat(network, { at: '1-2', alongPct, kind: 'phase-to-earth' }).steps;
    return (buses[2].voltage.sequencePu[0] - buses[0].voltage.sequencePu[0]) / faults[0].current.sequencePu[0];
  };
  expect([25, 75, 100].map(inducedReactance)).toEqual(closeTo([0, 0.05, 0.1]));
});

describe('with no sequence data', () => {
  //  G ─ 1 ─T─ 2 ── 3 ─T─ 4
  const network = networkOf({
    buses: [bus('1', { baseKv: 20, reference: true }), bus('2'), bus('3'), bus('4', { baseKv: 33 }), bus('dead')],
    branches: [line('1', '2', 0, 0.1), line('2', '3', 0, 0.1, { bPu: 0.2 }), line('3', '4', 0, 0.2, { ratio: 1.05 })],
    generators: [unit('1', 0, { mvaBase: 200 })],
    loads: [load('4', 20, 5)],
  });

  it('uses the stated defaults, and lists them', () => {
    const result = flat(network);
    expect(result.buses.map(({ positive }) => positive?.xPu)).toEqual([...closeTo([0.1, 0.2, 0.3, 0.5]), undefined]);
    expect(result.buses.map(({ zero }) => zero?.xPu)).toEqual([...closeTo([0.1, 0.1, 0.4, 0.6]), undefined]);
    const words = ['0.2 pu', '3 times', 'unit transformer', 'assumed earthed star', 'lag by 30°'];
    expect(words.map((each) => assumed(result, each))).toEqual([['G1'], ['2-3'], ['1-2'], ['3-4'], ['1-2']]);
  });

  it('takes a limit of 9999 MW as none, in the short-circuit ratio', () => {
    // The other unit gives 100 MVA / (0.2 + 0.05) pu.
    const generators = [unit('1', 0), unit('2', 50, { mvaBase: 80, maxMw: 9999 })];
    const result = flat(networkOf({ branches: [line('1', '2', 0, 0.05)], generators }));
    expect(result.generators[1].shortCircuitRatio).toBeCloseTo(400 / 80, 9);
  });

  it('doubts the base of a machine that runs far above it', () => {
    const generators = [unit('1', 450, { mvaBase: 100 }), unit('2', 105, { mvaBase: 100 })];
    const result = flat(networkOf({ branches: [line('1', '2', 0, 0.05)], generators }));
    expect(assumed(result, 'far above its MVA base')).toEqual(['G1']);
  });

  it('says when a duty comes from a series resonance', () => {
    //  G ─ 1 ─┤├─ 2 ─┤├─ 3 ─ G     Bus 2 is fed through −j0.1 and j0.05, whose currents partly cancel.
    const branches = [line('1', '2', 0, -0.3), line('2', '3', 0, -0.15)];
    const network = networkOf({ branches, generators: [unit('1', 0), unit('3', 0)] });
    const result = runFault(network, { prefault: 'flat', breakerKa: 40 });
    expect(byId(result.buses)['2'].threePhaseMva).toBeCloseTo(100 / 0.05 - 100 / 0.1, 6);
    expect(assumed(result, 'resonance')).toContain('2-3');
  });

  it.each(['solved', 'flat', 'iec60909', 'unloaded'])(
    'gives a sound result from the %s state, dead buses and all',
    (prefault) => {
      const result = runFault(network, { prefault, at: 'dead', allBuses: true, lineEnds: true, breakerKa: 20 });
      expect(faultResultSchema.parse(JSON.parse(JSON.stringify(result)))).toEqual(result);
      expect(byId(result.buses).dead.threePhaseMva).toBe(0);
      expect(result.steps[0].faults[0].current.phasePu).toEqual([0, 0, 0]);
    },
  );

  it('has no levels in a blackout', () => {
    const result = runFault({ ...network, generators: [] });
    expect(result.buses.map(({ threePhaseMva }) => threePhaseMva)).toEqual([0, 0, 0, 0, 0]);
  });

  it('says why when there is no load flow to start from', () => {
    const result = runFault({ ...network, loads: [{ ...network.loads[0], pMw: 900 }] });
    expect(result).toMatchObject({ status: 'failed', reason: expect.stringContaining('load flow'), buses: [] });
  });

  it.each([
    [{ at: '33' }, /"33" is not in the model. Did you mean "3"/],
    [{ at: '2-3' }, /where on branch "2-3"/],
    [{ at: '3-4', alongPct: 50 }, /is a transformer/],
    [{ at: '2', kind: 'two-phase', phases: 'a' }, /cannot be on "a"/],
    [{ at: '2', rOhm: 1, xPu: 1 }, /not both/],
    [{ at: '2', kind: 'open-conductor' }, /is a bus, not a branch/],
    [{ kind: 'two-phase' }, /does not say where/],
    [{ thenOpen: ['2-3'] }, /no fault is named/],
  ])('refuses %j', (options, message) => {
    expect(() => flat(network, options)).toThrow(message);
  });
});

it("starts from the load flow's voltages and currents", () => {
  // E″ = V + jX·I, so a fault at the terminals draws |E″|/X.
  const network = networkOf({
    buses: [bus('1')],
    generators: [source('1', 0.2, 0.2, { vmPu: 1.05 })],
    loads: [load('1', 84, 63)],
  });
  expect(runFault(network).buses[0].threePhaseMva).toBeCloseTo(
    (100 * Math.hypot(1.05 + 0.2 * 0.6, 0.2 * 0.8)) / 0.2,
    6,
  );
});

it('warns where a coupler joins buses of different clock numbers', () => {
  const network = networkOf({
    branches: [1, 11].map((clock) =>
      line('0', `${clock}`, 0, 0.1, { sequence: wound('delta', 'earthed-star', clock) }),
    ),
    switches: [{ id: 'coupler', from: '1', to: '11' }],
    generators: [source('0', 0.1)],
  });
  expect(assumed(flat(network), 'do not add up')).toHaveLength(1);
});

it('reports a series resonance, not an endless current', () => {
  const network = networkOf({ branches: [circuit('1', '2', -0.25, -0.25)], generators: [source('1', 0.25)] });
  for (const options of [{}, { at: '2' }]) {
    expect(flat(network, options)).toMatchObject({ status: 'failed', reason: expect.stringContaining('resonance') });
  }
});
