import { applyActions } from '../network/actions';
import { bus, line, load, networkOf } from '../network/network.fixture';
import { runDispatch } from '.';
import { near, outputsOf, polynomial, priced, triangle } from './small-grids.fixture';

const lossless = (network, options = {}) => runDispatch(network, { losses: 'none', ...options });
const held = ({ generators }) => generators.map(({ limit }) => limit);

describe('costs', () => {
  // Wood and Wollenberg, Power Generation, Operation and Control, example 3A.
  const threeUnits = networkOf({
    branches: [line('1', '2', 0, 0.1), line('2', '3', 0, 0.1)],
    generators: [
      priced('1', 0, { pMw: 450, minMw: 150, maxMw: 600, cost: polynomial(561, 7.92, 0.001562) }),
      priced('2', 0, { pMw: 300, minMw: 100, maxMw: 400, cost: polynomial(310, 7.85, 0.00194) }),
      priced('3', 0, { pMw: 100, minMw: 50, maxMw: 200, cost: polynomial(78, 7.97, 0.00482) }),
    ],
    loads: [load('2', 850)],
  });

  it.each(['gradient-projection', 'kirchmayer'])('%s shares 850 MW at 9.148 $/MWh', (method) => {
    const result = lossless(threeUnits, { method });
    expect(outputsOf(result)).toEqual(near([393.2, 334.6, 122.2], 1));
    expect(result.islands[0].energyPricePerMwh).toBeCloseTo(9.148, 3);
    expect(result.presentCostPerHour).toBeCloseTo(4441.305 + 2839.6 + 923.2, 6);
    expect(result.savingPerHour).toBeCloseTo(8204.105 - 8194.356, 2);
  });

  it('gives participation factors that foretell the next base points', () => {
    const before = lossless(threeUnits);
    const after = lossless(applyActions(threeUnits, [{ type: 'set-load', element: 'L2', pMw: 900 }]));
    expect(before.generators.map(({ pMw, participation }) => pMw + 50 * participation)).toEqual(near(outputsOf(after)));
  });

  it('stops on the break point of a piecewise-linear cost', () => {
    const points = [
      [0, 0],
      [120, 1200],
      [400, 15_200],
    ].map(([mw, perHour]) => ({ mw, perHour }));
    const result = lossless(triangle({ cheap: { cost: { kind: 'piecewise-linear', points } } }));
    expect(outputsOf(result)).toEqual(near([120, 180]));
    expect(result.costPerHour).toBeCloseTo(1200 + 30 * 180, 5);
  });

  it('integrates a piecewise-linear incremental cost', () => {
    const points = [
      [0, 10],
      [100, 20],
      [200, 40],
    ].map(([mw, perMwh]) => ({ mw, perMwh }));
    const result = lossless(triangle({ cheap: { cost: { kind: 'piecewise-quadratic', perHour: 7, points } } }));
    expect(outputsOf(result)).toEqual(near([150, 150]));
    expect(result.costPerHour).toBeCloseTo(7 + 100 * 15 + 50 * 25 + 150 * 30, 5);
  });

  it('finds where a cubic cost meets the price', () => {
    const result = lossless(triangle({ cheap: { cost: polynomial(0, 0, 0, 1e-3) } }));
    expect(outputsOf(result)).toEqual(near([100, 200]));
  });

  const table = (...points) => ({ kind: 'piecewise-linear', points: points.map(([mw, perHour]) => ({ mw, perHour })) });
  it.each([
    [{ cost: undefined }, /generator "G2" has no cost/],
    [{ cost: polynomial(0, 30, -0.01) }, /"G2" is not convex: its incremental cost falls from 30 to 22 by 400 MW/],
    [{ cost: table([0, 0], [100, 3000], [200, 4000]) }, /"G2" is not convex: .* from 30 to 10 by 100 MW/],
    [{ cost: table([0, 0], [100, 10], [100, 50], [200, 90]) }, /"G2" is not convex: it jumps at 100 MW/],
    [{ cost: table([100, 0], [50, 10]) }, /"G2" has its points out of order/],
    [{ minMw: 500 }, /"G2" has a minimum output of 500 MW, above its maximum/],
  ])('names the unit that it cannot dispatch: %j', (dear, message) => {
    expect(() => lossless(triangle({ dear }))).toThrow(message);
  });
});

