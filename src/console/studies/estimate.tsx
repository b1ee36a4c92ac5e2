import type { Doubt, EstimateResult, Suspect } from '../../engine/estimation/result';
import { reasonOf } from '../api/client';
import { useEquipment } from '../grid/picture';
import { Inset } from '../map/inset';
import { elementColumn, ElementLinks } from '../parts/element-link';
import { figure, inWords } from '../parts/format';
import { Status } from '../parts/marks';
import { Problem } from '../parts/notice';
import { Headlines, Panel } from '../parts/panel';
import { Table } from '../parts/table';
import { defineView, type ResultProps } from './study-view';

const DOUBTS: Record<Doubt['kind'], string> = {
  unobservable: 'Unobservable',
  diverged: 'No solution',
  inconsistent: 'Meters disagree',
  ambiguous: 'Bad meter not located',
};

const reading = (value: number, unit: string) => `${figure(value, unit === 'pu' ? 3 : 1)} ${unit}`;

function Suspects({ suspects }: { suspects: Suspect[] }) {
  const equipment = useEquipment();
  return (
    <Panel title="Suspect meters">
      <Table
        rows={suspects}
        keyOf={({ id }) => id}
        empty="Every meter in use agrees with the estimate."
        pageSize={8}
        columns={[
          { heading: 'Meter', value: ({ id }) => id },
          elementColumn('On', equipment, 'element'),
          {
            heading: 'Verdict',
            value: ({ verdict }) => verdict,
            cell: ({ verdict, confirmed }) => (
              <Status tone={confirmed ? 'warning' : 'normal'}>{inWords(verdict)}</Status>
            ),
          },
          { heading: 'Measured', decimals: 0, cell: ({ value, unit }) => reading(value, unit) },
          { heading: 'Estimated', decimals: 0, cell: ({ estimate, unit }) => reading(estimate, unit) },
          { heading: 'Residual σ', decimals: 1, value: ({ normalisedResidual }) => normalisedResidual },
          { heading: 'Or else', value: ({ lookalikes }) => lookalikes.slice(0, 3).join(', ') },
        ]}
      />
    </Panel>
  );
}

function Doubts({ doubts }: { doubts: Doubt[] }) {
  const buses = doubts.flatMap((doubt) => doubt.buses);
  return (
    <Panel title="Unobservable and doubtful areas">
      <Table
        rows={doubts}
        empty="The meters determine the whole of the live grid."
        pageSize={6}
        columns={[
          { heading: 'Doubt', cell: ({ kind }) => <Status tone="warning">{DOUBTS[kind]}</Status>, fit: 'tight' },
          { heading: 'Buses', cell: (doubt) => <ElementLinks ids={doubt.buses} />, fit: 'wide' },
        ]}
      />
      <Inset caption="Any area in doubt is marked in blue" chosen={buses} />
    </Panel>
  );
}

function Weaknesses({ result }: ResultProps<EstimateResult>) {
  const equipment = useEquipment();
  return (
    <div className="sheet">
      <Panel title="Breakers that the flows contradict">
        <Table
          rows={result.topologyErrors}
          empty="The flows agree with every breaker."
          columns={[
            elementColumn('Element', equipment, 'element'),
            {
              heading: 'The flows say',
              cell: ({ closed, end }) => (
                <Status tone="warning">{(closed ? 'Closed' : 'Open') + (end ? `, ${end} end` : '')}</Status>
              ),
            },
            { heading: 'The estimate follows', value: ({ corrected }) => (corrected ? 'the flows' : 'the breaker') },
          ]}
        />
      </Panel>
      <Panel title="Values assumed for lack of meters">
        <Table
          rows={result.pseudoMeasurements}
          empty="Nothing had to be assumed."
          pageSize={6}
          columns={[
            elementColumn('Bus', equipment, 'bus'),
            { heading: 'Value', decimals: 0, cell: ({ value, unit }) => reading(value, unit) },
            { heading: 'From', value: ({ source }) => inWords(source) },
          ]}
        />
      </Panel>
      <Panel title="Critical meters, which nothing checks">
        <Table
          rows={result.critical}
          empty="Every meter is checked by others."
          pageSize={6}
          columns={[{ heading: 'Meter', value: (id) => id }]}
        />
      </Panel>
      <Panel title="Meters not used">
        <Table
          rows={result.unused}
          empty="Every reading could be used."
          pageSize={6}
          columns={[
            { heading: 'Meter', value: ({ id }) => id },
            { heading: 'Why', value: ({ reason }) => reason },
          ]}
        />
      </Panel>
    </div>
  );
}

function Estimate({ result }: ResultProps<EstimateResult>) {
  const { status, reason, settling, fit, rejected, doubts } = result;
  const doubtful = new Set(doubts.flatMap(({ buses }) => buses)).size;
  const count = (value: number) => <Status tone={value > 0 ? 'warning' : 'normal'}>{figure(value)}</Status>;
  return (
    <>
      <Headlines
        facts={[
          [
            'Estimate',
            <Status tone={status === 'solved' ? 'normal' : 'alarm'}>{settling ? 'Settling' : inWords(status)}</Status>,
          ],
          ['Meters used', figure(fit.used)],
          ['Rejected', count(rejected.length)],
          ['Buses in doubt', count(doubtful)],
          ['Misfit, 1 for pure noise', figure(fit.chiSquare / fit.degreesOfFreedom, 2)],
        ]}
      />
      {reason !== undefined && <Problem>{reasonOf(reason)}</Problem>}
      <Suspects suspects={result.suspects} />
      <div className="columns">
        <Doubts doubts={doubts} />
        <Weaknesses result={result} />
      </div>
    </>
  );
}

export const estimateView = defineView({ study: 'estimate', title: 'State estimate', key: 'e', Result: Estimate });
