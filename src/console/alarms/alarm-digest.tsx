import type { Alarm } from '../../server/api-types';
import { path, send, withQuery } from '../api/client';
import type { Equipment } from '../grid/equipment';
import { useEquipment } from '../grid/picture';
import { Command } from '../parts/command';
import { placeOf } from '../parts/element-link';
import { moment } from '../parts/format';
import { PriorityMark } from '../parts/marks';
import { Link } from '../shell/router';
import { useMay } from '../shell/session';
import { STUDY_VIEWS } from '../studies/catalogue';
import { partsOf } from './message';
import { awaitsAcknowledgement } from './order';

const LINK_KINDS = ['lost-link', 'silent-device', 'bad-points'];

/** The page that shows what an alarm is about. */
function addressOf({ id, kind, element, source }: Alarm, equipment: Equipment): string {
  if (LINK_KINDS.includes(kind)) return '/administration';
  if (equipment.elements.has(element)) return withQuery('/network', placeOf(equipment, element));
  const view = STUDY_VIEWS.find(({ study }) => study === element || study === source);
  return view ? `/studies/${view.study}` : withQuery('/journal', { alarm: id });
}

export function AlarmMessage({ alarm }: { alarm: Alarm }) {
  const equipment = useEquipment();
  const { headline, advice } = partsOf(alarm.message);
  return (
    <span className={awaitsAcknowledgement(alarm) ? 'alarm-message new' : 'alarm-message'} title={alarm.message}>
      {!alarm.active && <span className="tag">Cleared</span>}
      {alarm.stale && <span className="tag">May be out of date</span>}
      {alarm.chattering && <span className="tag">Chattering</span>}
      <Link to={addressOf(alarm, equipment)}>{headline}</Link> <small>{advice}</small>
    </span>
  );
}

export function AlarmMark({ alarm }: { alarm: Alarm }) {
  return (
    <span className={alarm.state === 'unacknowledged' ? 'flashing' : undefined}>
      <PriorityMark priority={alarm.priority} isQuiet={!alarm.active} />
    </span>
  );
}

export function Acknowledge({ alarm }: { alarm: Alarm }) {
  if (!useMay('operate') || !awaitsAcknowledgement(alarm)) return null;
  return <Command run={() => send('POST', path`alarms/${alarm.id}/acknowledge`, {})}>Acknowledge</Command>;
}

/** A few alarms, in little room. */
export function AlarmDigest({ alarms }: { alarms: Alarm[] }) {
  return (
    <ul className="digest">
      {alarms.map((alarm) => (
        <li key={alarm.id}>
          <AlarmMark alarm={alarm} />
          <AlarmMessage alarm={alarm} />
          <time className="muted">{moment(alarm.raisedAt)}</time>
        </li>
      ))}
    </ul>
  );
}
