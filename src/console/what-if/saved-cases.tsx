import { useState } from 'react';

import type { StudyCase } from '../../server/api-types';
import { type List, path, send } from '../api/client';
import { useQuery } from '../api/use-query';
import { Field } from '../parts/choice';
import { announce } from '../parts/command';
import { Dialog, DialogButton, type Entries } from '../parts/dialog';
import { counted, moment } from '../parts/format';
import { Loaded } from '../parts/notice';
import { type Column, Table } from '../parts/table';
import { navigate } from '../shell/router';
import { useMay, useSeat } from '../shell/session';
import { type Question, whatIfAddress } from './question';

function CaseList({ onClose }: { onClose: () => void }) {
  const query = useQuery<List<StudyCase>>('study-cases');
  const { session } = useSeat();
  const mayRemoveAny = useMay('engineer');
  const open = ({ study, actions, options }: StudyCase, snapshot?: number) => {
    navigate(whatIfAddress({ study, actions, options, snapshot }));
    onClose();
  };
  const buttons = (saved: StudyCase) => (
    <div className="row actions">
      <button onClick={() => open(saved, saved.snapshot.id)}>Open</button>
      <button onClick={() => open(saved)}>On today's grid</button>
      {(mayRemoveAny || saved.createdBy === session.name) && (
        <DialogButton
          label="Remove…"
          title={`Remove “${saved.name}”?`}
          submit="Remove"
          onSubmit={() => send('DELETE', path`study-cases/${saved.id}`).then(query.reload)}
        />
      )}
    </div>
  );
  const columns: Column<StudyCase>[] = [
    { heading: 'Name', value: ({ name }) => name },
    { heading: 'Note', value: ({ note, actions }) => note || counted(actions.length, 'change') },
    {
      heading: 'Saved',
      value: ({ createdAt }) => createdAt,
      cell: ({ createdAt, createdBy }) => `${moment(createdAt)}, ${createdBy}`,
    },
    { heading: '', cell: buttons, fit: 'tight' },
  ];
  return (
    <Dialog title="Saved cases" onClose={onClose}>
      <Loaded query={query} what="the saved cases">
        {({ items }) => (
          <Table rows={items} columns={columns} keyOf={({ id }) => id} empty="Nobody has saved a case yet." />
        )}
      </Loaded>
      <footer>
        <button onClick={onClose}>Close</button>
      </footer>
    </Dialog>
  );
}

export function SavedCases() {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button onClick={() => setOpen(true)}>Saved cases…</button>
      {isOpen && <CaseList onClose={() => setOpen(false)} />}
    </>
  );
}

export function SaveButton({ question }: { question: Question }) {
  const save = async (entries: Entries) => {
    await send('POST', 'study-cases', { ...question, name: entries.text('name'), note: entries.text('note') });
    announce('The case is saved, with the grid that it stands on.');
  };
  return (
    <DialogButton label="Save…" title="Save this case" submit="Save" onSubmit={save}>
      <Field label="Name">
        <input name="name" maxLength={200} required />
      </Field>
      <Field label="Note">
        <textarea name="note" rows={3} maxLength={2000} />
      </Field>
    </DialogButton>
  );
}

export function ShareButton({ question }: { question: Question }) {
  const link = location.origin + whatIfAddress(question);
  const copy = async () => {
    if (!isSecureContext)
      throw new Error('the browser allows no copying over plain HTTP. Select the link, and copy it.');
    await navigator.clipboard.writeText(link);
    announce('The link is copied.');
  };
  return (
    <DialogButton label="Share…" title="Share this case" submit="Copy the link" onSubmit={copy}>
      <p>
        A colleague who is signed in will see the same changes on the same grid. Old snapshots are thinned out: save the
        case to make the link last.
      </p>
      <input readOnly aria-label="Link" value={link} onFocus={({ target }) => target.select()} />
    </DialogButton>
  );
}
