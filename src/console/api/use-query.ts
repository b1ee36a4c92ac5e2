import { useCallback, useEffect, useRef, useState } from 'react';

import { live, useLive } from '../live/live';
import { ask, reasonOf } from './client';

export interface Query<Data> {
  data?: Data;
  /** Why the last attempt failed. Any `data` is then from before it. */
  error?: string;
  reload: () => void;
}

interface Pace {
  /** Asks again whenever this changes. */
  on?: string | number;
  everyS?: number;
  /** For what never changes: a lost connection is no reason to ask again. */
  once?: boolean;
  /** The answer for the route before stays until the new one has come. */
  keepsLast?: boolean;
}

const RETRY_S = 5;
/** A request may hang while the stream lives. What it was to refresh is then frozen. */
const LATE_S = 10;

/** One request at a time: what is asked for meanwhile is done once, afterwards. */
function oneAtATime(work: () => Promise<void>): () => void {
  let asked = 0;
  const run = async () => {
    for (let done = 0; done < asked;) {
      done = asked;
      await work();
    }
    asked = 0;
  };
  return () => {
    if (asked++ === 0) void run();
  };
}

type Get<Data> = (key: string, signal: AbortSignal) => Promise<Data>;

/** What `get` gives for a key, kept fresh. `get` must be the same function in every render. */
export function useAnswer<Data>(
  key: string | undefined,
  get: Get<Data>,
  { on, everyS, once, keepsLast }: Pace,
): Query<Data> {
  const [answer, setAnswer] = useState<{ key?: string; data?: Data; error?: string }>({});
  const recoveries = useLive('recoveries');
  const load = useRef<() => void>(undefined);
  const reload = useCallback(() => load.current?.(), []);

  useEffect(() => {
    if (key === undefined) return undefined;
    const stop = new AbortController();
    let isSettled = false;
    const fail = (error: string) => {
      if (!stop.signal.aborted) setAnswer((last) => ({ ...(last.key === key && last), key, error }));
    };
    load.current = oneAtATime(async () => {
      if (isSettled || live.value.connection === 'lost') return;
      const late = once ? undefined : setTimeout(fail, 1000 * LATE_S, 'The server is slow to answer.');
      try {
        const data = await get(key, stop.signal);
        isSettled = once === true;
        if (!stop.signal.aborted) setAnswer({ key, data });
      } catch (error) {
        fail(reasonOf(error));
      }
      clearTimeout(late);
    });
    return () => {
      load.current = undefined;
      stop.abort();
    };
  }, [key, get, once]);

  useEffect(reload, [reload, key, on, recoveries]);

  const isCurrent = answer.key === key;
  const error = isCurrent ? answer.error : undefined;
  const intervalS = everyS ?? (error === undefined ? undefined : RETRY_S);
  useEffect(() => {
    if (intervalS === undefined) return undefined;
    const timer = setInterval(reload, 1000 * intervalS);
    return () => clearInterval(timer);
  }, [reload, intervalS]);

  return { data: isCurrent || (keepsLast && key !== undefined) ? answer.data : undefined, error, reload };
}

const getOne = <Data>(route: string, signal: AbortSignal) => ask<Data>('GET', route, undefined, signal);
const getAll = <Data>(routes: string, signal: AbortSignal) =>
  Promise.all(routes.split('\n').map((route) => getOne<Data>(route, signal)));

/** The answer to a GET, kept fresh. It is asked again after a lost connection. With no route, nothing is asked. */
export const useQuery = <Data>(route: string | undefined, pace: Pace = {}): Query<Data> =>
  useAnswer(route, getOne<Data>, pace);

export const useQueries = <Data>(routes: string[], pace: Pace = {}): Query<Data[]> =>
  useAnswer(routes.join('\n') || undefined, getAll<Data>, pace);
