import fc from 'fast-check';

import { runFlow } from '../flow';
import { applyActions } from '../network/actions';
import { byId, line, load, networkOf, unit } from '../network/network.fixture';
import { estimatedNetwork, runEstimate } from '.';
import { expectVoltages, meter, metered, misread, without } from './metering.fixture';
import { estimateResultSchema } from './result';
import { ring } from './ring.fixture';

const network = ring();
const { truth, measurements } = metered(network);

describe('bad data', () => {
  const pair = networkOf({ branches: [line('1', '2', 0, 0.1)], generators: [unit('1')], loads: [load('2', 100)] });
  const base = [meter('v', '1', 1), meter('q', 'L2', 0), meter('p', '1-2', 100, 1, 'from')];

  // Among n equal meters of one quantity, an error e has a normalised residual of e·√(1 - 1/n).
  it('rejects a meter from just the error that the closed form gives', () => {
    const three = (error) => [...base, meter('p', 'G1', 100), meter('p', 'L2', 100 + error)];
    const below = runEstimate(pair, { measurements: three(6.1), residuals: true });
    expect(below.rejected).toEqual([]);
    expect(byId(below.residuals)['L2.p'].normalisedResidual).toBeCloseTo(6.1 * Math.sqrt(2 / 3), 3);
    expect(runEstimate(pair, { measurements: three(6.2) }).rejected).toEqual(['L2.p']);
  });

  it('says so when two meters disagree and no third can decide', () => {
    const result = runEstimate(pair, { measurements: [...base, meter('p', 'L2', 140)] });
    expect(result.suspects).toMatchObject([{ id: 'L2.p', lookalikes: ['1-2.p.from'] }]);
    expect(result).toMatchObject({ critical: expect.arrayContaining(['1-2.p.from']), doubts: [{ kind: 'ambiguous' }] });
  });

  it('blames, of two, the one that left the last estimate', () => {
    const { memory } = runEstimate(pair, {
      measurements: [...misread(base, { '1-2.p.from': 40 }), meter('p', 'L2', 140)],
    });
    const result = runEstimate(pair, { measurements: [...base, meter('p', 'L2', 140)], memory });
    expect(result).toMatchObject({ rejected: ['1-2.p.from'], doubts: [] });
  });

  it('finds several errors that interact, and costs no good meter', () => {
    const errors = { '4-5.p.from': 30, 'L5.p': -25, '2-5.q.to': 40, '5.v': 0.08 };
    const result = runEstimate(network, { measurements: misread(measurements, errors) });
    expect(result.rejected.sort()).toEqual(Object.keys(errors).sort());
    expectVoltages(result, truth);
  });

  it('survives any one reading, however wild', () => {
    const sizes = fc.constantFrom(-1e11, -32768, -900, 300, 9999, 1e7);
    const property = fc.property(fc.constantFrom(...measurements), sizes, ({ id }, error) => {
      const result = estimateResultSchema.parse(
        runEstimate(network, { measurements: misread(measurements, { [id]: error }) }),
      );
      expect(result.rejected).toEqual([id]);
      expectVoltages(result, truth, 5);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('clears a long line of errors in a few passes, by taking those far apart at once', () => {
    const ids = Array.from({ length: 300 }, (_, k) => String(k + 1));
    const chain = networkOf({
      branches: ids.slice(1).map((id, k) => line(ids[k], id, 0.001, 0.02)),
      generators: ids.map((id) => unit(id, 20)),
      loads: ids.map((id) => load(id, 20, 5)),
    });
    const seen = metered(chain);
    const errors = Object.fromEntries(
      chain.branches.filter((_, k) => k % 5 === 0).map(({ id }, k) => [`${id}.p.to`, 20 + k]),
    );
    const result = runEstimate(chain, { measurements: misread(seen.measurements, errors) });
    expect(result.rejected).toEqual(Object.keys(errors));
    expectVoltages(result, seen.truth, 5);
  });

  it('knows a reversed sign', () => {
    const reversed = measurements.map((each) => (each.id === '1-6.p.to' ? { ...each, value: -each.value } : each));
    expect(runEstimate(network, { measurements: reversed }).suspects).toMatchObject([
      { id: '1-6.p.to', verdict: 'reversed' },
    ]);
  });

  it('does not pass off readings in the wrong unit as an estimate', () => {
    const kilowatts = measurements.map((each) => (each.kind === 'v' ? each : { ...each, value: 1000 * each.value }));
    const result = estimateResultSchema.parse(runEstimate(network, { measurements: kilowatts }));
    expect(result.status).not.toBe('solved');
    expect(result.memory.lastGood).toBeUndefined();
  });
});

describe('a wrong breaker status', () => {
  const open = (element, end = undefined, from = network) => applyActions(from, [{ type: 'open', element, end }]);

  function expectCorrected(reported, actual, error, lost = /^$/) {
    const seen = metered(actual);
    const result = runEstimate(reported, { measurements: without(seen.measurements, lost) });
    expect(result).toMatchObject({ topologyErrors: [{ ...error, corrected: true }], rejected: [] });
    expectVoltages(result, seen.truth);
    expectVoltages(runFlow(estimatedNetwork(reported, result)), seen.truth, 5);
  }

  it.each(['2-5', '1-6', '4-7', 'L5', 'G3'])('is found when %s is reported open but is closed', (element) => {
    expectCorrected(open(element), network, { element, closed: true });
  });

  it.each(['2-5', '1-6', '4-7'])('is found when %s is reported closed but is open', (element) => {
    expectCorrected(network, open(element), { element, closed: false });
  });

  it('is found at the one end that is open', () => {
    expectCorrected(network, open('2-5', 'to'), { element: '2-5', closed: false, end: 'to' });
  });

  it('is found from the flows around a line that has no meters', () => {
    expectCorrected(network, open('2-5'), { element: '2-5', closed: false }, /2-5/);
    expectCorrected(open('2-5'), network, { element: '2-5', closed: true }, /2-5/);
  });

  it('is found when a balance is out by the size of a capacitor', () => {
    const banked = ring({ shunts: [{ id: 'C', bus: '5', bMvar: 30 }] });
    expectCorrected(banked, open('C', undefined, banked), { element: 'C', closed: false });
  });

  it('is not made of a voltmeter that has lost its supply, or of one wrong meter on an open line', () => {
    const dead = misread(measurements, { '7.v': -byId(truth.buses)['7'].vmPu });
    expect(runEstimate(network, { measurements: dead })).toMatchObject({ rejected: ['7.v'], topologyErrors: [] });
    const stray = misread(metered(open('2-5')).measurements, { '2-5.p.from': 80 });
    expect(runEstimate(open('2-5'), { measurements: stray })).toMatchObject({
      rejected: ['2-5.p.from'],
      topologyErrors: [],
    });
  });

  it('is named, but left, for a load that reads nothing', () => {
    const { topologyErrors } = runEstimate(network, { measurements: metered(open('L5')).measurements });
    expect(topologyErrors).toMatchObject([{ element: 'L5', closed: false, corrected: false }]);
  });
});

describe('a marked tap', () => {
  const withBranch = (more) =>
    ring({ branches: network.branches.map((each) => (each.id === '2-5' ? { ...each, ...more } : each)) });

  it('is estimated, and its position named', () => {
    const transformer = { tapChanger: { minRatio: 0.9, maxRatio: 1.1, positions: 17 } };
    const seen = metered(withBranch({ transformer, ratio: 1.0375 }));
    const reported = withBranch({ transformer });
    const result = runEstimate(reported, { measurements: seen.measurements, taps: ['2-5'] });
    expect(result.taps).toMatchObject([{ id: '2-5', reportedPosition: 9, estimatedPosition: 12, differs: true }]);
    expect(result.rejected).toEqual([]);
    expect(byId(estimatedNetwork(reported, result).branches)['2-5'].ratio).toBeCloseTo(1.0375, 4);
    expect(runEstimate(reported, { measurements: seen.measurements }).rejected).not.toEqual([]);
  });

  it('is the angle of a phase shifter', () => {
    const result = runEstimate(withBranch({ shiftDeg: 1 }), {
      measurements: metered(withBranch({ shiftDeg: 4 })).measurements,
      taps: ['2-5'],
    });
    expect(result.taps).toMatchObject([{ moves: 'shiftDeg', estimated: expect.closeTo(4, 3) }]);
  });

  it('stays as reported where no meter sees it', () => {
    const { taps } = runEstimate(network, {
      measurements: without(measurements, /^7\.v|4-7\.q\.to|L7\.q/),
      taps: ['4-7'],
    });
    expect(taps).toMatchObject([{ estimated: expect.closeTo(1, 4), differs: false }]);
    expect(taps[0].sigma).toBeGreaterThan(0.05);
  });
});
