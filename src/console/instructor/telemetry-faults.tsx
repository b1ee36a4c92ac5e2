import type { LinkState } from '../../server/api-types';
import type { TrainingEvent } from '../../training/exercises/exercise';
import { send } from '../api/client';
import { useLive } from '../live/live';
import { LinkStatus } from '../overview/health';
import { Field } from '../parts/choice';
import { Command } from '../parts/command';
import { DialogButton, type Entries } from '../parts/dialog';
import { Facts, Panel } from '../parts/panel';
import { type Column, Table } from '../parts/table';
import type { RunProps } from './run-control';

export function TelemetryFaults({ progress: { droppedLinks, badReadings }, onChange }: RunProps) {
  const cause = (event: TrainingEvent) => send('POST', 'simulator/events', event).then(onChange);
  const spoil = (entries: Entries) =>
    cause({ type: 'bad-reading', point: entries.text('point') ?? '', factor: Number(entries.number('factor')) });
  const toggle = ({ id: link }: LinkState) => {
    const isDropped = droppedLinks.includes(link);
    return (
      <Command run={() => cause({ type: isDropped ? 'restore-link' : 'drop-link', link })}>
        {isDropped ? 'Restore' : 'Drop'}
      </Command>
    );
  };
  const columns: Column<LinkState>[] = [
    { heading: 'Link', cell: ({ id }) => id },
    { heading: 'As Tieline sees it', cell: (link) => <LinkStatus link={link} /> },
    { heading: 'Points', decimals: 0, value: ({ points }) => points },
    { heading: '', cell: toggle, fit: 'tight' },
  ];
  const spoiling = (
    <DialogButton label="Spoil a meter…" title="Make a meter read wrong" submit="Spoil it" onSubmit={spoil}>
      <Field label="The point's id">
        <input name="point" required />
      </Field>
      <Field label="It reads this many times the truth">
        <input name="factor" type="number" step="any" defaultValue={1.5} required />
      </Field>
    </DialogButton>
  );
  return (
    <Panel title="Fail a link or a meter" tools={spoiling}>
      <Table rows={useLive('links')} columns={columns} keyOf={({ id }) => id} empty="There are no links." />
      <Facts
        facts={badReadings.map(({ point, factor }) => [
          `${point} reads ×${factor}`,
          <Command run={() => cause({ type: 'bad-reading', point, factor: 1 })}>Mend</Command>,
        ])}
      />
    </Panel>
  );
}
