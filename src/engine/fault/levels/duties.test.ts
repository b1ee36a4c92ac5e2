import { runFault } from '..';
import { applyActions } from '../../network/actions';
import { bus, line, load, networkOf, unit } from '../../network/network.fixture';
import { circuit, j, source, wound } from '../textbook.fixture';

/** At this voltage and 100 MVA, 1 pu is 1 kA. */
const BASE_KV = 100 / Math.sqrt(3);
const buses = (...ids) => ids.map((id, k) => bus(id, { baseKv: BASE_KV, breakerKa: 10, reference: k === 0 }));
const dutiesOf = (network, options = { prefault: 'flat' }) =>
  Object.fromEntries(
    runFault(network, options).breakers.map((duty) => [duty.element + (duty.end ? `:${duty.end}` : ''), duty]),
  );
const ka = (dutyKa, more = {}) => ({ dutyKa: expect.closeTo(dutyKa, 5), ...more });

it('gives each breaker of a bus the larger of what its two sides feed', () => {
  const generators = [source('1', 0.1), source('1', 0.25, undefined, { id: 'small', breakerKa: 8 })];
  const duties = dutiesOf(networkOf({ buses: buses('1'), generators, loads: [load('1', 10)] }));
  expect(duties.L1).toMatchObject(ka(14, { faultOn: 'L1', ratingKa: 10 }));
  expect(duties.G1).toMatchObject(ka(10, { faultOn: '1' }));
  expect(duties.small).toMatchObject(ka(10, { faultOn: 'small', ratingKa: 8, dutyPct: expect.closeTo(125) }));
});

it('takes the earth fault where that is the worst', () => {
  const { L1 } = dutiesOf(
    networkOf({ buses: buses('1'), generators: [source('1', 0.2, 0.05)], loads: [load('1', 10)] }),
  );
  expect(L1).toMatchObject(ka(3 / 0.45, { kind: 'phase-to-earth' }));
});

//  G ─ 1 ══ 2
it('lets the far end of a line open first, which sends all the current through the near one', () => {
  const branches = [circuit('1', '2', 0.2), circuit('1', '2', 0.2, 0.6, { id: 'twin' })];
  const duties = dutiesOf(networkOf({ buses: buses('1', '2'), branches, generators: [source('1', 0.1)] }));
  expect(duties['1-2:from']).toMatchObject(ka(10));
  expect(duties['1-2:to']).toMatchObject(ka(1 / 0.3, { lastToClear: true }));
});

describe('couplers', () => {
  //  GA ─ A ─ / ─ B ─ GB, load
  const split = networkOf({
    buses: buses('A', 'B'),
    switches: [{ id: 'coupler', from: 'A', to: 'B', closed: false }],
    generators: [source('A', 0.125), source('B', 0.2)],
    loads: [load('B', 10)],
  });

  it('has no duty while open, and then that of its stronger side', () => {
    expect(dutiesOf(split).coupler).toBeUndefined();
    expect(dutiesOf(split).LB).toMatchObject(ka(5));
    const closed = dutiesOf(applyActions(split, [{ type: 'close', element: 'coupler' }]));
    expect(closed.coupler).toMatchObject(ka(8, { faultOn: 'B' }));
    expect(closed.LB).toMatchObject(ka(13));
    expect(closed.GB).toMatchObject(ka(8, { faultOn: 'GB' }));
  });

  it('gives a breaker of a ring all that is not on the faulted section, and a disconnector nothing', () => {
    const ring = ['A', 'B', 'C', 'D'].map((from, k, all) => ({
      id: from + all[(k + 1) % 4],
      from,
      to: all[(k + 1) % 4],
    }));
    const switches = [...ring.slice(0, 3), { ...ring[3], kind: 'disconnector' }];
    const generators = [source('A', 1), source('B', 0.5), source('C', 0.25), source('D', 0.125)];
    const duties = dutiesOf(networkOf({ buses: buses('A', 'B', 'C', 'D'), switches, generators }));
    expect([duties.AB, duties.BC, duties.CD, duties.DA]).toMatchObject([ka(13), ka(13), ka(11), undefined]);
  });

  it('treats a branch of no impedance as a coupler with a breaker at each end', () => {
    const duties = dutiesOf(
      networkOf({ ...split, switches: [], branches: [line('A', 'B', 0, 0, { toBreakerKa: 4 })] }),
    );
    expect([duties['A-B:from'], duties['A-B:to']]).toMatchObject([ka(8, { ratingKa: 10 }), ka(8, { ratingKa: 4 })]);
  });
});

