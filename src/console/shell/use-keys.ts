import { useEffect, useEffectEvent } from 'react';

const TYPING = 'input:not([type=range], [type=checkbox]), textarea, select';

/** Hears the keys that are not meant for a field or a dialog. `handle` says whether it used the key. */
export function useKeys(handle: (event: KeyboardEvent) => boolean): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const isTyping = event.target instanceof Element && event.target.matches(TYPING);
    if (isTyping || event.defaultPrevented || document.querySelector('dialog[open]')) return;
    if (handle(event)) event.preventDefault();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent) => onKeyDown(event);
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);
}
