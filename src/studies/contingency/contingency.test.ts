import { runContingency } from '../../engine/contingency';
import { applyActions } from '../../engine/network/actions';
import { line, load, networkOf, unit } from '../../engine/network/network.fixture';
import { study } from '.';
import { readOutageList } from './read-list';

//  GA ─ A ══(equal circuits, each fully needed)══ B ─ GB and a load
function corridor(circuits, ratingMva) {
  return networkOf({
    branches: Array.from({ length: circuits }, (_, k) => line('A', 'B', 0, 0.1, { id: `C${k + 1}`, ratingMva })),
    generators: [unit('A', 0, { maxMw: 5000 }), unit('B', 0, { maxMw: 100 })],
    loads: [load('B', 50 * circuits)],
  });
}

const resultOf = (network) => runContingency(network, { outages: ['branches'] });

describe('alarms', () => {
  it('name the outage, what it violates and the checked relief', () => {
    const network = corridor(2, 80);
    const [finding] = study.findings(resultOf(network), network);
    expect(finding).toMatchObject({ kind: 'insecure-outage', element: 'C1', priority: 'high' });
    expect(finding.message).toMatch(
      /^If C1 is lost: C2 carries 100 MVA, 125 % of 80 MVA\. Relief: .*raise GB by 21\.\d MW.* clears it\.$/,
    );
  });

  it('are raised for a blackout, which leaves no limit to violate', () => {
    const network = corridor(2, 200);
    expect(study.findings(runContingency(network), network)).toMatchObject([
      { element: 'B', priority: 'high', message: 'If B is lost: 100.0 MW of load is lost.' },
    ]);
  });

  it('are raised for the worst ten, with one for the rest', () => {
    const network = corridor(25, 51);
    const raised = study.findings(resultOf(network), network).filter(({ excess = 0 }) => excess >= 0);
    expect(raised).toHaveLength(11);
    expect(raised.at(-1).message).toMatch(/^25 outages are insecure/);
  });
});

it('tells a what-if which outages have become insecure', () => {
  expect(study.compare(resultOf(corridor(2, 120)), resultOf(corridor(2, 80)))).toEqual({
    newlyInsecure: ['C1', 'C2'].map((id) => ({ id, before: 'secure', after: 'insecure' })),
    noLongerInsecure: [],
  });
});

it('makes no comparison with a what-if that has no solution', () => {
  const collapsed = applyActions(corridor(2, 120), [{ type: 'scale-load', factor: 100 }]);
  expect(study.compare(resultOf(corridor(2, 120)), resultOf(collapsed))).toBeUndefined();
});

it('lets the governors, not the reference, take up a unit that a what-if stops', () => {
  // GA and GB are alike, so each takes half of the 40 MW, and the corridor carries 50 + 20.
  const network = networkOf({
    branches: ['C1', 'C2'].map((id) => line('A', 'B', 0, 0.001, { id, ratingMva: 100 })),
    generators: [unit('A', 50, { maxMw: 200 }), unit('B', 10, { maxMw: 200 }), unit('B', 40, { id: 'stopped' })],
    loads: [load('B', 100)],
  });
  const changed = applyActions(network, [{ type: 'open', element: 'stopped' }]);
  const { contingencies } = runContingency(changed, { ...study.realtime.options({}, changed), outages: ['branches'] });
  expect(contingencies[0].maxLoadingPct).toBeCloseTo(70, 2);
});

describe('a list of outages', () => {
  const read = (name, text) => readOutageList({ name, text }, corridor(2, 80));
  const expected = [
    { id: 'tower', name: 'Both circuits', open: ['C1', 'C2'], stuck: [], actions: [] },
    { id: 'failure', open: [], stuck: [{ element: 'C1', end: 'to' }], actions: [] },
  ];

  it('is the same from CSV and from JSON', () => {
    const rows =
      'Contingency;Element;Action;End;Name\ntower;C1;;;\nfailure;C1;stuck;to;\ntower;C2;open;;Both circuits\n';
    expect(read('list.csv', rows)).toEqual(expected);
    expect(read('list.json', JSON.stringify(expected))).toEqual(expected);
  });

  it.each([
    ['list.csv', 'outage,element\nx,C1\nx,C3\n', /list.csv line 3: element "C3" is not in the model/],
    ['list.csv', 'outage,element,action\nx,C1,stuck\n', /line 2: say which end/],
    ['list.csv', 'outage,element\nx,C1\nX,C2\n', /line 3: outage "X" differs only in case/],
    ['list.csv', 'outage,element\n', /holds no outages/],
    ['list.json', '[\n{"id":"x","open":["C1"]},\n{"id":"x","open":["C2"]}]', /line 3: outage "x" is listed twice/],
    ['list.json', '[\n{"id":"x","open":["GC"]}]', /line 2: outage "x": element "GC"/],
    ['list.json', '[{"id":"x"}]', /line 1: .*needs something/],
  ])('refuses %s of %j', (name, text, message) => {
    expect(() => read(name, text)).toThrow(message);
  });
});
