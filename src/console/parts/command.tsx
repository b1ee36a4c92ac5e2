import { type MouseEvent, type ReactNode, useEffect, useState } from 'react';

import { reasonOf } from '../api/client';
import { useLive } from '../live/live';
import { Store, useStore } from '../live/store';
import { ToneMark } from './marks';

const SHOWN_MS = 5000;

const message = new Store<{ text: string; isFailure: boolean } | undefined>(undefined);

export const announce = (text: string): void => message.set({ text, isFailure: false });

/** Sees a command through, and tells of its failure. */
export async function attempt(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    message.set({ text: reasonOf(error), isFailure: true });
  }
}

/** The outcome of the last command. A failure stays until it is dismissed. */
export function Outcome() {
  const shown = useStore(message);
  useEffect(() => {
    if (!shown || shown.isFailure) return undefined;
    const timer = setTimeout(() => message.set(undefined), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [shown]);
  if (!shown) return null;
  return (
    <div className="outcome" role={shown.isFailure ? 'alert' : 'status'}>
      {shown.isFailure && <ToneMark tone="alarm" />}
      <span>{shown.text}</span>
      <button onClick={() => message.set(undefined)}>Dismiss</button>
    </div>
  );
}

interface CommandProps {
  run: () => Promise<unknown>;
  disabled?: boolean;
  children: ReactNode;
}

/** A button that sends something to the server at once. */
export function Command({ run, disabled = false, children }: CommandProps) {
  const [isBusy, setBusy] = useState(false);
  const isLive = useLive('connection') === 'live';
  const press = ({ detail: clicks }: MouseEvent) => {
    // The second click of a double one may land on a button that has just taken this one's place.
    if (isBusy || clicks > 1) return;
    setBusy(true);
    void attempt(run).then(() => setBusy(false));
  };
  return (
    <button disabled={disabled || !isLive} aria-busy={isBusy} onClick={press}>
      {children}
    </button>
  );
}
