import type { Health, RealtimeStamp, StudyStatus } from '../../server/api-types';
import { path } from '../api/client';
import { useQuery } from '../api/use-query';
import { useLive } from './live';

/** How far a study's figures can be trusted. */
export interface Standing {
  health: Health;
  reason?: string;
  /** When the telemetry behind them was read. */
  at?: string;
}

export function useStanding(study: string): Standing & { status?: StudyStatus } {
  const status = useLive('studies')[study];
  const connection = useLive('connection');
  const at = status?.snapshot?.at;
  if (connection === 'lost') return { health: 'stale', reason: 'the connection to the server is lost.', at, status };
  if (!status) return { health: 'pending', reason: 'this study does not run in real time here.' };
  return { health: status.health, reason: status.reason, at, status };
}

interface StandingResult<Result> extends Standing {
  result?: Result & object;
}

/** A study's newest solution. It stands as ok only while both the study and the copy on the screen are. */
export function useStudy<Result>(study: string | undefined): StandingResult<Result> {
  const { status, ...standing } = useStanding(study ?? '');
  const route = study !== undefined && status?.finishedAt ? path`realtime/${study}?solved=true` : undefined;
  const on = `${status?.finishedAt ?? ''} ${standing.health}`;
  const { data: result, error } = useQuery<Result & { realtime: RealtimeStamp }>(route, { on });
  const at = result?.realtime.snapshot.at;
  if (standing.health !== 'ok') return { ...standing, at, result };
  if (error !== undefined) return { health: 'failed', reason: error, at, result };
  if (!result) return { health: 'pending', reason: 'the result is on its way from the server.' };
  return { health: result.realtime.health, reason: result.realtime.reason, at, result };
}
