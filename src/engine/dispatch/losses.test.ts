import { runFlow } from '../flow';
import { applyActions } from '../network/actions';
import { line, load, networkOf } from '../network/network.fixture';
import { runDispatch } from '.';
import { runLosses } from './loss-coefficients';
import { near, outputsOf, polynomial, priced, triangle } from './small-grids.fixture';

//  30 $/MWh, 300 MW  1 ──(0.02 + j0.1)── 2  27 $/MWh       By version I the loss is g·(P/b)² = 0.000208·P² MW.
const PER_MW = (0.02 * (0.02 ** 2 + 0.1 ** 2)) / 0.1 ** 2 / 100;
const remote = networkOf({
  branches: [line('1', '2', 0.02, 0.1)],
  generators: [priced('1', 30), priced('2', 27, { pMw: 100 })],
  loads: [load('1', 300)],
});
const following = (network, { generators }, ...actions) =>
  applyActions(network, [...generators.map(({ id, pMw }) => ({ type: 'set-output', element: id, pMw })), ...actions]);

describe('the loss formula', () => {
  it('has the closed form of a single line', () => {
    const { e2PerMw, generators, lossesMw } = runLosses(remote, { lossVersion: 'I' });
    expect(e2PerMw).toEqual([
      [0, 0],
      [0, expect.closeTo(PER_MW, 12)],
    ]);
    expect(lossesMw).toBeCloseTo(PER_MW * 100 ** 2, 9);
    expect(generators[1].penaltyFactor).toBeCloseTo(1 / (1 - 2 * PER_MW * 100), 9);
  });

  const meshed = triangle({ rPu: 0.02, dear: { pMw: 250, vmPu: 1.04 } });

  it.each(['I', 'II', 'III'])('is the quadratic that version %s lists', (lossVersion) => {
    const { e2PerMw, generators, islands, lossesMw } = runLosses(meshed, { lossVersion });
    const rowSum = (row) => row.reduce((sum, e2, k) => sum + e2 * generators[k].pMw, 0);
    const varying = generators.reduce((sum, { pMw, e1 }, k) => sum + pMw * (rowSum(e2PerMw[k]) + e1), 0);
    expect(islands[0].voltageLossMw + varying + islands[0].e0Mw).toBeCloseTo(lossesMw, 9);
    expect(2 * rowSum(e2PerMw[1]) + generators[1].e1).toBeCloseTo(generators[1].incrementalLoss, 12);
  });

  it('comes within 1 % of the AC loss in version III', () => {
    const { lossesMw, generators } = runLosses(meshed, { exact: true });
    expect(lossesMw / runFlow(meshed).lossesMw).toBeCloseTo(1, 1.7);
    expect(generators[1].incrementalLoss).toBeCloseTo(generators[1].exactIncrementalLoss, 2);
  });

  it('needs voltages for versions II and III only', () => {
    const collapsed = triangle({ rPu: 0.02, loadMw: 3000 });
    expect(runLosses(collapsed).status).toBe('diverged');
    expect(runLosses(collapsed, { lossVersion: 'I' }).status).toBe('solved');
  });
});

describe('a dispatch with losses', () => {
  it.each(['gradient-projection', 'kirchmayer'])(
    'by %s, runs a remote unit until losses eat its advantage',
    (method) => {
      const remoteMw = (1 - 27 / 30) / (2 * PER_MW);
      const result = runDispatch(remote, { method });
      expect(outputsOf(result)).toEqual(near([300 - remoteMw + PER_MW * remoteMw ** 2, remoteMw], 3));
      expect(result.buses[1]).toMatchObject({ energyPerMwh: expect.closeTo(30, 5), lossPerMwh: expect.closeTo(-3, 5) });
    },
  );

  it("anchors a line's limit on its AC flow", () => {
    const network = triangle({ rPu: 0.02, direct: { ratingMva: 150 }, dear: { pMw: 140 } });
    const flow = runFlow(following(network, runDispatch(network)));
    expect(flow.branches[1].pFromMw).toBeCloseTo(150, 0);
  });

  it('says so when there is no AC flow to anchor on', () => {
    const large = { maxMw: 4000 };
    const result = runDispatch(triangle({ rPu: 0.001, loadMw: 3000, cheap: large }), {
      lossVersion: 'III',
      acCheck: true,
    });
    expect(result).toMatchObject({ status: 'insecure', lossVersion: 'I', acCheck: { status: 'diverged' } });
    expect(result.notes).toEqual([expect.stringContaining('no AC solution')]);
  });
});

