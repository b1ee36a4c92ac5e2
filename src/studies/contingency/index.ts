import { mergeContingency, prepareContingency, splitContingency } from '../../engine/contingency';
import { contingencyOptionsSchema } from '../../engine/contingency/options';
import { type ContingencyResult, type Verdict, contingencyResultSchema } from '../../engine/contingency/result';
import { defineStudy } from '../definition';
import { isHarmful, outageFindings } from './findings';
import { readOutageList } from './read-list';
import { contingencyTables } from './tables';

/** A smaller grid is done before another thread has started. */
const FEWEST_BUSES_TO_SHARE = 200;

function summary({ status, base, contingencies, ranking }: ContingencyResult) {
  const count = (verdict: Verdict) => ranking.filter((outage) => outage.verdict === verdict).length;
  return {
    status,
    outages: contingencies.length,
    diverged: count('diverged'),
    insecure: count('insecure'),
    alert: count('alert'),
    baseViolations: base.violations.length,
    worstOutage: ranking.at(0)?.id ?? null,
  };
}

/** The outages whose verdict a what-if changed. One that is no longer in the list has none. */
function compare(base: ContingencyResult, changed: ContingencyResult) {
  // With no base case no outage was studied, which must not read as none being insecure.
  if (base.status !== 'solved' || changed.status !== 'solved') return undefined;
  const verdicts = ({ contingencies }: ContingencyResult) => new Map(contingencies.map((each) => [each.id, each]));
  const [before, after] = [verdicts(base), verdicts(changed)];
  const harmfulOnlyIn = ({ ranking }: ContingencyResult, other: typeof before) =>
    ranking.filter((outage) => isHarmful(outage) && !isHarmful(other.get(outage.id) ?? { verdict: 'secure' }));
  const change = ({ id }: { id: string }) => ({
    id,
    before: before.get(id)?.verdict ?? null,
    after: after.get(id)?.verdict ?? null,
  });
  return {
    newlyInsecure: harmfulOnlyIn(changed, before).map(change),
    noLongerInsecure: harmfulOnlyIn(base, after).map(change),
  };
}

export const study = defineStudy({
  description: 'Solve every outage in full AC, rank them by severity, and advise a redispatch for the insecure ones',
  options: contingencyOptionsSchema,
  result: contingencyResultSchema,
  files: {
    list: {
      description: 'more outages, such as double circuits and breaker failures, from CSV or JSON',
      read: (file, network) => ({ options: { list: readOutageList(file, network) } }),
    },
  },
  prepare: prepareContingency,
  slices: {
    split: ({ buses }, options, parts) => splitContingency(options, buses.length < FEWEST_BUSES_TO_SHARE ? 1 : parts),
    merge: mergeContingency,
  },
  failure: ({ status }) =>
    status === 'solved' ? undefined : 'the base case has no load flow solution; the flow study says why.',
  tables: contingencyTables,
  summary,
  findings: outageFindings,
  compare,
  // In a running grid the governors, not one reference bus, take up what a what-if changes.
  realtime: { options: () => ({ balanceBase: true }) },
});
