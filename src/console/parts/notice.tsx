import type { ReactNode } from 'react';

import type { Query } from '../api/use-query';
import { useLive } from '../live/live';
import { ToneMark } from './marks';

/** Stands where there is nothing to show, and says why. */
export const Blank = ({ children }: { children: ReactNode }) => <p className="blank">{children}</p>;

export function Problem({ tone = 'alarm', children }: { tone?: 'alarm' | 'warning'; children: ReactNode }) {
  return (
    <p className={`problem ${tone}`} role="alert">
      <ToneMark tone={tone} />
      <span>{children}</span>
    </p>
  );
}

interface LoadedProps<Data> {
  query: Omit<Query<Data>, 'reload'>;
  /** Such as "the journal". */
  what: string;
  children: (data: Data) => ReactNode;
}

/** Shows an answer once it has come, and until then what is happening. One that could not be refreshed is hatched. */
export function Loaded<Data>({ query: { data, error }, what, children }: LoadedProps<Data>) {
  const isLost = useLive('connection') === 'lost';
  if (data === undefined && error === undefined) {
    return <Blank>{isLost ? `Waiting for the server, to load ${what}…` : `Loading ${what}…`}</Blank>;
  }
  return (
    <>
      {error !== undefined && (
        <div className={data === undefined ? undefined : 'unrefreshed'}>
          <Problem>
            Could not {data === undefined ? 'load' : 'refresh'} {what}. {error}
          </Problem>
        </div>
      )}
      {data !== undefined && children(data)}
    </>
  );
}
