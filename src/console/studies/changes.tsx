// What a what-if moved, beyond the headline figures.
import type { StateReport } from '../../engine/network/state-report';
import type { Violation } from '../../engine/network/violations';
import type { dispatchChanges } from '../../studies/dispatch/changes';
import type { StateChanges } from '../../studies/state-changes';
import { useEquipment } from '../grid/picture';
import { elementColumn } from '../parts/element-link';
import { inUnit, inWords } from '../parts/format';
import { ToneMark } from '../parts/marks';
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

function Violations({ title, violations, isPast }: { title: string; violations: Violation[]; isPast?: boolean }) {
  const equipment = useEquipment();
  if (violations.length === 0) return null;
  return (
    <>
      <h3>{title}</h3>
      <ul className="digest">
        {violations.slice(0, MOST_LISTED).map(({ kind, element, value, limit, unit }, k) => (
          <li key={k}>
            <span>{!isPast && <ToneMark tone={kind.endsWith('output') ? 'warning' : 'alarm'} />}</span>
            <span>
              {inWords(kind)}, {equipment.nameOf(element)}: {inUnit(value, unit)} against {inUnit(limit, unit)}
            </span>
          </li>
        ))}
      </ul>
      {violations.length > MOST_LISTED && <p className="muted">And {violations.length - MOST_LISTED} more.</p>}
    </>
  );
}

export function FlowChanges({ result: { violations }, changes }: ChangesProps<StateReport>) {
  const moved = changes as StateChanges | undefined;
  const keyOf = ({ kind, element }: Violation) => `${kind} ${element}`;
  const isNew = new Set(moved?.newViolations.map(keyOf));
  const flows = moved?.branches.map(({ id, before, after }) => ({ id, before: before.pFromMw, after: after.pFromMw }));
  const voltages = moved?.buses.map(({ id, before, after }) => ({ id, before: before.vmPu, after: after.vmPu }));
  return (
    <>
      {violations.length === 0 && <p>No limit is passed.</p>}
      <Violations title="Limits newly passed" violations={moved?.newViolations ?? []} />
      <Violations
        title={moved ? 'Still passed' : 'Limits passed'}
        violations={violations.filter((each) => !isNew.has(keyOf(each)))}
      />
      <Violations title="No longer passed" violations={moved?.clearedViolations ?? []} isPast />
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
