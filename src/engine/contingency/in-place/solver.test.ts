import { contingencyOptionsSchema } from '../options';
import { listOutages } from '../outages';
import { randomFrom, randomGrid } from '../random-grid.fixture';
import { solveRebuilt } from '../rebuilt-outage';
import { flowOptionsSchema } from '../../flow/options';
import { disagreements, solvedBase } from './agreement.fixture';

const DEFAULTS = contingencyOptionsSchema.parse({});
const SEEDS = 2;

/** Every single outage, some pairs and triples, lines open at one end, a switch, and a redispatch. */
function outagesOf(grid, seed) {
  const { pick } = randomFrom(seed);
  const singles = listOutages(grid, DEFAULTS).map(({ actions }) => actions);
  const { branches, generators } = grid.network;
  const several = (count) => Array.from({ length: count }, () => pick(singles)).flat();
  const { id, pMw } = generators.at(-1);
  return [
    ...singles,
    ...Array.from({ length: 15 }, (_, k) => several(2 + (k % 2))),
    ...['from', 'to'].map((end) => [{ type: 'open', element: pick(branches).id, end }]),
    [{ type: 'open', element: 'coupler' }],
    [...several(1), { type: 'set-output', element: id, pMw: pMw - 5 }],
  ];
}

describe.each([
  ['no controls', [], false],
  ['reactive limits', ['q-limits'], false],
  ['the default controls', DEFAULTS.controls, false],
  ['a remote regulator and a compensator', DEFAULTS.controls, true],
])('an outage solved in place, with %s', (_name, controls, regulated) => {
  it('agrees with a load flow of the changed model', () => {
    const found = [];
    let [compared, listed] = [0, 0];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const base = solvedBase(randomGrid(seed, { regulated }), controls);
      for (const actions of outagesOf(base.grid, seed)) {
        const gaps = disagreements(base, actions, controls);
        listed++;
        if (gaps) compared++;
        if (gaps?.length) found.push(JSON.stringify({ seed, actions, gaps }));
      }
    }
    expect(found).toEqual([]);
    expect(compared / listed).toBeGreaterThan(regulated ? 0.6 : 0.9);
  });
});

it('reports the separation, the flowgates and the imbalance as the general way does', () => {
  const { controls } = DEFAULTS;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { grid, solver } = solvedBase(randomGrid(seed), controls);
    for (const actions of outagesOf(grid, seed)) {
      const [quick, general] = [
        solver.solve(actions),
        solveRebuilt(grid, actions, flowOptionsSchema.parse({ controls })),
      ];
      if (!quick || !general.solved) continue;
      const figures = ({ separation, solved: { readings } }) => [
        +separation.split,
        separation.lostGenerationMw,
        readings.flowgateMw[0],
        readings.imbalances.reduce((sum, { mw }) => sum + mw, 0),
        readings.imbalances.length,
        ...Object.values(readings.extremes),
      ];
      expect(figures(quick)).toEqual(figures(general).map((figure) => expect.closeTo(figure, 1)));
    }
  }
});

it('gives the same bits whatever was solved before', () => {
  const { grid, solver } = solvedBase(randomGrid(2, { regulated: true }), DEFAULTS.controls);
  const outages = outagesOf(grid, 2);
  const read = (actions) => JSON.stringify(solver.solve(actions)?.solved.readings);
  expect(outages.toReversed().map(read).toReversed()).toEqual(outages.map(read));
});