describe('the limits of units', () => {
  it('holds ramp rates only over a given interval', () => {
    const network = triangle({ cheap: { pMw: 100, rampMwPerMin: 4 }, dear: { pMw: 200 } });
    const result = lossless(network, { intervalMin: 5 });
    expect(outputsOf(result)).toEqual(near([120, 180]));
    expect(result.generators[0]).toMatchObject({ limit: 'ramp-up', shadowPricePerMwh: expect.closeTo(20, 6) });
    expect(outputsOf(lossless(network))).toEqual(near([300, 0]));
  });

  it('takes a unit that has just started as far towards its minimum as it can go', () => {
    const result = lossless(triangle({ dear: { minMw: 100, rampMwPerMin: 4 } }), { intervalMin: 5 });
    expect(outputsOf(result)).toEqual(near([280, 20]));
  });

  it('leaves a fixed unit alone, though it has no cost', () => {
    const result = lossless(triangle({ dear: { pMw: 70, fixed: true, cost: undefined } }));
    expect(outputsOf(result)).toEqual(near([230, 70]));
    expect(held(result)).toEqual([undefined, 'fixed']);
    expect(result.generators.map(({ participation }) => participation)).toEqual([1, 0]);
  });

  it('keeps a must-run unit at its least output', () => {
    const result = lossless(triangle({ dear: { minMw: 10, mustRunMw: 40 } }));
    expect(outputsOf(result)).toEqual(near([260, 40]));
    expect(held(result)).toEqual([undefined, 'must-run']);
  });

  it('backs the cheap unit off when the other can give only ten minutes of its ramp as reserve', () => {
    const result = lossless(triangle({ dear: { rampMwPerMin: 5 } }), { reserveMw: 180 });
    expect(outputsOf(result)).toEqual(near([270, 30]));
    expect(result.limits).toMatchObject([
      { kind: 'reserve', state: 'binding', shadowPricePerMwh: expect.closeTo(20, 6) },
    ]);
    expect(result.islands[0].reserveMw).toBeCloseTo(180, 5);
  });
});

describe('the limits of the grid', () => {
  const congested = triangle({ direct: { ratingMva: 150 } });

  it('holds a line, and prices the load beyond it above either unit', () => {
    const result = lossless(congested);
    expect(outputsOf(result)).toEqual(near([150, 150]));
    expect(result.limits).toMatchObject([
      { element: '1-3', state: 'binding', shadowPricePerMwh: expect.closeTo(60, 6) },
    ]);
    expect(result.buses.map(({ pricePerMwh }) => pricePerMwh)).toEqual(near([10, 30, 50]));
  });

  describe('on a branch of no impedance', () => {
    //  10 $/MWh  1 ── 2 ═tie═ 3  30 $/MWh, and 300 MW at unity power factor
    const tied = (tie) =>
      networkOf({
        branches: [line('1', '2', 0, 0.001), line('2', '3', 0, 0, { id: 'tie', ...tie })],
        generators: [priced('1', 10), priced('3', 30)],
        loads: [load('3', 300)],
      });

    it.each([{ losses: 'none' }, { lossVersion: 'III' }])('holds its rating, and parts the prices: %j', (options) => {
      const result = runDispatch(tied({ ratingMva: 100 }), options);
      expect(outputsOf(result)).toEqual(near([100, 200], 4));
      expect(result.branches[1].pFromMw).toBeCloseTo(100, 4);
      expect(result.buses.map(({ pricePerMwh }) => pricePerMwh)).toEqual(near([10, 10, 30], 4));
    });

    it('passes the AC check', () => {
      const result = runDispatch(tied({ ratingMva: 100 }), { acCheck: true });
      expect(result).toMatchObject({ status: 'optimal', acCheck: { maxLoadingPct: expect.closeTo(99.9, 1) } });
    });

    it('holds a flowgate', () => {
      const flowgates = [{ id: 'gate', terms: [{ branch: 'tie' }], maxMw: 70 }];
      expect(outputsOf(lossless(tied({}), { flowgates }))).toEqual(near([70, 230], 4));
    });

    it('guards the line beside it against its loss', () => {
      const { branches, ...rest } = tied({});
      const network = networkOf({ ...rest, branches: [...branches, line('2', '3', 0, 0.001, { ratingMva: 80 })] });
      expect(outputsOf(runDispatch(network, { security: 'n-1', acCheck: true }))).toEqual(near([79.9, 220.1], 1));
    });
  });

  it("says that Kirchmayer's schedule overloads it", () => {
    const { status, reason } = lossless(congested, { method: 'kirchmayer' });
    expect([status, reason]).toEqual(['insecure', expect.stringContaining('branch 1-3 is 50 MW over')]);
  });

  it('holds a flowgate of the options in place of the one of the model', () => {
    const terms = [{ branch: '1-2' }, { branch: '1-3' }];
    const network = triangle({ flowgates: [{ id: 'out', terms, maxMw: 100 }] });
    expect(outputsOf(lossless(network))).toEqual(near([100, 200]));
    expect(outputsOf(lossless(network, { flowgates: [{ id: 'out', terms, maxMw: 220 }] }))).toEqual(near([220, 80]));
  });

  it("holds an area's export when asked", () => {
    const buses = [bus('1', { reference: true }), bus('2', { area: 'East' }), bus('3', { area: 'East' })];
    const network = triangle({ buses, areas: [{ id: 'East', exportMw: -200, toleranceMw: 5 }] });
    expect(outputsOf(lossless(network, { interchange: true }))).toEqual(near([205, 95]));
    expect(outputsOf(lossless(network))).toEqual(near([300, 0]));
  });

  //  1 ═════ 2  300 MW
  const twin = (id) => line('1', '2', 0, 0.1, { id, ratingMva: 120, emergencyRatingMva: 160 });
  const twins = networkOf({
    branches: [twin('a'), twin('b')],
    generators: [priced('1', 10), priced('2', 30)],
    loads: [load('2', 300)],
  });

  it.each([
    [{ security: 'none' }, 300],
    [{ security: 'base' }, 240],
    [{ security: 'n-1' }, 120],
    [{ security: 'n-1', outageRating: 'emergency' }, 160],
    [{ outageLimits: [{ outage: 'a', branch: 'b' }] }, 160],
  ])('with %j, twin lines carry %d MW', (options, mw) => {
    expect(outputsOf(lossless(twins, options))).toEqual(near([mw, 300 - mw]));
  });

  it('guards against the loss of a unit, which the others pick up by their capacity', () => {
    const generators = [priced('1', 10), priced('2', 20, { id: 'large' }), priced('2', 30)];
    const network = networkOf({ branches: [twin('a')], generators, loads: [load('2', 300)] });
    // 120 MW and half of the large unit's 80 make the emergency rating.
    const result = lossless(network, { outageLimits: [{ outage: 'large', branch: 'a' }] });
    expect(result.costPerHour).toBeCloseTo(120 * 10 + 80 * 20 + 100 * 30, 5);
  });

  it('balances each island at its own price, and leaves a dead load out', () => {
    const generators = [priced('1', 10), priced('3', 30)];
    const branches = [line('1', '2', 0, 0.1), line('3', '4', 0, 0.1), line('4', '5', 0, 0.1, { toClosed: false })];
    const result = lossless(networkOf({ branches, generators, loads: [load('2', 50), load('4', 70), load('5', 9)] }));
    expect(result).toMatchObject({ status: 'optimal', lostLoadMw: 9 });
    expect(outputsOf(result)).toEqual(near([50, 70]));
    expect(result.buses.map(({ pricePerMwh }) => pricePerMwh)).toEqual(near([10, 10, 30, 30]));
    expect(result.generators.map(({ participation }) => participation)).toEqual([1, 1]);
  });

  it('needs no running unit on the reference bus, nor any at all', () => {
    expect(outputsOf(lossless(triangle({ cheap: { closed: false } })))).toEqual(near([0, 300]));
    const blackout = runDispatch(triangle({ cheap: { closed: false }, dear: { closed: false } }), { acCheck: true });
    expect(blackout).toMatchObject({ costPerHour: 0, lostLoadMw: 300, islands: [] });
  });
});