describe('the AC check', () => {
  const reactive = (direct) => triangle({ rPu: 0.02, direct, loads: [load('3', 300, 100)] });

  it('tightens a line until its MVA hold, and no further', () => {
    const network = reactive({ ratingMva: 170 });
    expect(runFlow(following(network, runDispatch(network))).branches[1].loadingPct).toBeGreaterThan(103);
    const checked = runDispatch(network, { acCheck: true });
    const flow = runFlow(following(network, checked));
    expect(checked).toMatchObject({ status: 'optimal', acCheck: { status: 'passed' } });
    expect(flow.branches[1].loadingPct).toBeGreaterThan(99.5);
    expect(flow.branches[1].loadingPct).toBeLessThanOrEqual(100);
    expect(outputsOf(flow)).toEqual(near(outputsOf(checked), 1));
  });

  it('does the same after an outage', () => {
    const network = reactive({ emergencyRatingMva: 210 });
    const checked = runDispatch(network, { acCheck: true, outageLimits: [{ outage: '1-2', branch: '1-3' }] });
    const after = following(network, checked, { type: 'open', element: '1-2' });
    const { pFromMw, qFromMvar } = runFlow(after, { controls: ['distributed-slack'] }).branches[1];
    expect(checked.status).toBe('optimal');
    expect(Math.hypot(pFromMw, qFromMvar)).toBeGreaterThan(209);
    expect(Math.hypot(pFromMw, qFromMvar)).toBeLessThanOrEqual(210);
  });

  it.each([
    [100.02, 'optimal'],
    [99.98, 'infeasible'],
  ])('finds a feeder of 100 MVA that is rated %d to be %s', (ratingMva, status) => {
    const branches = [line('1', '2', 0, 1e-5, { ratingMva })];
    const network = networkOf({ branches, generators: [priced('1', 10)], loads: [load('2', 80, 60)] });
    expect(runDispatch(network, { acCheck: true }).status).toBe(status);
  });
});

describe('prices', () => {
  const curved = { cheap: { cost: polynomial(0, 10, 0.02) }, dear: { cost: polynomial(0, 20, 0.03) }, rPu: 0.02 };
  const loads = [load('1', 10), load('2', 10), load('3', 300)];
  const slope = (network, options, action) => {
    const [less, more] = [-0.01, 0.01].map(
      (mw) => runDispatch(applyActions(network, [action(mw)]), options).costPerHour,
    );
    return (more - less) / 0.02;
  };

  it.each([
    ['congestion', { losses: 'none' }, { ratingMva: 170 }],
    [
      'a limit after an outage',
      { losses: 'none', outageLimits: [{ outage: '1-2', branch: '1-3' }] },
      { ratingMva: 190 },
    ],
    ['losses', { losses: 'formula' }, {}],
  ])('with %s, are the slope of the cost against each load', (_, options, direct) => {
    const network = triangle({ ...curved, direct, loads });
    const slopes = loads.map(({ id, pMw }) =>
      slope(network, options, (mw) => ({ type: 'set-load', element: id, pMw: pMw + mw })),
    );
    expect(runDispatch(network, options).buses.map(({ pricePerMwh }) => pricePerMwh)).toEqual(near(slopes, 3));
    expect(Math.abs(slopes[2] - slopes[0])).toBeGreaterThan(0.5);
  });

  it('of a limit, with losses too, are the slope of the cost against its rating', () => {
    const network = triangle({ ...curved, direct: { ratingMva: 170 }, loads });
    const saving = -slope(network, {}, (mw) => ({ type: 'set-rating', element: '1-3', ratingMva: 170 + mw }));
    expect(saving).toBeGreaterThan(1);
    expect(runDispatch(network).limits[0].shadowPricePerMwh).toBeCloseTo(saving, 3);
  });
});
