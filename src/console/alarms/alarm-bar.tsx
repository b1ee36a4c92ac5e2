// The alarms as every page shows them.
import { counted, moment } from '../parts/format';
import { PRIORITIES, PriorityMark } from '../parts/marks';
import { prefer } from '../shell/preferences';
import { Link } from '../shell/router';
import { Acknowledge, AlarmMark, AlarmMessage } from './alarm-digest';
import { silence, useHorn } from './horn';
import { awaitsAcknowledgement, inSight, useAlarms } from './order';

export function AlarmCounts() {
  const alarms = useAlarms().filter((alarm) => alarm.active && inSight(alarm));
  return (
    <Link to="/alarms" className="alarm-counts" title="Active alarms, by priority">
      {PRIORITIES.map((priority) => {
        const count = alarms.filter((alarm) => alarm.priority === priority).length;
        return (
          <span key={priority} className={count === 0 ? 'none' : undefined}>
            <PriorityMark priority={priority} isQuiet={count === 0} />
            {count}
          </span>
        );
      })}
    </Link>
  );
}

function Horn() {
  const state = useHorn();
  if (state === 'sounding') return <button onClick={silence}>Silence</button>;
  if (state === 'quiet') return <span className="muted">Sound is on</span>;
  return <button onClick={() => prefer({ sound: 'on' })}>Turn sound on</button>;
}

/** The most urgent alarm that nobody has acknowledged. */
export function AlarmBar() {
  const waiting = useAlarms().filter(awaitsAcknowledgement);
  const first = waiting.at(0);
  return (
    <footer className="alarm-bar" aria-label="Unacknowledged alarms">
      {first && <AlarmMark alarm={first} />}
      {first && <time>{moment(first.raisedAt)}</time>}
      <span className="alarm-bar-text" aria-live="polite">
        {first ? <AlarmMessage alarm={first} /> : <span className="muted">No alarm awaits acknowledgement.</span>}
      </span>
      {waiting.length > 1 && <Link to="/alarms?show=new">{counted(waiting.length - 1, 'more', 'more')}</Link>}
      {first && <Acknowledge key={first.id} alarm={first} />}
      <Horn />
    </footer>
  );
}
