import type { Alarm, AlarmReport } from '../../server/api-types';
import { send } from '../api/client';
import { useQuery } from '../api/use-query';
import { Choice, Select } from '../parts/choice';
import { Command } from '../parts/command';
import { capitalised, figure, inWords, moment } from '../parts/format';
import { PRIORITIES } from '../parts/marks';
import { Loaded } from '../parts/notice';
import { Headlines, PageHeading } from '../parts/panel';
import { type Column, Table } from '../parts/table';
import { setParameters, useParameter } from '../shell/router';
import { useMay } from '../shell/session';
import { AlarmActions } from './alarm-actions';
import { AlarmMark, AlarmMessage } from './alarm-digest';
import { awaitsAcknowledgement, inSight, useAlarms } from './order';

const PAGE_SIZE = 100;

const SELECTIONS: { name: string; title: string; test: (alarm: Alarm) => boolean }[] = [
  { name: '', title: 'Current', test: inSight },
  { name: 'new', title: 'Unacknowledged', test: awaitsAcknowledgement },
  { name: 'shelved', title: 'Shelved', test: ({ state }) => state === 'shelved' || state === 'out-of-service' },
  { name: 'suppressed', title: 'Suppressed', test: ({ state }) => state === 'suppressed' },
];

function stateOf({ state, acknowledgedBy, shelvedUntil, cause }: Alarm): string {
  if (shelvedUntil !== null) return `Shelved until ${moment(shelvedUntil)}`;
  if (state === 'acknowledged' && acknowledgedBy !== null) return `Acknowledged by ${acknowledgedBy}`;
  return state === 'suppressed' && cause !== null ? `Under ${cause}` : inWords(state);
}

function Description({ alarm }: { alarm: Alarm }) {
  const { comment } = alarm;
  return (
    <>
      <AlarmMessage alarm={alarm} />
      {comment && (
        <p className="comment">
          {comment.user}, {moment(comment.at)}: {comment.text}
        </p>
      )}
    </>
  );
}

const COLUMNS: Column<Alarm>[] = [
  {
    heading: 'Priority',
    value: ({ priority }) => PRIORITIES.indexOf(priority),
    cell: (alarm) => <AlarmMark alarm={alarm} />,
  },
  { heading: 'Raised', value: ({ raisedAt }) => raisedAt, cell: ({ raisedAt }) => moment(raisedAt), fit: 'tight' },
  { heading: 'Kind', value: ({ kind }) => inWords(kind), fit: 'tight' },
  { heading: 'Alarm', value: ({ message }) => message, cell: (alarm) => <Description alarm={alarm} />, fit: 'wide' },
  { heading: 'State', value: stateOf },
  { heading: '', cell: (alarm) => <AlarmActions alarm={alarm} />, fit: 'tight' },
];

function Rates() {
  return (
    <Loaded query={useQuery<AlarmReport>('alarms/report', { everyS: 30 })} what="the alarm rates">
      {({ announced, perHour, peakPer10Minutes, standing, worstOffenders }) => (
        <Headlines
          facts={[
            ['Announced in 24 hours', figure(announced)],
            ['Per hour', figure(perHour, 1)],
            ['Most in ten minutes', figure(peakPer10Minutes)],
            ['Standing over a day', figure(standing.length)],
            ['Most frequent', worstOffenders.at(0)?.element ?? 'none'],
          ]}
        />
      )}
    </Loaded>
  );
}

export function AlarmsPage() {
  const alarms = useAlarms();
  const mayOperate = useMay('operate');
  const [show, priority = '', kind = '', text = ''] = [
    useParameter('show'),
    useParameter('priority'),
    useParameter('kind'),
    useParameter('text'),
  ];
  const selection = SELECTIONS.find(({ name }) => name === show) ?? SELECTIONS[0];
  const matches = (alarm: Alarm) =>
    [alarm.priority, ''].includes(priority) &&
    [alarm.kind, ''].includes(kind) &&
    `${alarm.message} ${alarm.element}`.toLowerCase().includes(text.toLowerCase());
  const listed = alarms.filter(selection.test).filter(matches);
  const ids = listed
    .slice(0, PAGE_SIZE)
    .filter(awaitsAcknowledgement)
    .map(({ id }) => id);
  const kinds = [...new Set([...alarms.map((alarm) => alarm.kind), kind])].filter(Boolean).sort();
  return (
    <div className="page">
      <PageHeading title="Alarms">
        <Choice
          label="Which alarms"
          options={SELECTIONS.map(({ name, title, test }) => [name, `${title} ${alarms.filter(test).length}`] as const)}
          value={selection.name}
          onChange={(name) => setParameters({ show: name })}
        />
        <Select
          label="Priority"
          options={[['', 'Any priority'], ...PRIORITIES.map((each) => [each, capitalised(each)] as const)]}
          value={priority}
          onChange={(chosen) => setParameters({ priority: chosen })}
        />
        <Select
          label="Kind"
          options={[['', 'Any kind'], ...kinds.map((each) => [each, inWords(each)] as const)]}
          value={kind}
          onChange={(chosen) => setParameters({ kind: chosen })}
        />
        <input
          type="search"
          placeholder="Filter alarms"
          aria-label="Filter alarms"
          value={text}
          onChange={({ target }) => setParameters({ text: target.value })}
        />
        <span className="spacer" />
        {mayOperate && (
          <Command disabled={ids.length === 0} run={() => send('POST', 'alarms/acknowledge', { ids })}>
            Acknowledge these {ids.length > 0 && ids.length}
          </Command>
        )}
      </PageHeading>
      <div className="panel">
        <Table
          rows={listed}
          columns={COLUMNS}
          keyOf={({ id }) => id}
          pageSize={PAGE_SIZE}
          empty={
            alarms.some(selection.test)
              ? 'No alarm matches the filter.'
              : `There are no ${selection.title.toLowerCase()} alarms.`
          }
        />
      </div>
      <Rates />
    </div>
  );
}
