import { join } from 'node:path';

import { runContingency } from '../../engine/contingency';
import { triangle } from '../../engine/dispatch/small-grids.fixture';
import { runFlow, solveNetwork } from '../../engine/flow';
import { applyActions } from '../../engine/network/actions';
import { runOnce } from '../../engine/study';
import { loadCase } from '../../formats/read-case';
import { study } from '.';

const demo = loadCase(join(__dirname, '../../../config/demo-grid.json')).network;
const run = (network, options) => study.result.parse(runOnce(study.prepare(network, study.options.parse(options))));
const online = (network, newest = {}) => run(network, study.realtime.options(newest, network));
const after = (network, ...actions) =>
  solveNetwork(applyActions(network, actions), { controls: ['q-limits', 'distributed-slack'] });
const following = (network, { generators }) =>
  after(network, ...generators.map(({ id, pMw }) => ({ type: 'set-output', element: id, pMw })));
const overloaded = (network) =>
  runFlow(network)
    .violations.filter(({ kind }) => kind === 'overload')
    .map(({ element }) => element);

describe('online, on the demo grid', () => {
  const present = after(demo);

  const trip = { type: 'open', element: 'NGT-MID-1' };

  it('answers a trip with a schedule that clears the overload', () => {
    const before = online(present, { contingency: runContingency(present, { outages: ['branches'], relief: false }) });
    const tripped = after(following(present, before), trip);
    expect(overloaded(tripped)).toContain('NGT-MID-2');

    const result = online(tripped, { dispatch: before });
    expect(result).toMatchObject({ status: 'optimal', acCheck: { status: 'passed' } });
    expect(overloaded(following(tripped, result))).toEqual([]);
    expect(study.findings(result, tripped)).toEqual([]);
    expect(study.compare(before, result).newLimits).toContainEqual(expect.objectContaining({ element: 'NGT-MID-2' }));
  });

  it('takes a second interval when nothing was held back against the trip, and says why', () => {
    const tripped = after(following(present, online(present)), trip);
    const first = online(tripped);
    expect(first.reason).toMatch(/branch NGT-MID-2 is .* MW over.*At their ramp limits/);
    expect(study.realtime.isUsable(first)).toBe(true);
    const moved = following(tripped, first);
    expect(overloaded(following(moved, online(moved, { dispatch: first })))).toEqual([]);
  });

  it('makes an insecure outage secure, and does not let go once the analysis stops finding it', () => {
    const analyse = (network) =>
      runContingency(network, { outages: [], list: [{ id: 'x', open: ['NGT-MID-1'] }], relief: false });
    const overloads = ({ ranking }) =>
      ranking
        .flatMap(({ violations }) => violations)
        .filter(({ kind, level }) => kind === 'overload' && level === 'emergency');
    const contingency = analyse(present);
    expect(overloads(contingency)).not.toEqual([]);

    const first = online(present, { contingency });
    const moved = following(present, first);
    expect(overloads(analyse(moved))).toEqual([]);
    const second = online(moved, { contingency: analyse(moved), dispatch: first });
    expect(overloads(analyse(following(moved, second)))).toEqual([]);
  });

  it('comes to the same schedule warm as cold', () => {
    const cold = online(present);
    const warm = online(present, { dispatch: cold });
    expect(study.compare(cold, warm).basePointsMw).toEqual([]);
  });

  it('publishes base points, participation factors and prices', () => {
    const values = study.elementValues(run(triangle(), { losses: 'none' }));
    expect(values).toContainEqual({ element: 'G1', quantity: 'basePointMw', value: expect.closeTo(300, 6) });
    expect(values).toContainEqual({ element: 'G1', quantity: 'participation', value: 1 });
    expect(values).toContainEqual({ element: '3', quantity: 'pricePerMwh', value: expect.closeTo(10, 6) });
  });
});

it('raises an alarm on the limit that no schedule meets', () => {
  const network = triangle({ direct: { ratingMva: 80 } });
  const result = run(network, { losses: 'none' });
  expect(study.failure(result)).toContain('branch 1-3 is 20 MW over');
  expect(study.findings(result, network)).toMatchObject([
    { kind: 'infeasible-dispatch', element: '1-3', priority: 'high' },
  ]);
});

describe('files of limits', () => {
  const read = (flag, value) =>
    study.files[flag].read({ name: 'limits.json', text: JSON.stringify(value, null, 1) }, triangle(), {});
  const gate = (more) => ({ id: 'gate', terms: [{ branch: '1-2' }], maxMw: 5, ...more });

  it('are read into the options', () => {
    expect(read('flowgates', [gate()]).options.flowgates).toEqual([gate({ terms: [{ branch: '1-2', sign: 1 }] })]);
  });

  it.each([
    ['flowgates', [gate({ terms: [{ branch: '1-4' }] })], /limits.json line 6: .*"1-4" is not in the model/],
    ['flowgates', [gate(), gate()], /line 11: .*listed twice/],
    ['flowgates', [gate({ maxMw: undefined })], /needs a minMw or a maxMw/],
    ['flowgates', [gate({ minMw: 6 })], /minMw above its maxMw/],
    ['outageLimits', [{ outage: 'L3', branch: '1-2' }], /line 3: .*"L3" is a load, not a branch or generator/],
  ])('are refused with the line at fault: %s %j', (flag, value, message) => {
    expect(() => read(flag, value)).toThrow(message);
  });
});
