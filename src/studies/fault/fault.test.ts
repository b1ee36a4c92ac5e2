import { study } from '.';
import { runFault } from '../../engine/fault';
import { applyActions } from '../../engine/network/actions';
import { loadCase } from '../../formats/read-case';
import { packageFile } from '../../runtime/package-files';

const network = loadCase(packageFile('config/demo-grid.json')).network;
const coupled = applyActions(network, [{ type: 'close', element: 'CRN-BC' }]);
const [base, changed] = [runFault(network), runFault(coupled)];

it('raises no alarm on the demo grid as it stands', () => {
  expect(base.breakers.length).toBeGreaterThan(network.branches.length);
  expect(study.findings(base, network)).toEqual([]);
});

it('warns of overduty before the open coupler is closed', () => {
  const findings = study.findings(changed, coupled);
  expect(findings[0]).toMatchObject({ kind: 'fault-duty', message: expect.stringMatching(/at CRN110.* of its 20 kA/) });
  expect(findings[0].excess).toBeGreaterThan(0);
  expect(new Set(findings.map(({ element }) => element)).size).toBe(findings.length);

  const { newOverduties, buses } = study.compare(base, changed);
  expect(newOverduties).toHaveLength(study.summary(changed).overduties);
  expect(newOverduties[0].baseDutyKa).toBeLessThan(20);
  expect(buses[0].id).toMatch(/^CRN110/);
  expect(study.compare(changed, base)).toMatchObject({
    newOverduties: [],
    clearedOverduties: { length: newOverduties.length },
  });
});

it('compares nothing with a study that failed', () => {
  expect(study.compare(changed, { ...base, status: 'failed', buses: [], breakers: [] })).toBeUndefined();
});

it('tabulates each step of a scenario file', () => {
  const text = JSON.stringify({
    faults: [{ kind: 'phase-to-earth', element: 'NGT-MID-1', alongPct: 20 }],
    openings: [{ element: 'NGT-MID-1', end: 'from' }],
  });
  const { options } = study.files.scenario.read({ name: 'faults.json', text }, network, {});
  const tables = study.tables(runFault(network, options), network).filter(({ rows }) => rows.length > 0);
  const after = tables.find(({ name }) => name === 'branch-currents-1');
  expect(new Set(tables.map(({ name }) => name)).size).toBe(tables.length);
  expect(after.columns[1].heading).toBe('a kA');
  expect(after.rows.find(([label]) => label === 'NGT-MID-1 from')[1]).toBe(0);
});
