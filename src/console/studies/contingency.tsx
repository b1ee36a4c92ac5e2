import type { ContingencyResult, RankedOutage, Verdict } from '../../engine/contingency/result';
import { useEquipment } from '../grid/picture';
import { capitalised, figure } from '../parts/format';
import { Status } from '../parts/marks';
import { Problem } from '../parts/notice';
import { Headlines, Panel } from '../parts/panel';
import { type Column, Table } from '../parts/table';
import { setParameters, useParameter } from '../shell/router';
import { OutageDetail } from './outage-detail';
import { OutageEffect, VERDICT_TONES } from './outage-wording';
import { defineView, type ResultProps } from './study-view';

function Contingencies({ result, snapshot }: ResultProps<ContingencyResult>) {
  const equipment = useEquipment();
  const { ranking, contingencies } = result;
  const wanted = useParameter('outage');
  const chosen = ranking.find(({ id }) => id === wanted) ?? ranking.at(0);
  const nameOf = ({ id, name }: RankedOutage) => name ?? equipment.nameOf(id);
  const count = (verdict: Verdict) => {
    const { length } = contingencies.filter((outage) => outage.verdict === verdict);
    return <Status tone={length > 0 ? VERDICT_TONES[verdict] : 'normal'}>{figure(length)}</Status>;
  };
  const columns: Column<RankedOutage>[] = [
    {
      heading: 'Outage',
      value: (outage) => `${nameOf(outage)} ${outage.id}`,
      cell: (outage) => (
        <button className="link" onClick={() => setParameters({ outage: outage.id })}>
          {nameOf(outage)}
        </button>
      ),
    },
    {
      heading: 'Verdict',
      value: ({ verdict }) => verdict,
      cell: ({ verdict }) => <Status tone={VERDICT_TONES[verdict]}>{capitalised(verdict)}</Status>,
    },
    { heading: 'Worst effect', cell: (outage) => <OutageEffect outage={outage} /> },
    {
      heading: 'Limits',
      decimals: 0,
      value: ({ verdict, violationCount }) => (verdict === 'diverged' ? undefined : violationCount),
    },
  ];
  if (result.status !== 'solved') return <Problem>The grid has no load flow solution even before any outage.</Problem>;
  return (
    <>
      <Headlines
        facts={[
          ['Outages studied', figure(contingencies.length)],
          ['No solution', count('diverged')],
          ['Insecure: past an emergency limit', count('insecure')],
          ['Alert: past a normal limit, or load lost', count('alert')],
          ['Secure', count('secure')],
        ]}
      />
      {wanted !== undefined && chosen?.id !== wanted && (
        <Problem tone="warning">The outage {wanted} is no longer among those that do harm.</Problem>
      )}
      <div className="columns">
        <Panel title="The worst first">
          <Table
            rows={ranking}
            columns={columns}
            keyOf={({ id }) => id}
            classOf={(outage) => (outage === chosen ? 'chosen' : undefined)}
            pageSize={18}
            empty="Every outage is secure."
          />
        </Panel>
        {chosen && (
          <OutageDetail outage={chosen} title={`After losing ${nameOf(chosen)}`} result={result} snapshot={snapshot} />
        )}
      </div>
    </>
  );
}

export const contingencyView = defineView({
  study: 'contingency',
  title: 'Contingencies',
  key: 'c',
  Result: Contingencies,
});
