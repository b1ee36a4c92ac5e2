// Before and after, for any study.
import type { WhatIfReport } from '../../server/api-types';
import { quantityOf, valueOf } from '../parts/format';
import { PriorityMark } from '../parts/marks';
import { Problem } from '../parts/notice';
import { type Column, Table } from '../parts/table';
import { viewOf } from '../studies/catalogue';
import type { Answer } from './use-what-if';

const MOST_FINDINGS = 5;

function Findings({
  title,
  findings,
  isQuiet,
}: {
  title: string;
  findings: WhatIfReport['findings'];
  isQuiet?: boolean;
}) {
  if (findings.length === 0) return null;
  return (
    <>
      <h3>{title}</h3>
      <ul className="digest">
        {findings.slice(0, MOST_FINDINGS).map(({ priority, message }, k) => (
          <li key={k}>
            <PriorityMark priority={priority} isQuiet={isQuiet} />
            <span>{message}</span>
          </li>
        ))}
      </ul>
      {findings.length > MOST_FINDINGS && <p className="muted">And {findings.length - MOST_FINDINGS} more.</p>}
    </>
  );
}

export function Comparison({ answer }: { answer: Answer<object> }) {
  const report = answer.whatIf;
  const Changes = viewOf(report.study)?.Changes;
  const { summary, base, findings, newFindings, clearedFindings = [] } = report;
  const isNew = new Set(newFindings?.map(({ message }) => message));
  const names = Object.keys({ ...base?.summary, ...summary }).filter((name) => name !== 'iterations');
  const [before, after] = [base?.summary, summary].map((figures) => (name: string) => valueOf(name, figures?.[name]));
  const columns: Column<string>[] = [
    { heading: 'In all', cell: (name) => quantityOf(name).label },
    ...(base ? [{ heading: 'Before', decimals: 0, cell: before }] : []),
    { heading: base ? 'After' : 'With no change', decimals: 0, cell: after },
  ];
  return (
    <>
      {base?.failure !== undefined && <Problem tone="warning">Before the changes: {base.failure}</Problem>}

      <Findings title="New alarms" findings={newFindings ?? []} />
      <Findings title="Cleared" findings={clearedFindings} isQuiet />
      <Findings
        title={newFindings ? 'Still there' : 'Alarms'}
        findings={findings.filter(({ message }) => !isNew.has(message))}
      />
      {Changes && report.failure === undefined && <Changes result={answer} changes={report.changes} />}
      <Table
        rows={names}
        columns={columns}
        classOf={(name) => (base && before(name) !== after(name) ? 'changed' : undefined)}
        pageSize={40}
        empty="The study gives no figures."
      />
    </>
  );
}
