// The token is shared by the browser's tabs, so that a colleague's link opens without another sign-in.
import { Store } from '../live/store';

const KEY = 'tieline.token';

export const credentials = new Store<{ token?: string; endedBecause?: string }>({
  token: localStorage.getItem(KEY) ?? undefined,
});

export function keepToken(token: string): void {
  localStorage.setItem(KEY, token);
  credentials.set({ token });
}

export function forgetToken(endedBecause?: string): void {
  localStorage.removeItem(KEY);
  credentials.set({ endedBecause });
}

/** Takes the token from a link that ends in `#token=…`, and out of the address bar and the history. */
export function adoptLinkToken(): void {
  const adopt = () => {
    const token = new URLSearchParams(location.hash.slice(1)).get('token');
    if (!token) return;
    history.replaceState(null, '', location.pathname + location.search);
    if (/^[!-~]+$/.test(token)) keepToken(token);
    else forgetToken('The token in that link is damaged.');
  };
  adopt();
  addEventListener('hashchange', adopt);
  addEventListener('storage', ({ key, newValue }) => {
    if (key === KEY) credentials.set({ token: newValue ?? undefined });
  });
}