describe('when no schedule meets every limit', () => {
  it('violates least, and names the limits in conflict', () => {
    const flowgates = [{ id: 'contract', terms: [{ branch: '1-2', sign: 2 }], minMw: 100 }];
    const result = lossless(triangle({ direct: { ratingMva: 150 }, flowgates }));
    // A MW more from unit 1 takes 4/3 off the flowgate's shortfall, and puts 1/3 on the line.
    expect(outputsOf(result)).toEqual(near([225, 75]));
    expect(result.status).toBe('infeasible');
    expect(result.conflicts.map(({ element, state }) => [element, state])).toEqual([
      ['1-3', 'violated'],
      ['contract', 'binding'],
    ]);
    expect(result.reason).toMatch(/branch 1-3 is 25 MW over.*flowgate contract/);
  });

  it('says by how much the units fall short', () => {
    const result = lossless(triangle({ loadMw: 850 }));
    expect(outputsOf(result)).toEqual(near([400, 400]));
    expect(result.reason).toContain('the balance of the island of bus 1 is 50 MW short');
  });

  it('keeps the intact grid within its ratings before it keeps reserve', () => {
    const result = lossless(triangle({ other: { ratingMva: 120 }, dear: { maxReserveMw: 0 } }), { reserveMw: 300 });
    expect(outputsOf(result)).toEqual(near([240, 60]));
    expect(result.limits[0]).toMatchObject({ kind: 'reserve', state: 'violated', valueMw: expect.closeTo(160, 5) });
  });

  it('is still economic, and truly priced, beside a feeder that no unit can relieve', () => {
    const { branches, loads } = triangle({ direct: { ratingMva: 150 }, loadMw: 280 });
    const feeder = line('3', '4', 0, 0.1, { ratingMva: 10 });
    const result = lossless(triangle({ branches: [...branches, feeder], loads: [...loads, load('4', 20)] }));
    expect(outputsOf(result)).toEqual(near([150, 150]));
    expect(result.conflicts.map(({ element }) => element)).toEqual(['3-4']);
    expect(result.buses.slice(0, 3).map(({ pricePerMwh }) => pricePerMwh)).toEqual(near([10, 30, 50]));
  });
});
