import { runFlow } from '../flow';
import { applyActions } from '../network/actions';
import { bus, byId, line, load, networkOf, unit } from '../network/network.fixture';
import { estimatedNetwork, runEstimate } from '.';
import { expectVoltages, meter, metered, misread, without } from './metering.fixture';
import { estimateResultSchema } from './result';
import { ring } from './ring.fixture';

const network = ring();
const { truth, measurements } = metered(network);

describe('weighted least squares', () => {
  it('recovers the load flow from exact meters and a flat start', () => {
    const result = estimateResultSchema.parse(runEstimate(network, { measurements }));
    expectVoltages(result, truth);
    expect(result).toMatchObject({ status: 'solved', rejected: [], critical: [], doubts: [], pseudoMeasurements: [] });
    // 13 unknowns, less the two that the zero injection fixes.
    expect(result.fit.degreesOfFreedom).toBe(measurements.length - 11);
  });

  //  G ─ 1 ──(j0.1)── 2 ─ load
  it('takes the mean of meters on one flow, weighted by 1/σ²', () => {
    const pair = networkOf({ branches: [line('1', '2', 0, 0.1)], generators: [unit('1')], loads: [load('2', 50)] });
    const readings = [meter('p', '1-2', 100, 1, 'from'), meter('p', '1-2', -105, 2, 'to')];
    const result = runEstimate(pair, { measurements: [...readings, meter('v', '1', 1), meter('q', 'L2', 0)] });
    expect(result.branches[0].pFromMw).toBeCloseTo((100 + 105 / 4) / 1.25, 4);
    expect(result.fit).toMatchObject({ chiSquare: expect.closeTo(5, 4), degreesOfFreedom: 1 });
  });

  it('holds a zero injection exactly against meters that deny it', () => {
    const flows = byId(runEstimate(network, { measurements: misread(measurements, { '2-3.p.from': 4 }) }).branches);
    expect(flows['1-2'].pToMw + flows['2-3'].pFromMw + flows['2-5'].pFromMw).toBeCloseTo(0, 6);
    expect(flows['1-2'].qToMvar + flows['2-3'].qFromMvar + flows['2-5'].qFromMvar).toBeCloseTo(0, 6);
  });

  it('uses a current in amperes, and sets aside one that is nearly zero', () => {
    const { pFromMw, qFromMvar } = byId(truth.branches)['4-7'];
    const amperes = (1000 * Math.hypot(pFromMw, qFromMvar)) / (Math.sqrt(3) * 100 * byId(truth.buses)['4'].vmPu);
    const currents = [meter('i', '4-7', amperes, 0.01, 'from'), meter('i', '2-3', 1, 5, 'to')];
    const result = runEstimate(network, { measurements: [...misread(measurements, { 'L7.p': 3 }), ...currents] });
    const estimated = byId(result.branches)['4-7'];
    expect(Math.hypot(estimated.pFromMw, estimated.qFromMvar)).toBeCloseTo(Math.hypot(pFromMw, qFromMvar), 1);
    expect(result.rejected).toEqual([]);
    expect(result.unused).toEqual([{ id: '2-3.i.to', reason: 'the current is too near zero' }]);
  });

  it('takes its angles from phasor meters, across the jump at 180°', () => {
    const turned = truth.buses.map((each) => ({ ...each, vaDeg: each.vaDeg - 178 }));
    const phasors = turned.map(({ id, vaDeg }) => meter('angle', id, vaDeg < -180 ? vaDeg + 360 : vaDeg, 0.02));
    const result = runEstimate(network, { measurements: [...measurements, ...misread(phasors, { '5.angle': 30 })] });
    expect(result.rejected).toEqual(['5.angle']);
    expectVoltages(result, { buses: turned });
  });

  it('estimates each island on its own, and names one that has no meters', () => {
    const split = applyActions(
      network,
      ['2-3', '4-5'].map((element) => ({ type: 'open', element })),
    );
    const parts = metered(split);
    expectVoltages(runEstimate(split, { measurements: parts.measurements }), parts.truth);

    const result = runEstimate(split, { measurements: without(parts.measurements, /[347]/) });
    expectVoltages(result, { buses: parts.truth.buses.filter(({ id }) => '1256'.includes(id)) });
    expect(result).toMatchObject({ status: 'solved', doubts: [{ kind: 'unobservable', buses: ['3', '4', '7'] }] });
  });

  it('reports a blackout as it is', () => {
    const dark = applyActions(
      network,
      ['G1', 'G3'].map((element) => ({ type: 'open', element })),
    );
    const result = runEstimate(dark, { measurements: measurements.map((each) => ({ ...each, value: 0 })) });
    expect(estimateResultSchema.parse(result)).toMatchObject({ status: 'solved', lostLoadMw: 285, topologyErrors: [] });
  });
});

