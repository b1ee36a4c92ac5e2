import { runFlow } from '../flow';
import { applyActions } from '../network/actions';
import { bus, byId, line, load, networkOf, unit } from '../network/network.fixture';
import { mergeContingency, prepareContingency, runContingency, splitContingency } from '.';
import { contingencyOptionsSchema } from './options';
import { randomGrid } from './random-grid.fixture';
import { contingencyResultSchema } from './result';

const circuit = (id, xPu, more = {}) => line('A', 'B', 0, xPu, { id, ...more });

//  GA ─ A ══(two lossless circuits)══ B ─ load
function corridor({ loadMw = 100, xPu = 0.2, ratings = {}, ...parts } = {}) {
  return networkOf({
    branches: [circuit('north', xPu, ratings), circuit('south', xPu, ratings)],
    generators: [unit('A', 0, { maxMw: 500 })],
    loads: [load('B', loadMw)],
    ...parts,
  });
}

/** At the end of a lossless line from 1 pu, for a load at unity power factor: V⁴ - V² + (P·X)² = 0. */
const farVoltage = (pPu, xPu) => Math.sqrt(0.5 + Math.sqrt(0.25 - (pPu * xPu) ** 2));
const branchOutages = (network, options = {}) => runContingency(network, { outages: ['branches'], ...options });

describe('limits', () => {
  // One circuit takes 100 MW at |I| = P/V, which at the sending end is 102.16 MVA.
  const sentMva = 100 / farVoltage(1, 0.2);

  it('solves the outage of one of two circuits in AC', () => {
    const [north] = branchOutages(corridor({ ratings: { ratingMva: 200 } })).contingencies;
    expect(north).toMatchObject({ id: 'north', verdict: 'secure', split: false, severity: 0 });
    expect(north.minVmPu).toBeCloseTo(farVoltage(1, 0.2), 6);
    expect(north.maxLoadingPct).toBeCloseTo(sentMva / 2, 3);
  });

  it.each([
    [{ ratingMva: 90, emergencyRatingMva: 110 }, 'alert', 'normal', 90],
    [{ ratingMva: 90, emergencyRatingMva: 95 }, 'insecure', 'emergency', 95],
    [{ ratingMva: 90 }, 'insecure', 'emergency', 90],
  ])('judges it against the ratings %j as %s', (ratings, verdict, level, limit) => {
    const [{ violations, ...outage }] = branchOutages(corridor({ ratings })).ranking;
    expect(outage).toMatchObject({ id: 'north', verdict, actions: [{ type: 'open', element: 'north' }] });
    expect(violations).toMatchObject([{ kind: 'overload', element: 'south', level, limit, isNew: true }]);
    expect(violations[0].value).toBeCloseTo(sentMva, 3);
  });

  it('finds a low voltage and a voltage drop', () => {
    const buses = [bus('A', { reference: true }), bus('B', { minVmPu: 0.95, emergencyMinVmPu: 0.85 })];
    const [{ violations }] = branchOutages(corridor({ xPu: 0.4, buses })).ranking;
    expect(violations).toMatchObject([
      { kind: 'voltage-drop', level: 'emergency', limit: expect.closeTo(farVoltage(1, 0.2) - 0.08, 6) },
      { kind: 'low-voltage', level: 'normal', limit: 0.95, value: expect.closeTo(farVoltage(1, 0.4), 5) },
    ]);
  });

  it('holds a flowgate', () => {
    const flowgates = [{ id: 'gate', terms: [{ branch: 'south', sign: -1 }], minMw: -70 }];
    const { ranking } = branchOutages(corridor({ flowgates }));
    expect(ranking).toMatchObject([
      { id: 'north', violations: [{ kind: 'flowgate', value: expect.closeTo(-100, 3) }] },
    ]);
  });

  it('lists a violation of the base case only for the outages that worsen it', () => {
    const network = corridor({ ratings: { ratingMva: 40 }, loads: [load('B', 100), load('A', 5)] });
    const { base, ranking } = runContingency(network, { outages: ['branches', 'loads'] });
    expect(base.violations.map(({ element }) => element)).toEqual(['north', 'south']);
    expect(ranking.map(({ id }) => id)).toEqual(['north', 'south']);
    expect(ranking[0].violations).toMatchObject([{ element: 'south', isNew: false }]);
  });
});

