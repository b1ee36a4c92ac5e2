import type { JournalEntry } from '../../server/api-types';
import { type List, withQuery } from '../api/client';
import { useQuery } from '../api/use-query';
import { useEquipment } from '../grid/picture';
import { Select } from '../parts/choice';
import { ElementLink } from '../parts/element-link';
import { Finder } from '../parts/finder';
import { dateAndTime, inWords } from '../parts/format';
import { PRIORITIES, PriorityMark } from '../parts/marks';
import { Loaded } from '../parts/notice';
import { PageHeading } from '../parts/panel';
import { type Column, Table } from '../parts/table';
import { Link, navigate, setParameters, useParameter } from '../shell/router';

const PAGE_SIZE = 200;

export function EntryMark({ entry }: { entry: JournalEntry }) {
  const priority = PRIORITIES.find((each) => each === entry.priority);
  return priority && <PriorityMark priority={priority} isQuiet={entry.type !== 'alarm-raised'} />;
}

const COLUMNS: Column<JournalEntry>[] = [
  {
    heading: 'Time',
    value: ({ at }) => at,
    cell: ({ at }) => (
      <Link to={withQuery('/replay', { at })} title="Replay this moment">
        {dateAndTime(at)}
      </Link>
    ),
    fit: 'tight',
  },
  { heading: '', cell: (entry) => <EntryMark entry={entry} /> },
  { heading: 'Event', value: ({ type }) => inWords(type), fit: 'tight' },
  {
    heading: 'Element',
    value: ({ element }) => element,
    cell: ({ element }) => element && <ElementLink id={element} />,
    fit: 'tight',
  },
  { heading: 'What happened', value: ({ message }) => message, fit: 'wide' },
  { heading: 'User', value: ({ user }) => user, fit: 'tight' },
];

export function JournalPage() {
  const equipment = useEquipment();
  const [element, alarm, before] = [useParameter('element'), useParameter('alarm'), useParameter('before')];
  const [type = '', user = ''] = [useParameter('type'), useParameter('user')];
  const route = withQuery('journal', { element, alarm, type, user, before, limit: PAGE_SIZE });
  const query = useQuery<List<JournalEntry>>(route, { everyS: 3 });
  const entries = query.data?.items ?? [];
  const subject = alarm ?? (element && equipment.nameOf(element));
  const among = (values: (string | null)[]) => [...new Set(values.flatMap((value) => value || []))].sort();
  const narrow = (filter: Record<string, string>) => setParameters({ ...filter, before: undefined });
  return (
    <div className="page">
      <PageHeading title={subject ? `Journal of ${subject}` : 'Journal'}>
        <Select
          label="Event"
          options={[
            ['', 'Any event'],
            ...among([type, ...entries.map((entry) => entry.type)]).map((each) => [each, inWords(each)] as const),
          ]}
          value={type}
          onChange={(chosen) => narrow({ type: chosen })}
        />
        <Select
          label="User"
          options={[
            ['', 'Anyone'],
            ...among([user, ...entries.map((entry) => entry.user)]).map((each) => [each, each] as const),
          ]}
          value={user}
          onChange={(chosen) => narrow({ user: chosen })}
        />
        <Finder label="Of one element" onFind={({ id }) => narrow({ element: id, alarm: '' })} />
        {(subject || type || user) && <button onClick={() => navigate('/journal')}>Show all</button>}
        <span className="spacer" />
        <button disabled={before === undefined} onClick={() => setParameters({ before: undefined })}>
          Newest
        </button>
        <button
          disabled={entries.length < PAGE_SIZE}
          onClick={() => setParameters({ before: entries.at(-1)?.id }, 'pushState')}
        >
          Older
        </button>
      </PageHeading>
      <div className="panel">
        <Loaded query={query} what="the journal">
          {({ items }) => (
            <Table
              rows={items}
              columns={COLUMNS}
              keyOf={({ id }) => id}
              pageSize={PAGE_SIZE}
              empty="The journal has no such entries."
            />
          )}
        </Loaded>
      </div>
    </div>
  );
}