describe('in a loaded mesh', () => {
  const network = networkOf({
    buses: buses('1', '2A', '2B', '3', '4'),
    switches: [{ id: 'coupler', from: '2A', to: '2B' }],
    branches: [
      circuit('1', '2A', 0.1, 0.3, { rPu: 0.02, bPu: 0.1 }),
      circuit('1', '2B', 0.12, 0.35, { rPu: 0.02, bPu: 0.1 }),
      circuit('2B', '3', 0.08),
      circuit('3', '1', 0.2, 0.2, { shiftDeg: 5, ratio: 1.02 }),
      line('2A', '4', 0, 0.1, { sequence: wound('earthed-star', 'delta', 1) }),
    ],
    generators: [source('1', 0.1, 0.04), unit('4', 60, { sequence: { positive: j(0.2), negative: j(0.25) } })],
    loads: [load('2B', 80, 30), load('3', 50, 10)],
    mutualCouplings: [{ first: '1-2A', second: '1-2B', xPu: 0.15 }],
  });
  const duties = dutiesOf(network, {});
  const KINDS = ['three-phase', 'phase-to-earth', 'two-phase', 'two-phase-to-earth'];

  /** By the piecewise method, with the breakers opened in the model: the worst of the first step and the last. */
  const worstOf = (currentIn, ...faults) =>
    Math.max(
      ...KINDS.flatMap((kind) =>
        faults.flatMap((fault) => {
          const { steps } = runFault(network, { kind, ...fault });
          return [steps[0], steps.at(-1)].flatMap((step) => currentIn(step).phaseKa);
        }),
      ),
    );

  it.each([
    [0, 'to', '2A', ['2A-4:from', 'coupler']],
    [1, 'to', '2B', ['2B-3:from', 'L2B', 'coupler']],
    [3, 'from', '3', ['2B-3:to', 'L3']],
    [4, 'from', '2A', ['1-2A:to', 'coupler']],
    [4, 'to', '4', ['G4']],
  ])('agrees with the piecewise method for branch %i at its %s end', (k, end, at, others) => {
    const { id } = network.branches[k];
    const onBranch = { at: id, alongPct: end === 'to' ? 100 : 0, thenOpen: [`${id}:${end === 'to' ? 'from' : 'to'}`] };
    expect(duties[`${id}:${end}`].dutyKa).toBeCloseTo(
      worstOf((step) => step.branches[k][end], onBranch, { at, thenOpen: others }),
      4,
    );
  });

  it('agrees with it for the coupler', () => {
    const sides = [
      { at: '2A', thenOpen: ['1-2A:to', '2A-4:from'] },
      { at: '2B', thenOpen: ['1-2B:to', '2B-3:from', 'L2B'] },
    ];
    expect(duties.coupler.dutyKa).toBeCloseTo(
      worstOf((step) => step.switches[0].current, ...sides),
      4,
    );
  });
});

it('says so when a rated breaker has no base voltage, and checks unrated ones only if asked', () => {
  const network = networkOf({
    buses: [bus('1', { baseKv: 0, breakerKa: 10 }), bus('2')],
    generators: [source('1', 0.1), source('2', 0.1)],
  });
  const { breakers, assumptions, buses } = runFault(network, { prefault: 'flat' });
  expect(breakers).toEqual([]);
  expect(buses[0]).toMatchObject({ threePhaseMva: expect.closeTo(1000), threePhaseKa: null });
  expect(assumptions).toContainEqual({ message: expect.stringContaining('no base voltage'), elements: ['G1'] });
  expect(runFault(network, { prefault: 'flat', breakerKa: 5 }).breakers).toMatchObject([
    { element: 'G2', ratingKa: 5 },
  ]);
});
