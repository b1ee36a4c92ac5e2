import { referenceFile } from '../../../../test/reference-data';
import { loadCase } from '../../../formats/read-case';
import { contingencyOptionsSchema } from '../options';
import { listOutages } from '../outages';
import { disagreements, solvedBase } from './agreement.fixture';

const DEFAULTS = contingencyOptionsSchema.parse({});

describe.each([
  ['no controls', []],
  ['the default controls', DEFAULTS.controls],
])('outages of every kind, with %s', (_name, controls) => {
  it.each([
    ['case39.m', 150],
    ['case118.m', 100],
    ['case300.m', 60],
    ['Illinois200.raw', 60],
    ['remoteControl.raw', 60],
    ['case1354pegase.m', 20],
    ['case_ACTIVSg2000.m', 20],
  ])(
    'agree with plain load flows of %s',
    (file, count) => {
      const base = solvedBase(loadCase(referenceFile(`cases/${file}`)).network, controls);
      const outages = listOutages(base.grid, DEFAULTS);
      const sample = outages.filter((_, k) => k % Math.ceil(outages.length / count) === 0);
      const compared = sample.map(({ id, actions }) => ({ id, gaps: disagreements(base, actions, controls) }));
      expect(compared.filter(({ gaps }) => gaps?.length)).toEqual([]);
      expect(compared.filter(({ gaps }) => gaps).length / sample.length).toBeGreaterThan(0.6);
    },
    120_000,
  );
});
