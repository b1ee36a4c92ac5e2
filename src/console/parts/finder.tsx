import { type KeyboardEvent, useId, useMemo, useState } from 'react';

import type { Element, Equipment } from '../grid/equipment';
import { useEquipment } from '../grid/picture';

export interface Found {
  kind: 'site' | 'element';
  id: string;
  name: string;
  noun: string;
}

const MOST_FOUND = 10;

function everything(equipment: Equipment, withSites: boolean, lists?: Element['list'][]): Found[] {
  const sites = equipment.sites.map(({ id, name }): Found => ({ kind: 'site', id, name, noun: 'Substation' }));
  const wanted = [...equipment.elements.values()].filter(({ list }) => lists?.includes(list) ?? true);
  const elements = wanted.map((element): Found => {
    return { kind: 'element', id: element.id, name: equipment.nameOf(element.id), noun: equipment.nounOf(element) };
  });
  return withSites ? [...sites, ...elements] : elements;
}

/** Every word must occur. An exact id or name comes first. */
function search(candidates: Found[], text: string): Found[] {
  const wanted = text.trim().toLowerCase();
  if (wanted === '') return [];
  const words = wanted.split(/\s+/);
  const isExact = ({ id, name }: Found) => id.toLowerCase() === wanted || name.toLowerCase() === wanted;
  return candidates
    .filter(({ id, name }) => words.every((word) => `${name} ${id}`.toLowerCase().includes(word)))
    .sort((a, b) => Number(isExact(b)) - Number(isExact(a)))
    .slice(0, MOST_FOUND);
}

interface FinderProps {
  label: string;
  withSites?: boolean;
  /** Left out, elements of every kind. */
  lists?: Element['list'][];
  id?: string;
  onFind: (found: Found) => void;
}

/** Searches the model by name or id. */
export function Finder({ label, withSites = false, lists, id, onFind }: FinderProps) {
  const equipment = useEquipment();
  const listId = useId();
  const [{ text, active }, setTyped] = useState({ text: '', active: 0 });
  const candidates = useMemo(() => everything(equipment, withSites, lists), [equipment, withSites, lists]);
  const found = useMemo(() => search(candidates, text), [candidates, text]);
  const clear = () => setTyped({ text: '', active: 0 });
  const choose = (item: Found) => {
    clear();
    onFind(item);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (found.length === 0 || (step === undefined && event.key !== 'Enter')) return;
    event.preventDefault();
    if (step === undefined) choose(found[active]);
    else setTyped({ text, active: (active + step + found.length) % found.length });
  };
  return (
    <div className="finder">
      <input
        id={id}
        type="search"
        role="combobox"
        autoComplete="off"
        placeholder={label}
        aria-label={label}
        aria-controls={listId}
        aria-expanded={text !== ''}
        aria-activedescendant={found.length > 0 ? `${listId}-${active}` : undefined}
        value={text}
        onChange={({ target }) => setTyped({ text: target.value, active: 0 })}
        onKeyDown={onKeyDown}
        onBlur={clear}
      />
      {text !== '' && (
        <ul id={listId} role="listbox" onMouseDown={(event) => event.preventDefault()}>
          {found.map((item, k) => (
            <li key={k} id={`${listId}-${k}`} role="option" aria-selected={k === active} onClick={() => choose(item)}>
              <span>{item.name}</span>
              <span className="muted">{item.kind === 'site' ? item.noun : `${item.noun} ${item.id}`}</span>
            </li>
          ))}
          {found.length === 0 && <li className="muted">Nothing in the model has that name or id.</li>}
        </ul>
      )}
    </div>
  );
}
