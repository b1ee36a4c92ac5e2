// What a what-if moved, beyond the headline figures.
import type { StateReport } from '../../engine/network/state-report';
import type { dispatchChanges } from '../../studies/dispatch/changes';
import type { StateChanges } from '../../studies/state-changes';
import { useEquipment } from '../grid/picture';
import { elementColumn } from '../parts/element-link';
import { figure } from '../parts/format';
import { Problem } from '../parts/notice';
import { Table } from '../parts/table';
import type { ChangesProps } from './study-view';

const MOST_LISTED = 6;

interface Move {
  id: string;
  before: number;
  after: number;
}

function Moves({ heading, moves, decimals }: { heading: string; moves: Move[]; decimals: number }) {
  const equipment = useEquipment();
  if (moves.length === 0) return null;
  return (
    <Table
      rows={moves.slice(0, MOST_LISTED)}
      empty=""
      columns={[
        elementColumn(heading, equipment, 'id'),
        { heading: 'Before', decimals, value: ({ before }) => before },
        { heading: 'After', decimals, value: ({ after }) => after },
      ]}
    />
  );
}

export function FlowChanges({ result: { violations, lostLoadMw }, changes }: ChangesProps<StateReport>) {
  const moved = changes as StateChanges | undefined;
  const flows = moved?.branches.map(({ id, before, after }) => ({ id, before: before.pFromMw, after: after.pFromMw }));
  const voltages = moved?.buses.map(({ id, before, after }) => ({ id, before: before.vmPu, after: after.vmPu }));
  return (
    <>
      {lostLoadMw > 0 && <Problem>{figure(lostLoadMw)} MW of load is cut off.</Problem>}
      {violations.every(({ kind }) => kind.endsWith('output')) && (
        <p>No branch, flowgate or voltage is past its limit.</p>
      )}
      <Moves heading="Flows that move most, MW" moves={flows ?? []} decimals={0} />
      <Moves heading="Voltages that move most, pu" moves={voltages ?? []} decimals={3} />
    </>
  );
}

export function DispatchChanges({ changes }: ChangesProps<unknown>) {
  const moved = changes as ReturnType<typeof dispatchChanges> | undefined;
  return (
    <>
      <Moves heading="Advised outputs, MW" moves={moved?.basePointsMw ?? []} decimals={0} />
      <Moves heading="Prices per MWh" moves={moved?.pricesPerMwh ?? []} decimals={2} />
    </>
  );
}