describe('hard outages', () => {
  it('ranks one with no solution first', () => {
    // One circuit can carry 1/(2X) = 83 MW at the most.
    const { ranking, contingencies } = runContingency(corridor({ xPu: 0.6 }));
    expect(ranking.slice(0, 2)).toMatchObject([
      { id: 'north', verdict: 'diverged' },
      { id: 'south', verdict: 'diverged' },
    ]);
    expect(contingencies[0]).toMatchObject({ minVmPu: null, lossesMw: null });
  });

  it('reports a blackout as all load lost', () => {
    const [outage] = runContingency(corridor(), { outages: ['generators'] }).contingencies;
    expect(outage).toMatchObject({
      split: true,
      lostLoadMw: 100,
      lostGenerationMw: expect.closeTo(100, 4),
      minVmPu: 0,
    });
  });

  //  GA ─ A ── B ── C ─ GC, with loads at B and C
  const chain = (maxMw) =>
    networkOf({
      branches: [line('A', 'B', 0, 0.05), line('B', 'C', 0, 0.05)],
      generators: [unit('A', 0, { maxMw: 200 }), unit('C', 20, { maxMw })],
      loads: [load('B', 50), load('C', 30)],
    });

  it('moves the slack, and keeps an island alive on its own unit', () => {
    const outages = byId(runContingency(chain(100)).contingencies);
    expect(outages.GA).toMatchObject({ verdict: 'secure', split: false, lostGenerationMw: expect.closeTo(60, 4) });
    expect(outages['A-B']).toMatchObject({ verdict: 'secure', split: true, lostLoadMw: 0 });
    expect(outages.B).toMatchObject({ split: true, lostLoadMw: 50 });
  });

  it('ranks a blackout above an overload, and offers no redispatch for it', () => {
    const network = corridor({ ratings: { ratingMva: 80 } });
    const { ranking } = runContingency(network, { outages: ['branches', 'generators'] });
    expect(ranking.map(({ id, verdict }) => `${id} ${verdict}`)).toEqual([
      'GA insecure',
      'north insecure',
      'south insecure',
    ]);
    expect(ranking[0].relief).toBeUndefined();
  });

  it.each([
    [62, 'insecure'],
    [63, 'alert'],
  ])('with a blackout at %d %% judges the loss of 50 MW in 80 as %s', (blackoutPct, verdict) => {
    expect(byId(runContingency(chain(100), { blackoutPct }).contingencies).B.verdict).toBe(verdict);
  });

  it('says what an island is short of', () => {
    const { violations } = byId(branchOutages(chain(35)).ranking)['A-B'];
    expect(violations).toMatchObject([{ kind: 'imbalance', element: 'C', value: expect.closeTo(45, 3) }]);
  });

  it('says so when the base case has no solution', () => {
    expect(runContingency(corridor({ xPu: 2 }))).toMatchObject({ status: 'base-case-unsolved', contingencies: [] });
  });

  it('monitors a rated jumper', () => {
    const branches = [circuit('north', 0.1), line('A', 'J', 0, 0, { ratingMva: 80 }), line('J', 'B', 0, 0.1)];
    const { ranking } = branchOutages(corridor({ branches }));
    expect(ranking).toMatchObject([{ id: 'north', violations: [{ element: 'A-J' }] }]);
  });
});

