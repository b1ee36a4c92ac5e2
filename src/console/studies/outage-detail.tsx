// One outage: on the map, with the limits that it would pass and the redispatch that would help.
import { useMemo } from 'react';

import type { ContingencyResult, RankedOutage, Relief } from '../../engine/contingency/result';
import type { FlowResult } from '../../engine/flow/result';
import { PictureContext, useEquipment, usePicture } from '../grid/picture';
import { Inset } from '../map/inset';
import { elementColumn } from '../parts/element-link';
import { figure, inUnit, inWords } from '../parts/format';
import { Status } from '../parts/marks';
import { Panel } from '../parts/panel';

import { Table } from '../parts/table';
import { Link } from '../shell/router';
import { useMay } from '../shell/session';
import { changedGrid } from '../what-if/changed-grid';
import { whatIfAddress } from '../what-if/question';
import { standingOf } from '../what-if/run-state';
import { useWhatIf } from '../what-if/use-what-if';

import type { ResultProps } from './study-view';

type OutageProps = ResultProps<ContingencyResult> & { outage: RankedOutage };

const RELIEF = {
  cleared: 'This redispatch clears it',
  reduced: 'This redispatch eases it, but does not clear it',
  none: 'No redispatch helps',
};

const elementsOf = ({ actions, violations }: RankedOutage) => [
  ...actions.flatMap((action) => ('element' in action ? action.element : [])),
  ...violations.slice(0, 3).map(({ element }) => element),
];

/** The flows after the outage come from a load flow with the analysis's own controls. */
function SolvedOutage({ outage, result: { controls }, snapshot }: OutageProps) {
  const { grid: base } = usePicture();
  const { actions } = outage;
  const run = useWhatIf<FlowResult>(
    { study: 'flow', actions, options: { controls }, snapshot: snapshot?.id, compare: false },
    outage.id,
  );
  const standing = standingOf(run);
  const solution = standing.health === 'ok' ? run.answer : undefined;
  const picture = useMemo(
    () => ({ kind: 'copy', grid: changedGrid(base, actions, solution) }) as const,
    [base, actions, solution],
  );
  return (
    <PictureContext value={picture}>
      <Inset caption="The grid if it were lost. Not live" standing={standing} chosen={elementsOf(outage)} />
    </PictureContext>
  );
}

function Advice({ relief: { outcome, moves } }: { relief: Relief }) {
  const equipment = useEquipment();
  const list = moves
    .map(
      ({ unit, changeMw }) =>
        `${changeMw > 0 ? 'raise' : 'lower'} ${equipment.nameOf(unit)} by ${figure(Math.abs(changeMw))} MW`,
    )
    .join(', ');
  return (
    <p>
      <strong>{RELIEF[outcome]}</strong>
      {list && `: ${list}`}.
    </p>
  );
}

export function OutageDetail({ title, ...props }: OutageProps & { title: string }) {
  const { outage, snapshot, result } = props;
  const equipment = useEquipment();
  const maySolve = useMay('study') && snapshot !== undefined;
  const actions = [...outage.actions, ...(outage.relief?.actions ?? [])];
  const address = whatIfAddress({ actions, options: { controls: result.controls }, snapshot: snapshot?.id });
  return (
    <Panel
      title={title}
      tools={
        maySolve && (
          <Link to={address}>
            {outage.relief?.moves.length ? 'Try the redispatch in a what-if' : 'Open in a what-if'}
          </Link>
        )
      }
    >
      {maySolve ? (
        <SolvedOutage {...props} />
      ) : (
        <Inset caption="The outage and what it harms are marked, on the grid before it" chosen={elementsOf(outage)} />
      )}
      {outage.relief && <Advice relief={outage.relief} />}
      <Table
        rows={outage.violations}
        empty={
          outage.verdict === 'diverged'
            ? 'The load flow finds no solution: the voltages may collapse.'
            : 'It passes no limit.'
        }
        columns={[
          {
            heading: 'Limit passed',
            cell: ({ kind, level }) => (
              <Status tone={level === 'emergency' ? 'alarm' : 'warning'}>{inWords(kind)}</Status>
            ),
          },
          elementColumn('Element', equipment, 'element'),
          { heading: 'Before', decimals: 0, cell: ({ baseValue, unit }) => inUnit(baseValue, unit) },
          { heading: 'After', decimals: 0, cell: ({ value, unit }) => inUnit(value, unit) },
          { heading: 'Limit', decimals: 0, cell: ({ limit, unit }) => inUnit(limit, unit) },
        ]}
      />
    </Panel>
  );
}
