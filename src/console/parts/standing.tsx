// Figures that are not of the grid as it is now must never look as if they were.
import type { ReactNode } from 'react';

import { reasonOf } from '../api/client';
import { useNow } from '../live/live';
import type { Standing } from '../live/use-study';
import { duration } from './format';
import { Status } from './marks';
import { Blank } from './notice';

const TONES = { ok: 'normal', pending: 'unknown', stale: 'unknown', failed: 'alarm' } as const;
const WORDS = { ok: 'Current', pending: 'Waiting', stale: 'Stale', failed: 'Failed' };

export function Age({ at }: { at: string }) {
  return duration((useNow() - Date.parse(at)) / 1000);
}

export function HealthMark({ standing: { health, reason } }: { standing: Standing }) {
  return (
    <span title={reason && reasonOf(reason)}>
      <Status tone={TONES[health]}>{WORDS[health]}</Status>
    </span>
  );
}

export function HealthAndAge({ standing }: { standing: Standing }) {
  return (
    <span className="health">
      <HealthMark standing={standing} />
      {standing.at !== undefined && (
        <span>
          <Age at={standing.at} /> old
        </span>
      )}
    </span>
  );
}

interface VeilProps {
  standing: Standing;
  /** Says why, on top of what it covers. */
  explains?: boolean;
  className?: string;
  children: ReactNode;
}

/** Fades and hatches what it holds, unless that is current. */
export function Veil({ standing, explains = false, className = '', children }: VeilProps) {
  const { health, reason = '' } = standing;
  return (
    <div className={`veil ${className}`} data-health={health}>
      {children}
      {explains && health !== 'ok' && (
        <p className="veil-reason" role="status">
          <HealthMark standing={standing} /> {reasonOf(reason)}
        </p>
      )}
    </div>
  );
}

export function NoResult({ standing: { health, reason = 'there is no result yet.' } }: { standing: Standing }) {
  return (
    <Blank>
      {WORDS[health]}. {reasonOf(reason)}
    </Blank>
  );
}
