import type { FaultResult } from '../../engine/fault/result';
import { useEquipment } from '../grid/picture';
import { elementColumn } from '../parts/element-link';
import { figure, inWords, valueOf } from '../parts/format';
import { Loading } from '../parts/gauge';
import { Status } from '../parts/marks';
import { Blank } from '../parts/notice';
import { Headlines, Panel } from '../parts/panel';
import { Table } from '../parts/table';
import { Assumptions } from './assumptions';
import { defineView, type ResultProps } from './study-view';

function Duties({ breakers }: Pick<FaultResult, 'breakers'>) {
  const equipment = useEquipment();
  return (
    <Panel title="Breaker duties, the highest first">
      <Table
        rows={breakers}
        empty="No closed breaker has an interrupting rating in the model."
        pageSize={10}
        columns={[
          elementColumn('Breaker of', equipment, 'element'),
          elementColumn('At', equipment, 'bus'),
          { heading: 'Duty', value: ({ dutyPct }) => dutyPct, cell: ({ dutyPct }) => <Loading pct={dutyPct} /> },
          { heading: 'Current kA', decimals: 1, value: ({ dutyKa }) => dutyKa },
          { heading: 'Rating kA', decimals: 1, value: ({ ratingKa }) => ratingKa },
          { heading: 'Worst fault', value: ({ kind, faultOn }) => `${inWords(kind)} on ${faultOn}` },
        ]}
      />
    </Panel>
  );
}

function Levels({ buses }: Pick<FaultResult, 'buses'>) {
  const equipment = useEquipment();
  return (
    <Panel title="Fault levels">
      <Table
        rows={buses}
        empty="No levels were found."
        pageSize={8}
        columns={[
          elementColumn('Bus', equipment, 'id'),
          { heading: 'Three-phase MVA', decimals: 0, value: ({ threePhaseMva }) => threePhaseMva },
          { heading: 'Three-phase kA', decimals: 1, value: ({ threePhaseKa }) => threePhaseKa },
          { heading: 'Phase to earth kA', decimals: 1, value: ({ phaseToEarthKa }) => phaseToEarthKa },
          { heading: 'Two-phase kA', decimals: 1, value: ({ twoPhaseKa }) => twoPhaseKa },
          { heading: 'Two-phase to earth kA', decimals: 1, value: ({ twoPhaseToEarthKa }) => twoPhaseToEarthKa },
        ]}
      />
    </Panel>
  );
}

function Faults({ result: { status, breakers, buses, generators, assumptions } }: ResultProps<FaultResult>) {
  const overduties = breakers.filter(({ dutyPct }) => dutyPct > 100).length;
  const strongest = buses.toSorted((a, b) => b.threePhaseMva - a.threePhaseMva);
  const weakest = generators.toSorted((a, b) => a.shortCircuitRatio - b.shortCircuitRatio).at(0);
  if (status !== 'solved') return <Blank>The fault levels could not be found.</Blank>;
  return (
    <>
      <Headlines
        facts={[
          ['Breakers checked', figure(breakers.length)],
          ['Over their rating', <Status tone={overduties > 0 ? 'alarm' : 'normal'}>{overduties}</Status>],
          ['Highest duty', valueOf('dutyPct', breakers.at(0)?.dutyPct)],
          ['Highest level', valueOf('levelMva', strongest.at(0)?.threePhaseMva)],
          ['Lowest short-circuit ratio', figure(weakest?.shortCircuitRatio, 1)],
        ]}
      />
      <Duties breakers={breakers} />
      <Levels buses={strongest} />
      <Assumptions assumptions={assumptions} />
    </>
  );
}

export const faultView = defineView({ study: 'fault', title: 'Fault duty', key: 'f', Result: Faults });
