import type { NewToken } from '../../server/api-types';
import { ask, send } from '../api/client';
import { forgetToken, keepToken } from '../api/token';
import { useStore } from '../live/store';
import { Choice, Field } from '../parts/choice';
import { announce, attempt } from '../parts/command';
import { Dialog, type Entries, Form } from '../parts/dialog';
import { capitalised } from '../parts/format';
import { Facts } from '../parts/panel';
import { prefer, preferences } from './preferences';
import { useSeat } from './session';

const OPTIONS = { theme: ['light', 'dark'], display: ['desk', 'wall'], sound: ['on', 'off'] } as const;

function Preference({ name }: { name: keyof typeof OPTIONS }) {
  const value = useStore(preferences)[name];
  const options = OPTIONS[name].map((option) => [option, capitalised(option)] as const);
  return <Choice label={name} options={options} value={value} onChange={(chosen) => prefer({ [name]: chosen })} />;
}

async function changePassword(entries: Entries): Promise<void> {
  const given = { current: entries.text('current'), password: entries.text('password') };
  keepToken((await ask<NewToken>('PUT', 'session/password', given)).token);
  announce('Your password has been changed.');
}

/** The browser forgets the token even if the server cannot be told. */
async function signOut(): Promise<void> {
  await attempt(() => send('DELETE', 'session'));
  forgetToken();
}

export function AccountDialog({ onClose }: { onClose: () => void }) {
  const { session, system } = useSeat();
  return (
    <Dialog title={`${session.name}, ${session.role}`} onClose={onClose}>
      <Facts
        facts={[
          ['Theme', <Preference name="theme" />],
          ['Display', <Preference name="display" />],
          ['Alarm sound', <Preference name="sound" />],
          ['Keyboard', 'Press ? on any page'],
          ['Version', system.version],
        ]}
      />
      <details>
        <summary>Change your password</summary>
        <Form submit="Change password" onSubmit={changePassword}>
          <Field label="Current password">
            <input name="current" type="password" autoComplete="current-password" required />
          </Field>
          <Field label="New password">
            <input name="password" type="password" autoComplete="new-password" required />
          </Field>
        </Form>
      </details>
      <footer>
        <button onClick={() => void signOut()}>Sign out</button>
        <button className="primary" onClick={onClose}>
          Close
        </button>
      </footer>
    </Dialog>
  );
}
