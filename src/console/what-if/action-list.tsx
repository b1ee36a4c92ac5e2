import { useState } from 'react';

import type { Action } from '../../engine/network/actions';
import { useEquipment } from '../grid/picture';
import { Field } from '../parts/choice';
import { DialogButton, type Entries } from '../parts/dialog';
import { Blank } from '../parts/notice';
import { Panel } from '../parts/panel';
import { useKeys } from '../shell/use-keys';
import { amend, describeAction } from './question';

export interface Editor {
  actions: Action[];
  change: (actions: Action[]) => void;
  undo?: () => void;
  redo?: () => void;
}

/** With no edit of its own to take back, as after opening a link, undo drops the last action. */
export function useEditor(actions: Action[]): Editor {
  const [{ earlier, later }, setHistory] = useState({ earlier: [] as Action[][], later: [] as Action[][] });
  const go = (to: Action[], history: { earlier: Action[][]; later: Action[][] }) => {
    setHistory(history);
    amend({ actions: to });
  };
  const undo = () =>
    go(earlier.at(-1) ?? actions.slice(0, -1), { earlier: earlier.slice(0, -1), later: [actions, ...later] });
  const redo = () => go(later[0], { earlier: [...earlier, actions], later: later.slice(1) });
  return {
    actions,
    change: (changed) => go(changed, { earlier: [...earlier, actions], later: [] }),
    undo: earlier.length + actions.length > 0 ? undo : undefined,
    redo: later.length > 0 ? redo : undefined,
  };
}

export function ScaleLoadButton({ act }: { act: (action: Action) => unknown }) {
  const { areas } = useEquipment().network;
  const scale = (entries: Entries) =>
    act({ type: 'scale-load', factor: Number(entries.number('pct')) / 100, area: entries.text('area') });
  return (
    <DialogButton label="Scale load…" title="Scale the load" submit="Apply" onSubmit={scale}>
      <Field label="To % of what it is">
        <input name="pct" type="number" min={0} step="any" defaultValue={110} required />
      </Field>
      <Field label="Where">
        <select name="area">
          <option value="">everywhere</option>
          {areas.map(({ id, name }) => (
            <option key={id} value={id}>
              {name ?? id}
            </option>
          ))}
        </select>
      </Field>
    </DialogButton>
  );
}

export function ActionList({ editor: { actions, change, undo, redo } }: { editor: Editor }) {
  const equipment = useEquipment();
  useKeys(({ key, ctrlKey, metaKey }) => {
    const command = ctrlKey || metaKey ? { z: undo, Z: redo, y: redo }[key] : undefined;
    command?.();
    return command !== undefined;
  });
  const tools = (
    <div className="row">
      <ScaleLoadButton act={(action) => change([...actions, action])} />
      <button disabled={!undo} onClick={undo}>
        Undo
      </button>
      <button disabled={!redo} onClick={redo}>
        Redo
      </button>
    </div>
  );
  return (
    <Panel title="Changes" tools={tools} className="action-list">
      {actions.length === 0 && (
        <Blank>Click a line, or go into a substation and click a breaker, a load or a unit.</Blank>
      )}
      <ol>
        {actions.map((action, k) => (
          <li key={k}>
            <span>{describeAction(action, equipment)}</span>
            <button aria-label={`Remove change ${k + 1}`} onClick={() => change(actions.toSpliced(k, 1))}>
              ✕
            </button>
          </li>
        ))}
      </ol>
    </Panel>
  );
}
