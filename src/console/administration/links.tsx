import { useState } from 'react';

import type { LinkState, PointValue } from '../../server/api-types';
import { type List, withQuery } from '../api/client';
import { useQuery } from '../api/use-query';
import { useLive } from '../live/live';
import { Override, pointText, remarkOn } from '../one-line/points';
import { LinkStatus } from '../overview/health';
import { Choice } from '../parts/choice';
import { ElementLink } from '../parts/element-link';
import { counted, moment } from '../parts/format';
import { QualityMark } from '../parts/marks';
import { Loaded } from '../parts/notice';
import { Facts, Panel } from '../parts/panel';
import { type Column, Table } from '../parts/table';
import { useSeat } from '../shell/session';

const MOST_POINTS = 50;
const QUALITIES = [
  ['not-good', 'Not good'],
  ['manual', 'Overridden'],
  ['', 'All'],
] as const;

const LINK_COLUMNS: Column<LinkState>[] = [
  { heading: 'Link', value: ({ id }) => id },
  { heading: 'State', value: ({ state }) => state, cell: (link) => <LinkStatus link={link} /> },
  { heading: 'Since', value: ({ since }) => since, cell: ({ since }) => moment(since) },
  { heading: 'Protocol', value: ({ protocol }) => protocol },
  { heading: 'Address', value: ({ endpoint }) => endpoint },
  { heading: 'Points', decimals: 0, value: ({ points }) => points },
  {
    heading: 'Remark',
    value: ({ reason, silentDevices }) =>
      reason ?? (silentDevices.length > 0 ? `Silent: ${silentDevices.join(', ')}` : ''),
  },
];

function Points() {
  const [quality, setQuality] = useState<string>('not-good');
  const [search, setSearch] = useState('');
  const query = useQuery<List<PointValue> & { total: number }>(
    withQuery('points', { quality, search, limit: MOST_POINTS }),
    { everyS: 2, keepsLast: true },
  );
  const columns: Column<PointValue>[] = [
    { heading: 'Point', value: ({ id }) => id },
    { heading: 'Of', cell: ({ element }) => <ElementLink id={element} /> },
    { heading: 'Value', decimals: 0, cell: (point) => pointText(point, point.value) },
    { heading: 'Quality', value: (point) => point.quality, cell: (point) => <QualityMark quality={point.quality} /> },
    { heading: 'Source', value: ({ link, address }) => `${link} ${address}` },
    { heading: 'Remark', value: remarkOn },
    { heading: '', cell: (point) => <Override point={point} onChange={query.reload} />, fit: 'tight' },
  ];
  const tools = (
    <div className="row">
      <Choice label="Quality" options={QUALITIES} value={quality} onChange={setQuality} />
      <input
        type="search"
        placeholder="Part of a point's id"
        aria-label="Part of a point's id"
        value={search}
        onChange={({ target }) => setSearch(target.value)}
      />
    </div>
  );
  return (
    <Panel title="Points" tools={tools}>
      <Loaded query={query} what="the points">
        {({ items, total }) => (
          <>
            {total > items.length && (
              <p className="muted">
                The first {items.length} of {counted(total, 'point')}. Search to narrow them.
              </p>
            )}
            <Table
              rows={items}
              columns={columns}
              keyOf={({ id }) => id}
              pageSize={MOST_POINTS}
              empty={quality === 'not-good' && !search ? 'Every point is good.' : 'There are no such points.'}
            />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

export function Links() {
  const { endpoints, controlEnabled } = useSeat().system;
  return (
    <>
      <Panel title="Links to the field">
        <Table
          rows={useLive('links')}
          columns={LINK_COLUMNS}
          keyOf={({ id }) => id}
          empty="The settings name no links."
        />
      </Panel>
      <Panel title="Outputs">
        <Facts
          facts={[
            ['OPC UA', endpoints.opcua ?? 'off'],
            ['MQTT', endpoints.mqtt ?? 'off'],
            ['Modbus', endpoints.modbus ?? 'off'],
            ['HTTP', <a href="/api/docs">The API's description</a>],
            ['Set points to the field', controlEnabled ? 'allowed' : 'not allowed'],
          ]}
        />
      </Panel>
      <Points />
    </>
  );
}
