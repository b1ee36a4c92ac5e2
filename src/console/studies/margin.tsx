import type { MarginResult } from '../../engine/continuation/result';
import { useEquipment } from '../grid/picture';
import { Chart, type Curve } from '../parts/chart';
import { elementColumn } from '../parts/element-link';
import { figure } from '../parts/format';
import { Status } from '../parts/marks';
import { Blank } from '../parts/notice';
import { Headlines, Panel } from '../parts/panel';
import { Table } from '../parts/table';
import { defineView, type ResultProps } from './study-view';

const MOST_CURVES = 6;

/** The curve turns back at its nose, so each bus is drawn as an upper side, and a dotted lower one. */
function PvCurve({ curve: { addedMw, buses } }: Pick<MarginResult, 'curve'>) {
  const equipment = useEquipment();
  const nose = addedMw.indexOf(Math.max(...addedMw));
  const upper = (values: number[]) => values.slice(0, nose + 1);
  const lower = (values: number[]) => values.slice(nose).reverse();
  const curves = buses.slice(0, MOST_CURVES).flatMap(({ id, vmPu }, pen): Curve[] => [
    { label: equipment.nameOf(id), pen, x: upper(addedMw), y: upper(vmPu) },
    { label: equipment.nameOf(id), pen, x: lower(addedMw), y: lower(vmPu), isFaint: true },
  ]);
  return <Chart curves={curves} xLabel="Added MW" yLabel="Voltage, pu" decimals={3} heightRem={24} />;
}

function Margin({ result }: ResultProps<MarginResult>) {
  const equipment = useEquipment();
  const { status, marginMw, marginPct, requiredPct, headroomMw } = result;
  if (status === 'base-case-unsolved') return <Blank>With no load flow solution, there is no curve.</Blank>;
  const atLeast = status === 'no-collapse' ? '> ' : '';
  const tone = status === 'solved' && (marginPct ?? Infinity) < requiredPct ? 'alarm' : 'normal';
  return (
    <>
      <Headlines
        facts={[
          ['Margin to collapse', <Status tone={tone}>{`${atLeast}${figure(marginMw)} MW`}</Status>],
          [`Of the present ${figure(result.baseMw)} MW`, `${atLeast}${figure(marginPct, 1)} %`],
          ['Required', `${figure(requiredPct, 1)} %`],
          ['The units can add', headroomMw === null ? 'Any amount' : `${figure(headroomMw)} MW`],
        ]}
      />
      <Panel title="PV curve of the weakest buses">
        <PvCurve curve={result.curve} />
      </Panel>
      <div className="columns">
        <Panel title="Where the collapse would begin">
          <Table
            rows={result.weakestBuses}
            empty="The curve has no nose."
            columns={[
              elementColumn('Bus', equipment, 'id'),
              { heading: 'Now pu', decimals: 3, value: ({ baseVmPu }) => baseVmPu },
              { heading: 'At the nose pu', decimals: 3, value: ({ vmPu }) => vmPu },
            ]}
          />
        </Panel>
        <Panel title="Units that run out of reactive power">
          <Table
            rows={result.limitedUnits}
            empty="No unit reaches a reactive limit."
            pageSize={10}
            columns={[
              elementColumn('Unit', equipment, 'id'),
              { heading: 'From added MW', decimals: 0, value: ({ addedMw }) => addedMw },
            ]}
          />
        </Panel>
      </div>
    </>
  );
}

export const marginView = defineView({ study: 'margin', title: 'Voltage margin', key: 'v', Result: Margin });
