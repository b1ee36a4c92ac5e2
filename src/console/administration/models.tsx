import { useState } from 'react';

import type { ModelCheck, ModelVersion, Upload } from '../../server/api-types';
import { ask, type List, path, send } from '../api/client';
import { useQuery } from '../api/use-query';
import { Field } from '../parts/choice';
import { DialogButton, type Entries } from '../parts/dialog';
import { dateAndTime, figure } from '../parts/format';
import { Loaded } from '../parts/notice';
import { Facts, Panel } from '../parts/panel';
import { type Column, Table } from '../parts/table';
import { useMay } from '../shell/session';

type Stored = ModelCheck & { version: number };

/** As bytes, so that the server can tell the encoding. */
function uploadOf(file: File | undefined): Promise<Upload['model']> {
  if (!file) return Promise.resolve(undefined);
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, base64: (reader.result as string).replace(/^.*?(,|$)/, '') });
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  });
}

function UploadButton({ onStored }: { onStored: (stored: Stored) => void }) {
  const store = async (entries: Entries) => {
    const [model, points] = await Promise.all(['model', 'points'].map((name) => uploadOf(entries.file(name))));
    if (!model && !points) throw new Error('choose a model, a point list, or both.');
    onStored(await ask<Stored>('POST', 'models', { model, points, note: entries.text('note') }));
  };
  return (
    <DialogButton label="New version…" title="Store a new version" submit="Check and store" onSubmit={store}>
      <p>What you leave out is taken from the active version. The new one is not used until it is activated.</p>
      <Field label="Model">
        <input name="model" type="file" />
      </Field>
      <Field label="Point list">
        <input name="points" type="file" />
      </Field>
      <Field label="Note">
        <input name="note" maxLength={2000} />
      </Field>
    </DialogButton>
  );
}

function Differences({ stored: { version, elements, points, notes } }: { stored: Stored }) {
  const inWords = ({ added, removed, changed }: Stored['points']) =>
    `${figure(added)} added, ${figure(removed)} removed, ${figure(changed)} changed`;
  return (
    <Panel title={`Version ${version} is stored. Against the active one:`}>
      <Facts
        facts={[
          ['Elements', inWords(elements)],
          ['Points', inWords(points)],
          ...notes.map((note): [string, string] => ['Not modelled', note]),
        ]}
      />
    </Panel>
  );
}

export function Models() {
  const query = useQuery<List<ModelVersion>>('models');
  const mayChange = useMay('engineer');
  const [stored, setStored] = useState<Stored>();
  const activation = ({ active, version, name }: ModelVersion) => {
    if (active) return <strong>Active</strong>;
    return (
      mayChange && (
        <DialogButton
          label="Activate…"
          title={`Activate version ${version}?`}
          submit="Activate"
          onSubmit={() => send('POST', path`models/${version}/activate`)}
        >
          <p>
            Every study and every console will change to {name} at once. To go back, activate the present version again.
          </p>
        </DialogButton>
      )
    );
  };
  const columns: Column<ModelVersion>[] = [
    { heading: 'Version', value: ({ version }) => version },
    { heading: 'Name', value: ({ name }) => name },
    { heading: 'Note', value: ({ note }) => note },
    { heading: 'Stored', value: ({ createdAt }) => createdAt, cell: ({ createdAt }) => dateAndTime(createdAt) },
    { heading: 'By', value: ({ createdBy }) => createdBy ?? 'the settings' },
    { heading: 'Buses', decimals: 0, value: ({ busCount }) => busCount },
    { heading: 'Points', decimals: 0, value: ({ pointCount }) => pointCount },
    { heading: '', cell: activation, fit: 'tight' },
  ];
  const onStored = (result: Stored) => {
    setStored(result);
    query.reload();
  };
  return (
    <>
      <Panel title="Versions of the model and its point list" tools={mayChange && <UploadButton onStored={onStored} />}>
        <Loaded query={query} what="the versions">
          {({ items }) => (
            <Table rows={items} columns={columns} keyOf={({ version }) => version} empty="No version is stored." />
          )}
        </Loaded>
      </Panel>
      {stored && <Differences stored={stored} />}
    </>
  );
}
