import type { FlowResult } from '../../engine/flow/result';
import type { Violation } from '../../engine/network/violations';
import { useEquipment } from '../grid/picture';
import { elementColumn } from '../parts/element-link';
import { inUnit, inWords, valueOf } from '../parts/format';
import { Loading } from '../parts/gauge';
import { Status } from '../parts/marks';
import { Problem } from '../parts/notice';
import { Headlines, Panel } from '../parts/panel';
import { Table } from '../parts/table';
import { FlowChanges } from './changes';
import { defineView, type ResultProps } from './study-view';
import { Voltage } from './voltage';

/** An estimated output scatters round the limit that its unit stands on. */
const OUTPUT_NOISE = 1;

const isNotable = ({ kind, value, limit }: Violation) =>
  !kind.endsWith('output') || Math.abs(value - limit) >= OUTPUT_NOISE;

function Violations({ violations }: { violations: Violation[] }) {
  const equipment = useEquipment();
  return (
    <Panel title="Limits passed">
      <Table
        rows={violations.filter(isNotable)}
        empty="No limit is passed."
        pageSize={8}
        columns={[
          {
            heading: 'Kind',
            value: ({ kind }) => kind,
            cell: ({ kind }) => <Status tone={kind.endsWith('output') ? 'warning' : 'alarm'}>{inWords(kind)}</Status>,
          },
          elementColumn('Element', equipment, 'element'),
          { heading: 'Value', decimals: 0, cell: ({ value, unit }) => inUnit(value, unit) },
          { heading: 'Limit', decimals: 0, cell: ({ limit, unit }) => inUnit(limit, unit) },
          { heading: 'Past it by %', decimals: 1, value: ({ excess }) => 100 * excess },
        ]}
      />
    </Panel>
  );
}

function Flow({ result }: ResultProps<FlowResult>) {
  const equipment = useEquipment();
  if (result.status !== 'solved')
    return <Problem tone="warning">There is no solution. {result.advice.join(' ')}</Problem>;
  return (
    <>
      <Headlines
        facts={[
          ['Generation', valueOf('pMw', result.generationMw)],
          ['Load', valueOf('pMw', result.loadMw)],
          ['Losses', valueOf('pMw', result.lossesMw)],
          [
            'Load cut off',
            <Status tone={result.lostLoadMw > 0 ? 'alarm' : 'normal'}>{valueOf('pMw', result.lostLoadMw)}</Status>,
          ],
          ['Live islands', result.islands.length],
        ]}
      />
      <Violations violations={result.violations} />
      <div className="columns">
        <Panel title="Branches, the most loaded first">
          <Table
            rows={result.branches.toSorted((a, b) => b.loadingPct - a.loadingPct)}
            empty="The model has no branches."
            columns={[
              elementColumn('Branch', equipment, 'id'),
              {
                heading: 'Loading',
                value: ({ loadingPct }) => loadingPct,
                cell: ({ loadingPct }) => <Loading pct={loadingPct || undefined} />,
              },
              { heading: 'MW', decimals: 0, value: ({ pFromMw }) => pFromMw },
              { heading: 'Mvar', decimals: 0, value: ({ qFromMvar }) => qFromMvar },
              { heading: 'Loss MW', decimals: 1, value: ({ pFromMw, pToMw }) => pFromMw + pToMw },
            ]}
          />
        </Panel>
        <Panel title="Buses, the lowest voltage first">
          <Table
            rows={result.buses.toSorted((a, b) => a.vmPu - b.vmPu)}
            empty="The model has no buses."
            columns={[
              elementColumn('Bus', equipment, 'id'),
              {
                heading: 'Voltage pu',
                value: ({ vmPu }) => vmPu,
                cell: ({ id, vmPu }) => <Voltage bus={id} vmPu={vmPu} />,
              },
              { heading: 'Angle °', decimals: 1, value: ({ vaDeg }) => vaDeg },
            ]}
          />
        </Panel>
      </div>
    </>
  );
}

export const flowView = defineView({ study: 'flow', title: 'Load flow', key: 'l', Result: Flow, Changes: FlowChanges });
