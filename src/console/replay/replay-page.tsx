import { useEffect, useEffectEvent, useState } from 'react';

import type { JournalEntry, SnapshotInfo } from '../../server/api-types';
import { EntryMark } from '../alarms/journal-page';
import { type List, withQuery } from '../api/client';
import { useQuery } from '../api/use-query';
import { useMoment } from '../grid/use-moment';
import { serverNow } from '../live/live';
import { Choice, Select } from '../parts/choice';
import { dateAndTime, duration, inWords, moment } from '../parts/format';
import { Blank, Loaded, Problem } from '../parts/notice';
import { Panel } from '../parts/panel';
import { Link, setParameters, useParameter } from '../shell/router';
import { useMay } from '../shell/session';
import { STUDY_VIEWS, viewOf } from '../studies/catalogue';
import { SPANS, useSpanS } from '../trends/trends-page';
import { whatIfAddress } from '../what-if/question';
import { PastView } from './past-view';
import { Timeline } from './timeline';

const SPEEDS = [0, 1, 10, 60].map((speed) => [speed, speed === 0 ? 'Pause' : `Play ×${speed}`] as const);
const PLAY_STEP_MS = 1000;
/** The slider may move without pause; the server is asked when it has rested this long. */
const SETTLE_MS = 120;
/** An event shows in the estimate this much later. */
const AFTER_EVENT_MS = 4000;
/** With a longer wait since the last snapshot, the record has a gap. */
const GAP_S = 300;

const iso = (ms: number) => new Date(ms).toISOString();

/** The time on the slider, and the time in the address, which follows it. */
function usePlayhead(openedMs: number) {
  const settledMs = Date.parse(useParameter('at') ?? '') || openedMs;
  const [movingMs, setMovingMs] = useState<number>();
  useEffect(() => {
    if (movingMs === undefined) return undefined;
    const timer = setTimeout(() => {
      setParameters({ at: iso(movingMs) });
      setMovingMs(undefined);
    }, SETTLE_MS);
    return () => clearTimeout(timer);
  }, [movingMs]);
  return { atMs: movingMs ?? settledMs, settledMs, move: (ms: number) => setMovingMs(Math.min(ms, serverNow())) };
}

function Player({ onAdvance }: { onAdvance: (ms: number) => void }) {
  const [speed, setSpeed] = useState(0);
  const advance = useEffectEvent(() => onAdvance(speed * PLAY_STEP_MS));
  useEffect(() => {
    if (speed === 0) return undefined;
    const timer = setInterval(() => advance(), PLAY_STEP_MS);
    return () => clearInterval(timer);
  }, [speed]);
  return <Choice label="Speed" options={SPEEDS} value={speed} onChange={setSpeed} />;
}

function Events({ entries, atMs, onMove }: { entries: JournalEntry[]; atMs: number; onMove: (ms: number) => void }) {
  if (entries.length === 0) return <Blank>The journal has nothing in this period.</Blank>;
  return (
    <ul className="events">
      {entries.map((entry) => (
        <li key={entry.id} className={Date.parse(entry.at) > atMs ? 'later' : undefined}>
          <button onClick={() => onMove(Date.parse(entry.at) + AFTER_EVENT_MS)}>
            <span className="muted">
              <EntryMark entry={entry} /> {moment(entry.at)} {inWords(entry.type)}
            </span>
            <span className="event-text">{entry.message}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}

export function ReplayPage() {
  const [openedMs] = useState(serverNow);
  const { atMs, settledMs, move } = usePlayhead(openedMs);
  const spanS = useSpanS();
  const view = viewOf(useParameter('study'));
  const [mayStudy, maySimulate] = [useMay('study'), useMay('simulate')];
  // The period ends when the page was opened, and moves by whole spans to hold the playhead.
  const toMs = openedMs - 1000 * spanS * Math.floor((openedMs - settledMs) / (1000 * spanS + 1000));
  const fromMs = toMs - 1000 * spanS;
  const journal = useQuery<List<JournalEntry>>(withQuery('journal', { from: iso(fromMs), to: iso(toMs), limit: 300 }), {
    everyS: 10,
  });
  const found = useQuery<List<SnapshotInfo>>(withQuery('snapshots', { to: iso(settledMs), limit: 1 }), {
    keepsLast: true,
  });
  const past = useMoment(found.data?.items.at(0)?.id);
  const snapshot = past.data?.snapshot;
  const gapS = (settledMs - Date.parse(found.data?.items.at(0)?.at ?? '')) / 1000;
  return (
    <div className="page filling framed past">
      <header className="frame-title">
        <h1>Replay</h1>
        <strong role="status">{snapshot ? `The grid as it was on ${dateAndTime(snapshot.at)}` : 'The past'}</strong>
        <span>Not live</span>
        <span className="spacer" />
        {snapshot && maySimulate && (
          <Link className="button" to={withQuery('/instructor', { snapshot: snapshot.id })}>
            Train from here
          </Link>
        )}
        {snapshot && mayStudy && (
          <Link className="button" to={whatIfAddress({ snapshot: snapshot.id })}>
            What-if from here
          </Link>
        )}
      </header>
      <div className="row">
        <Select
          label="Show"
          options={[['', 'The network'], ...STUDY_VIEWS.map(({ study, title }) => [study, title] as const)]}
          value={view?.study ?? ''}
          onChange={(study) => setParameters({ study })}
        />
        <Select label="Period" options={SPANS} value={spanS} onChange={(span) => setParameters({ span })} />
        <Player onAdvance={(ms) => move(atMs + ms)} />
        <Timeline
          {...{ fromMs, toMs, atMs }}
          events={journal.data?.items.filter(({ type }) => type === 'alarm-raised') ?? []}
          onMove={move}
        />
      </div>
      {gapS > GAP_S && (
        <Problem tone="warning">
          Nothing is stored for the {duration(gapS)} before {moment(settledMs)}.
        </Problem>
      )}
      <div className="beside">
        <div className="stage">
          {found.data?.items.length === 0 ? (
            <Blank>Nothing is stored from before {dateAndTime(settledMs)}. Slide to a later time.</Blank>
          ) : (
            <Loaded query={{ data: past.data, error: found.error ?? past.error }} what="the grid at that time">
              {(data) => <PastView past={data} view={view} />}
            </Loaded>
          )}
        </div>
        <Panel title="Events" className="side">
          <Loaded query={journal} what="the journal">
            {({ items }) => <Events entries={items} atMs={atMs} onMove={move} />}
          </Loaded>
        </Panel>
      </div>
    </div>
  );
}
