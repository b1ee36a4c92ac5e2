// How this browser shows the console.
import { Store } from '../live/store';

const KEY = 'tieline.preferences';

interface Preferences {
  theme: 'light' | 'dark';
  display: 'desk' | 'wall';
  sound: 'on' | 'off';
}

function stored(): Partial<Preferences> {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? '{}') as Partial<Preferences>;
  } catch {
    return {};
  }
}

export const preferences = new Store<Preferences>({
  theme: matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light',
  display: 'desk',
  sound: 'on',
  ...stored(),
});

export function applyPreferences({ theme, display } = preferences.value): void {
  Object.assign(document.documentElement.dataset, { theme, display });
}

export function prefer(changes: Partial<Preferences>): void {
  const changed = { ...preferences.value, ...changes };
  localStorage.setItem(KEY, JSON.stringify({ ...stored(), ...changes }));
  applyPreferences(changed);
  preferences.set(changed);
}
