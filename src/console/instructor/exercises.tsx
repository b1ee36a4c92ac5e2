import type { ReactNode } from 'react';

import type { InstructorController } from '../../training/instructor/instructor.controller';
import { type List, path, send } from '../api/client';
import { useQuery } from '../api/use-query';
import { Field } from '../parts/choice';
import { DialogButton, type Entries, jsonIn } from '../parts/dialog';
import { duration, moment } from '../parts/format';
import { Loaded } from '../parts/notice';
import { Panel } from '../parts/panel';
import { Table } from '../parts/table';
import { useParameter } from '../shell/router';

type ListedExercise = ReturnType<InstructorController['exercises']>['items'][number];
type Save = Awaited<ReturnType<InstructorController['listSaves']>>['items'][number];

interface StartProps {
  label: string;
  title: string;
  exercise?: string;
  onStart: () => void;
  children?: ReactNode;
}

function StartButton({ exercise, onStart, children, ...names }: StartProps) {
  const past = useParameter('snapshot');
  const start = async (entries: Entries) => {
    const from = entries.text('from');
    await send('POST', 'simulator/start', {
      exercise: exercise ?? (await jsonIn(entries.file('file'))),
      snapshot: from === 'live' ? from : entries.number('from'),
      seed: entries.number('seed'),
      frequencyControl: entries.text('control'),
      paused: entries.text('paused') !== undefined,
    });
    onStart();
  };
  return (
    <DialogButton {...names} submit="Start" onSubmit={start}>
      {children}
      <Field label="Start from">
        <select name="from" defaultValue={past}>
          <option value="">the stored model</option>
          <option value="live">the grid as it is now</option>
          {past !== undefined && <option value={past}>the moment chosen in the replay</option>}
        </select>
      </Field>
      <Field label="Frequency control">
        <select name="control" defaultValue={exercise === undefined ? '' : 'economic'}>
          <option value="">as it is</option>
          <option value="economic">economic</option>
          <option value="regulate">regulate</option>
          <option value="off">off</option>
        </select>
      </Field>
      <Field label="Seed">
        <input name="seed" type="number" placeholder="the exercise's own" />
      </Field>
      <label>
        <input name="paused" type="checkbox" /> Start paused
      </label>
      <p className="muted">The present run ends, for everyone who is connected.</p>
    </DialogButton>
  );
}

export function Exercises({ onStart }: { onStart: () => void }) {
  const query = useQuery<List<ListedExercise>>('simulator/exercises');
  const ownRun = (
    <StartButton label="Free run or file…" title="Start a run" onStart={onStart}>
      <Field label="An exercise file, or none for a free run">
        <input name="file" type="file" accept=".json" />
      </Field>
    </StartButton>
  );
  const start = ({ name, title, briefing }: ListedExercise) => (
    <StartButton label="Start…" title={title} exercise={name} onStart={onStart}>
      <p>{briefing}</p>
    </StartButton>
  );
  return (
    <Panel title="Exercises" tools={ownRun}>
      <Loaded query={query} what="the exercises">
        {({ items }) => (
          <Table
            rows={items}
            keyOf={({ name }) => name}
            empty="No exercise is installed."
            columns={[
              { heading: 'Exercise', cell: ({ title }) => title },
              { heading: 'Lasts', cell: ({ durationS }) => duration(durationS), fit: 'tight' },
              { heading: '', cell: start, fit: 'tight' },
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

export function SavedRuns({ onRestore }: { onRestore: () => void }) {
  const query = useQuery<List<Save>>('simulator/saves');
  const save = (entries: Entries) =>
    send('PUT', path`simulator/saves/${entries.text('name') ?? ''}`).then(query.reload);
  const saving = (
    <DialogButton label="Save this run…" title="Save the run as it stands" submit="Save" onSubmit={save}>
      <Field label="Name">
        <input name="name" required />
      </Field>
    </DialogButton>
  );
  const buttons = ({ name }: Save) => (
    <div className="row actions">
      <DialogButton
        label="Restore…"
        title={`Go back to “${name}”, paused?`}
        submit="Restore"
        onSubmit={() => send('POST', path`simulator/saves/${name}/restore`).then(onRestore)}
      />
      <DialogButton
        label="Remove…"
        title={`Remove “${name}”?`}
        submit="Remove"
        onSubmit={() => send('DELETE', path`simulator/saves/${name}`).then(query.reload)}
      />
    </div>
  );
  return (
    <Panel title="Saved runs" tools={saving}>
      <Loaded query={query} what="the saved runs">
        {({ items }) => (
          <Table
            rows={items}
            keyOf={({ name }) => name}
            empty="No run has been saved."
            columns={[
              { heading: 'Name', value: ({ name }) => name },
              { heading: 'Saved', value: ({ savedAt }) => savedAt, cell: ({ savedAt }) => moment(savedAt) },
              { heading: '', cell: buttons, fit: 'tight' },
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}
