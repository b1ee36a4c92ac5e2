import { useRef, useState } from 'react';

import { silence } from '../alarms/horn';
import { Dialog } from '../parts/dialog';
import { Facts } from '../parts/panel';
import type { Page } from './pages';
import { prefer, preferences } from './preferences';
import { navigate } from './router';
import { useKeys } from './use-keys';

export const SEARCH_ID = 'search';

const KEYS = [
  ['/', 'Find in the grid'],
  ['s', 'Silence the horn'],
  ['t', 'Light or dark'],
  ['w', 'Desk or wall'],
  ['← ↑ ↓ →', 'Move the map'],
  ['+ − 0', 'Zoom, or fit the map'],
  ['Esc', 'Close the details'],
  ['Ctrl Z', 'Undo in a what-if'],
  ['Ctrl Y', 'Redo in a what-if'],
];

const COMMANDS: Partial<Record<string, () => void>> = {
  '/': () => document.getElementById(SEARCH_ID)?.focus(),
  s: silence,
  t: () => prefer({ theme: preferences.value.theme === 'dark' ? 'light' : 'dark' }),
  w: () => prefer({ display: preferences.value.display === 'wall' ? 'desk' : 'wall' }),
};

export function Shortcuts({ pages }: { pages: Page[] }) {
  const [isHelpOpen, setHelpOpen] = useState(false);
  const lastKey = useRef('');
  useKeys(({ key, ctrlKey, metaKey, altKey }) => {
    if (ctrlKey || metaKey || altKey) return false;
    const isGoing = lastKey.current === 'g';
    lastKey.current = key;
    const page = pages.find((each) => each.key === key);
    const own = key === '?' ? () => setHelpOpen(true) : COMMANDS[key];
    const command = isGoing ? page && (() => navigate(page.path)) : own;
    command?.();
    return command !== undefined;
  });
  if (!isHelpOpen) return null;
  const goings = pages.flatMap(({ key, title }) => (key === undefined ? [] : [[`g ${key}`, title]]));
  return (
    <Dialog title="Keyboard" onClose={() => setHelpOpen(false)}>
      <Facts className="facts keys" facts={[...goings, ...KEYS].map(([keys, does]) => [does, <kbd>{keys}</kbd>])} />
      <footer>
        <button onClick={() => setHelpOpen(false)}>Close</button>
      </footer>
    </Dialog>
  );
}