describe("a user's list", () => {
  const listed = (network, ...list) => runContingency(network, { outages: [], list });

  it('takes a double circuit out together', () => {
    const { contingencies } = listed(corridor(), { id: 'tower', open: ['north', 'south'] });
    expect(contingencies).toMatchObject([{ id: 'tower', kind: 'listed', split: true, lostLoadMw: 100 }]);
  });

  it('clears both sides of a stuck coupler, and what a disconnector joins to them', () => {
    const switches = [
      { id: 'coupler', from: 'B', to: 'C' },
      { id: 'link', kind: 'disconnector', from: 'C', to: 'D' },
    ];
    const network = corridor({ switches, loads: [load('B', 10), load('D', 20)] });
    const [{ actions, lostLoadMw }] = listed(network, { id: 'failure', stuck: [{ element: 'coupler' }] }).ranking;
    expect(actions.map(({ element }) => element)).toEqual(['coupler', 'B', 'C', 'D']);
    expect(lostLoadMw).toBe(30);
  });

  it('follows an outage with the actions of a protection scheme', () => {
    const scheme = { id: 'shed', open: ['north'], actions: [{ type: 'set-load', element: 'LB', pMw: 50 }] };
    expect(listed(corridor(), scheme).contingencies[0].minVmPu).toBeCloseTo(farVoltage(0.5, 0.2), 6);
  });

  it('names the outage that does not fit the model', () => {
    expect(() => listed(corridor(), { id: 'x', open: ['nort'] })).toThrow(/outage "x": .*Did you mean "north"/);
    expect(() => listed(corridor(), { id: 'x', stuck: [{ element: 'north' }] })).toThrow(/which end/);
  });
});

describe('relief', () => {
  const withUnitAtB = (maxMw) =>
    corridor({ ratings: { ratingMva: 80 }, generators: [unit('A', 0, { maxMw: 500 }), unit('B', 0, { maxMw })] });

  it('raises the unit beyond the overload, and a load flow bears it out', () => {
    const network = withUnitAtB(60);
    const { ranking, controls } = branchOutages(network);
    const [{ relief, actions }] = ranking;
    expect(relief.outcome).toBe('cleared');
    // With 1 pu at both ends, 80 MVA is 79.7 MW.
    const { GA, GB } = Object.fromEntries(relief.moves.map(({ unit, changeMw }) => [unit, changeMw]));
    expect(GB).toBeGreaterThan(20.2);
    expect(GB).toBeLessThan(23);
    expect(GA).toBe(-GB);
    const { branches } = runFlow(applyActions(network, [...actions, ...relief.actions]), { controls });
    expect(byId(branches).south.loadingPct).toBeLessThan(100);
  });

  it('says what remains when the unit is too small', () => {
    const [{ relief, severity }] = branchOutages(withUnitAtB(10)).ranking;
    expect(relief).toMatchObject({ outcome: 'reduced', remaining: [{ element: 'south' }] });
    expect(relief.severityAfter).toBeLessThan(severity);
  });

  it('gives none where no unit can help', () => {
    const [{ relief }] = branchOutages(corridor({ ratings: { ratingMva: 80 } })).ranking;
    expect(relief).toMatchObject({ outcome: 'none', moves: [] });
  });
});

describe('a run', () => {
  const network = randomGrid(3);
  const options = contingencyOptionsSchema.parse({});

  it('gives the same result, bit for bit, in any number of parts', () => {
    const whole = runContingency(network, options);
    expect(contingencyResultSchema.parse(whole)).toEqual(whole);
    for (const count of [2, 5]) {
      const parts = splitContingency(options, count).map((part) => runContingency(network, part));
      expect(JSON.stringify(mergeContingency(parts))).toBe(JSON.stringify(whole));
    }
  });

  it('stops when its progress callback throws', () => {
    const cancel = jest.fn(() => {
      throw new Error('cancelled');
    });
    expect(() => prepareContingency(network, options).solve(cancel)).toThrow('cancelled');
    expect(cancel).toHaveBeenCalledTimes(1);
  });
});