//  G ─ 1 ──(j0.1)── A ─/─ B, with a load on each busbar
describe('merged busbars', () => {
  const parts = {
    buses: [bus('1', { reference: true }), bus('A'), bus('B')],
    branches: [line('1', 'A', 0, 0.1)],
    switches: [{ id: 'K', from: 'A', to: 'B' }],
    generators: [unit('1')],
    loads: [load('A', 10), load('B', 30)],
  };
  const feeder = [meter('v', '1', 1), meter('p', '1-A', 103, 1, 'from'), meter('q', '1-A', 0, 1, 'to')];
  const loadsOf = (more, network = networkOf(parts)) =>
    runEstimate(network, { measurements: [...feeder, ...more] }).loads.map(({ pMw }) => Number(pMw.toFixed(4)));

  it('sums their injection meters, so that three meters share a 3 MW mismatch equally', () => {
    expect(loadsOf([meter('p', 'A', -60), meter('p', 'B', -40)])).toEqual([61, 41]);
    expect(loadsOf([meter('p', 'LA', 60), meter('p', 'LB', 40)])).toEqual([61, 41]);
  });

  it('reads the flow through the coupler as what lies beyond it', () => {
    expect(loadsOf([meter('p', 'K', 40, 1, 'from')])).toEqual([63, 40]);
    const jumper = { ...parts, switches: [], branches: [...parts.branches, line('A', 'B', 0, 0)] };
    expect(loadsOf([meter('p', 'A-B', -40, 1, 'to')], networkOf(jumper))).toEqual([63, 40]);
  });

  it('splits an unmetered total as the schedule does', () => {
    expect(loadsOf([])).toEqual([expect.closeTo(25.75, 2), expect.closeTo(77.25, 2)]);
  });

  it('sets aside a flow in a loop of switches', () => {
    const looped = networkOf({ ...parts, switches: [...parts.switches, { id: 'K2', from: 'B', to: 'A' }] });
    const { unused } = runEstimate(looped, { measurements: [...feeder, meter('p', 'K', 40, 1, 'from')] });
    expect(unused).toEqual([{ id: 'K.p.from', reason: expect.stringContaining('loop') }]);
  });
});

describe('observability', () => {
  it('names the critical meters, and never rejects one', () => {
    const result = runEstimate(network, {
      measurements: misread(without(measurements, /^(7\.v|L[47]|4-7\..\.to)/), { '4-7.p.from': 40 }),
    });
    expect(result).toMatchObject({ rejected: [], critical: ['4-7.p.from', '4-7.q.from'], pseudoMeasurements: [] });
  });

  it('fills a gap from the schedule, marks it, and leaves the rest exact', () => {
    const stale = applyActions(network, [{ type: 'set-load', element: 'L7', pMw: 20 }]);
    const result = runEstimate(stale, { measurements: without(measurements, /7|L4/) });
    expect(result.doubts).toMatchObject([{ kind: 'unobservable', buses: ['4', '7'] }]);
    expect(result.pseudoMeasurements).toContainEqual(
      expect.objectContaining({ kind: 'p', elements: ['L7'], value: -20, source: 'schedule' }),
    );
    expectVoltages(result, { buses: truth.buses.filter(({ id }) => id !== '7') }, 3);
  });

  it('prefers the last good state to the schedule', () => {
    const stale = applyActions(network, [{ type: 'set-load', element: 'L7', pMw: 20 }]);
    const { memory } = runEstimate(stale, { measurements });
    const result = runEstimate(stale, { measurements: without(measurements, /7|L4/), memory });
    expect(result.pseudoMeasurements.map(({ source }) => source)).toEqual(Array(4).fill('last-estimate'));
    expectVoltages(result, truth, 5);
    expect(result.iterations).toBeLessThanOrEqual(2);
  });

  it.each([
    ['no voltmeter', without(measurements, /\.v$/)],
    ['no meters at all', []],
  ])('cannot be trusted with %s', (_, few) => {
    expect(runEstimate(network, { measurements: few })).toMatchObject({
      status: 'untrusted',
      reason: expect.stringContaining('7 of 7 buses unobservable'),
    });
  });
});

describe('the estimated network', () => {
  const actual = ring({
    loads: [load('4', 70, 20, { zip: { pCurrent: 0.5, qImpedance: 1 } }), load('5', 110, 30), load('7', 45, 20)],
    generators: [unit('1', 200, { vmPu: 1.04 }), unit('3', 90, { vmPu: 1.01, regulatedBus: '4' })],
    shunts: [{ id: 'SVC', bus: '5', compensator: { minMvar: -90, maxMvar: 90, vmPu: 1.02, slopePu: 0.03 } }],
    dcLines: [{ id: 'DC', from: '1', to: '7', pFromMw: 30, pToMw: -29, qToMvar: 8 }],
  });

  it('has the estimate as its load flow, with ZIP loads, remote regulation, a compensator and a DC line', () => {
    const model = applyActions(actual, [
      { type: 'scale-load', factor: 0.7 },
      ...['G1', 'G3', 'SVC'].map((element) => ({ type: 'set-voltage', element, vmPu: 0.99 })),
    ]);
    const seen = metered(actual);
    const result = runEstimate(model, { measurements: misread(seen.measurements, { 'L5.p': 3, '4.v': 0.01 }) });
    expectVoltages(result, seen.truth, 2);
    expect(result.shunts[0].qMvar).toBeCloseTo(seen.truth.shunts[0].qMvar, -0.5);
    expectVoltages(runFlow(estimatedNetwork(model, result), { start: 'flat' }), result, 5);
  });
});

it.each([
  [meter('v', '1-2', 1), '"1-2" is a branch, not a bus'],
  [meter('p', '1-2', 1), 'needs an end'],
  [meter('p', 'L4', 1, 1, 'to'), 'load "L4" has none'],
  [meter('p', 'L4', 1e200), 'above'],
  [measurements[0], 'two measurements have the id "1.v"'],
])('refuses %j', (wrong, reason) => {
  expect(() => runEstimate(network, { measurements: [measurements[0], wrong] })).toThrow(reason);
});
