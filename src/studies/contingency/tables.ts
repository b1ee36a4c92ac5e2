import type { ContingencyResult, LimitViolation } from '../../engine/contingency/result';
import { type Cell, type Table, tableOf } from '../../formats/table';
import { describeHarm, describeRelief } from './wording';

const VIOLATION_COLUMNS: [string, (violation: LimitViolation) => Cell, number?][] = [
  ['Kind', ({ kind }) => kind],
  ['Element', ({ element }) => element],
  ['Value', ({ value }) => value, 3],
  ['Limit', ({ limit }) => limit, 3],
  ['Unit', ({ unit }) => unit],
  ['Level', ({ level }) => level],
];

export function contingencyTables({ base, ranking, contingencies }: ContingencyResult): Table[] {
  const violations = ranking.flatMap(({ id, violations }) => violations.map((each) => ({ outage: id, ...each })));
  const advised = ranking.flatMap(({ id, severity, relief }) => (relief ? [{ id, severity, relief }] : []));
  return [
    tableOf('ranking', 'Outages that are not secure, worst first', ranking, [
      ['Outage', ({ id }) => id],
      ['Kind', ({ kind }) => kind],
      ['Verdict', ({ verdict }) => verdict],
      ['Severity', ({ verdict, severity }) => (verdict === 'diverged' ? null : severity), 1],
      ['Effect', describeHarm],
    ]),
    tableOf('relief', 'Redispatch for insecure outages', advised, [
      ['Outage', ({ id }) => id],
      ['Severity', ({ severity }) => severity, 1],
      ['After', ({ relief }) => relief.severityAfter, 1],
      ['Advice', ({ relief }) => describeRelief(relief)],
    ]),
    tableOf('base-violations', 'Violations in the base case', base.violations, VIOLATION_COLUMNS),
    tableOf('violations', 'Violations after outages', violations, [
      ['Outage', ({ outage }) => outage],
      ...VIOLATION_COLUMNS,
      ['Base case', ({ baseValue }) => baseValue, 3],
      ['Change', ({ isNew }) => (isNew ? 'new' : 'worse')],
    ]),
    tableOf('contingencies', 'All outages', contingencies, [
      ['Outage', ({ id }) => id],
      ['Kind', ({ kind }) => kind],
      ['Verdict', ({ verdict }) => verdict],
      ['Split', ({ split }) => split],
      ['Lowest pu', ({ minVmPu }) => minVmPu, 4],
      ['Highest pu', ({ maxVmPu }) => maxVmPu, 4],
      ['Loading %', ({ maxLoadingPct }) => maxLoadingPct, 1],
      ['Losses MW', ({ lossesMw }) => lossesMw, 2],
      ['Lost load MW', ({ lostLoadMw }) => lostLoadMw, 1],
      ['Lost generation MW', ({ lostGenerationMw }) => lostGenerationMw, 1],
    ]),
  ];
}
