import { useState } from 'react';

import type { NewToken, Role, TokenInfo, User } from '../../server/api-types';
import { ask, type List, path, send } from '../api/client';
import { useQuery } from '../api/use-query';
import { Field } from '../parts/choice';
import { Dialog, DialogButton, type Entries } from '../parts/dialog';
import { dateAndTime } from '../parts/format';
import { Loaded } from '../parts/notice';
import { Panel } from '../parts/panel';
import { type Column, Table } from '../parts/table';

const ROLES: Record<Role, string> = {
  viewer: 'viewer: sees everything',
  operator: 'operator: also alarms, overrides, set points and what-if',
  engineer: 'engineer: also models',
  admin: 'admin: also users',
};

function AccessFields({ user }: { user?: User }) {
  return (
    <>
      <Field label="Role">
        <select name="role" defaultValue={user?.role}>
          {Object.entries(ROLES).map(([role, meaning]) => (
            <option key={role} value={role}>
              {meaning}
            </option>
          ))}
        </select>
      </Field>
      <Field label={user ? 'New password' : 'Password'}>
        <input
          name="password"
          type="password"
          autoComplete="new-password"
          placeholder={user ? 'unchanged' : 'none: tokens only'}
        />
      </Field>
    </>
  );
}

const accessIn = (entries: Entries) => ({ role: entries.text('role'), password: entries.text('password') });

function ChangeButton({ user, onChange }: { user: User; onChange: () => void }) {
  const change = (entries: Entries) =>
    send('PATCH', path`users/${user.name}`, {
      ...accessIn(entries),
      disabled: entries.text('disabled') !== undefined,
    }).then(onChange);
  return (
    <DialogButton label="Change…" title={`Change ${user.name}`} submit="Save" onSubmit={change}>
      <AccessFields user={user} />
      <label>
        <input name="disabled" type="checkbox" defaultChecked={user.disabled} /> Disabled
      </label>
    </DialogButton>
  );
}

function IssueButton({ user, onIssued }: { user: string; onIssued: () => void }) {
  const [issued, setIssued] = useState<NewToken>();
  const issue = async (entries: Entries) => {
    setIssued(
      await ask<NewToken>('POST', 'tokens', { user, label: entries.text('label'), hours: entries.number('hours') }),
    );
    onIssued();
  };
  return (
    <>
      <DialogButton label="Issue a token…" title={`Issue a token to ${user}`} submit="Issue" onSubmit={issue}>
        <Field label="What it is for">
          <input name="label" maxLength={200} required />
        </Field>
        <Field label="Hours that it lasts">
          <input name="hours" type="number" min={0} step="any" placeholder="until it is revoked" />
        </Field>
      </DialogButton>
      {issued && (
        <Dialog title="Copy it now: it is shown only once" onClose={() => setIssued(undefined)}>
          <Field label="Token">
            <input readOnly value={issued.token} onFocus={({ target }) => target.select()} />
          </Field>
          <Field label="A link that signs in with it">
            <input
              readOnly
              value={`${location.origin}/#token=${issued.token}`}
              onFocus={({ target }) => target.select()}
            />
          </Field>
          <footer>
            <button onClick={() => setIssued(undefined)}>Close</button>
          </footer>
        </Dialog>
      )}
    </>
  );
}

function tokenColumns(onRevoked: () => void): Column<TokenInfo>[] {
  const revocation = ({ id, user, label }: TokenInfo) => (
    <DialogButton
      label="Revoke…"
      title={`Revoke “${label}” of ${user}?`}
      submit="Revoke"
      onSubmit={() => send('DELETE', path`tokens/${id}`).then(onRevoked)}
    />
  );
  return [
    { heading: 'User', value: ({ user }) => user },
    { heading: 'For', value: ({ label }) => label },
    { heading: 'Issued', value: ({ createdAt }) => createdAt, cell: ({ createdAt }) => dateAndTime(createdAt) },
    {
      heading: 'Ends',
      value: ({ expiresAt }) => expiresAt,
      cell: ({ expiresAt }) => (expiresAt ? dateAndTime(expiresAt) : 'never'),
    },
    { heading: '', cell: revocation, fit: 'tight' },
  ];
}

export function Users() {
  const users = useQuery<List<User>>('users');
  const tokens = useQuery<List<TokenInfo>>('tokens', { everyS: 10 });
  const create = (entries: Entries) =>
    send('POST', 'users', { name: entries.text('name'), ...accessIn(entries) }).then(users.reload);
  const buttons = (user: User) => (
    <div className="row actions">
      <ChangeButton user={user} onChange={users.reload} />
      <IssueButton user={user.name} onIssued={tokens.reload} />
    </div>
  );
  const columns: Column<User>[] = [
    { heading: 'Name', value: ({ name }) => name },
    { heading: 'Role', value: ({ role }) => role },
    {
      heading: 'Signs in',
      value: ({ disabled, hasPassword }) =>
        disabled ? 'disabled' : hasPassword ? 'by password or token' : 'by token only',
    },
    { heading: '', cell: buttons, fit: 'tight' },
  ];
  const creation = (
    <DialogButton label="New user…" title="Create a user" submit="Create" onSubmit={create}>
      <Field label="Name">
        <input name="name" autoComplete="off" required />
      </Field>
      <AccessFields />
    </DialogButton>
  );
  return (
    <>
      <Panel title="Users" tools={creation}>
        <Loaded query={users} what="the users">
          {({ items }) => (
            <Table rows={items} columns={columns} keyOf={({ name }) => name} empty="There are no users." />
          )}
        </Loaded>
      </Panel>
      <Panel title="Tokens and sessions">
        <Loaded query={tokens} what="the tokens">
          {({ items }) => (
            <Table
              rows={items}
              columns={tokenColumns(tokens.reload)}
              keyOf={({ id }) => id}
              empty="There are no tokens."
            />
          )}
        </Loaded>
      </Panel>
    </>
  );
}
