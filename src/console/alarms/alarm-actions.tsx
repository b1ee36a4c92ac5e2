import type { Alarm } from '../../server/api-types';
import { path, send, withQuery } from '../api/client';
import { Field } from '../parts/choice';
import { Command } from '../parts/command';
import { DialogButton, type Entries } from '../parts/dialog';
import { duration } from '../parts/format';
import { Link } from '../shell/router';
import { useMay, useSeat } from '../shell/session';
import { Acknowledge } from './alarm-digest';

const SHELF_TIMES_S = [900, 3600, 4 * 3600, 8 * 3600, 24 * 3600];
const OUT_OF_SERVICE = 'out-of-service';

const act = ({ id }: Alarm, action: string, body = {}) => send('POST', path`alarms/${id}/${action}`, body);

function Remark({ isRequired = false }: { isRequired?: boolean }) {
  return (
    <Field label="Comment">
      <textarea name="comment" rows={3} maxLength={2000} required={isRequired} />
    </Field>
  );
}

function Shelve({ alarm }: { alarm: Alarm }) {
  const { longestShelveS } = useSeat().system;
  const mayRetire = useMay('engineer');
  const times = [...SHELF_TIMES_S.filter((seconds) => seconds < longestShelveS), longestShelveS];
  const shelve = (entries: Entries) => {
    const comment = entries.text('comment');
    if (entries.text('for') === OUT_OF_SERVICE) return act(alarm, OUT_OF_SERVICE, { comment });
    return act(alarm, 'shelve', { forS: entries.number('for'), comment });
  };
  if (alarm.state === 'shelved') return <Command run={() => act(alarm, 'unshelve')}>Unshelve</Command>;
  if (alarm.outOfService)
    return mayRetire && <Command run={() => act(alarm, 'return-to-service')}>Return to service</Command>;
  return (
    <DialogButton label="Shelve…" title="Put this alarm aside" submit="Shelve" onSubmit={shelve}>
      <p>{alarm.message}</p>
      <Field label="For">
        <select name="for">
          {times.map((seconds) => (
            <option key={seconds} value={seconds}>
              {duration(seconds)}
            </option>
          ))}
          {mayRetire && <option value={OUT_OF_SERVICE}>no set time: out of service</option>}
        </select>
      </Field>
      <Remark />
    </DialogButton>
  );
}

export function AlarmActions({ alarm }: { alarm: Alarm }) {
  const mayOperate = useMay('operate');
  const comment = (entries: Entries) => act(alarm, 'comment', { comment: entries.text('comment') });
  return (
    <div className="row actions">
      <Acknowledge alarm={alarm} />
      {mayOperate && <Shelve alarm={alarm} />}
      {mayOperate && (
        <DialogButton label="Comment…" title="Comment on this alarm" submit="Save" onSubmit={comment}>
          <p>{alarm.message}</p>
          <Remark isRequired />
        </DialogButton>
      )}
      <Link className="button" to={withQuery('/journal', { alarm: alarm.id })}>
        History
      </Link>
    </div>
  );
}
