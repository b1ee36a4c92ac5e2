// Load-frequency control: each zone's error, and the units that answer it.
import type { FrequencyControlStatus } from '../../control/frequency-control';
import type { UnitStatus, ZoneStatus } from '../../engine/frequency-control/status';
import { path, reasonOf, send } from '../api/client';
import { useQuery } from '../api/use-query';
import { useEquipment } from '../grid/picture';
import { useNow } from '../live/live';
import { Field } from '../parts/choice';
import { Command } from '../parts/command';
import { DialogButton, type Entries } from '../parts/dialog';
import { elementColumn } from '../parts/element-link';
import { figure, inWords, valueOf } from '../parts/format';
import { Status } from '../parts/marks';
import { Blank, Loaded, Problem } from '../parts/notice';
import { Headlines, PageHeading, Panel } from '../parts/panel';
import { Veil } from '../parts/standing';
import { type Column, Table } from '../parts/table';
import { useMay } from '../shell/session';

const MODES: Record<FrequencyControlStatus['mode'], string> = {
  off: 'Off: it sends nothing',
  regulate: 'Regulate: it holds the frequency and the ties',
  economic: "Economic: it also moves the units to the dispatch's base points",
};
const STALE_AFTER_MS = 30_000;

function Zone({ zone, onChange }: { zone: ZoneStatus; onChange: () => void }) {
  const equipment = useEquipment();
  const mayOperate = useMay('operate');
  const area = equipment.network.areas.find(({ id }) => id === zone.id);
  const handOver = ({ id, state }: UnitStatus) =>
    mayOperate &&
    state !== 'not-controllable' && (
      <Command
        run={() => send('PUT', path`frequency-control/units/${id}`, { automatic: state === 'manual' }).then(onChange)}
      >
        {state === 'manual' ? 'To automatic' : 'To manual'}
      </Command>
    );
  const columns: Column<UnitStatus>[] = [
    elementColumn('Unit', equipment, 'id'),
    { heading: 'State', value: ({ state }) => inWords(state) },
    { heading: 'Output MW', decimals: 1, value: ({ outputMw }) => outputMw },
    { heading: 'Set point MW', decimals: 1, value: ({ setPointMw }) => setPointMw },
    { heading: 'Base point MW', decimals: 1, value: ({ basePointMw }) => basePointMw },
    { heading: '', cell: handOver, fit: 'tight' },
  ];
  return (
    <>
      <Headlines
        facts={[
          [
            area ? (area.name ?? area.id) : `Island ${zone.island + 1}`,
            <Status tone={zone.state === 'suspended' ? 'warning' : 'normal'}>{inWords(zone.state)}</Status>,
          ],
          [`Frequency, against ${figure(zone.scheduledHz, 2)}`, valueOf('frequencyHz', zone.frequencyHz)],
          [`Export, against ${figure(zone.scheduledExportMw)}`, valueOf('exportMw', zone.exportMw)],
          ['Area control error', valueOf('errorMw', zone.errorMw)],
        ]}
      />
      {zone.reason !== undefined && <Problem tone="warning">{reasonOf(zone.reason)}</Problem>}
      <Panel title="Units">
        <Table rows={zone.units} columns={columns} keyOf={({ id }) => id} pageSize={16} empty="No unit runs here." />
      </Panel>
    </>
  );
}

function Zones({ status: { allowed, at, zones }, onChange }: { status: FrequencyControlStatus; onChange: () => void }) {
  const now = useNow();
  if (!allowed) return <Blank>The settings do not let Tieline control the frequency.</Blank>;
  if (at === null) return <Blank>Frequency control has not run yet.</Blank>;
  const isStale = now - Date.parse(at) > STALE_AFTER_MS;
  return (
    <Veil
      standing={{ health: isStale ? 'stale' : 'ok', reason: 'frequency control has not run lately.' }}
      explains
      className="sheet"
    >
      {zones.map((zone) => (
        <Zone key={zone.id} zone={zone} onChange={onChange} />
      ))}
    </Veil>
  );
}

export function FrequencyPage() {
  const query = useQuery<FrequencyControlStatus>('frequency-control', { everyS: 2 });
  const mayOperate = useMay('operate');
  const mode = query.data?.allowed ? query.data.mode : undefined;
  const change = (entries: Entries) =>
    send('PATCH', 'frequency-control', { mode: entries.text('mode') }).then(query.reload);
  return (
    <div className="page">
      <PageHeading title="Frequency control">
        {mode && <span>{MODES[mode]}</span>}
        <span className="spacer" />
        {mode && mayOperate && (
          <DialogButton label="Change mode…" title="The mode of frequency control" submit="Change" onSubmit={change}>
            <Field label="Mode">
              <select name="mode" defaultValue={mode}>
                {Object.entries(MODES).map(([name, meaning]) => (
                  <option key={name} value={name}>
                    {meaning}
                  </option>
                ))}
              </select>
            </Field>
          </DialogButton>
        )}
      </PageHeading>
      <Loaded query={query} what="frequency control">
        {(status) => <Zones status={status} onChange={query.reload} />}
      </Loaded>
    </div>
  );
}
