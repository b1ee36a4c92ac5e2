// The address holds all that a page shows, so that any view can be bookmarked or passed on.
import type { AnchorHTMLAttributes, MouseEvent } from 'react';

import { Store, useStore } from '../live/store';

const address = new Store(new URL(location.href));
addEventListener('popstate', () => address.set(new URL(location.href)));

export function navigate(to: string, how: 'pushState' | 'replaceState' = 'pushState'): void {
  history[how](null, '', to);
  address.set(new URL(location.href));
}

export const usePath = (): string => useStore(address).pathname;

export const useParameter = (name: string): string | undefined => useStore(address).searchParams.get(name) ?? undefined;

/** Changes some of the address's parameters; undefined removes one. */
export function setParameters(
  changes: Record<string, string | number | undefined>,
  how: Parameters<typeof navigate>[1] = 'replaceState',
): void {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined || value === '') url.searchParams.delete(name);
    else url.searchParams.set(name, String(value));
  }
  navigate(url.pathname + url.search, how);
}

export function Link({ to, ...anchor }: { to: string } & AnchorHTMLAttributes<HTMLAnchorElement>) {
  const follow = (event: MouseEvent) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    navigate(to);
  };
  return <a {...anchor} href={to} onClick={follow} />;
}
