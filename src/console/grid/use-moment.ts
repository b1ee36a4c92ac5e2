import { useMemo } from 'react';

import type { Grid } from '../../server/api-types';
import { path } from '../api/client';
import { type Query, useQuery } from '../api/use-query';
import { useLive } from '../live/live';
import type { Equipment } from './equipment';
import { GridState } from './grid-state';
import { useEquipment } from './picture';
import { useModel } from './use-model';

export interface Moment {
  equipment: Equipment;
  grid: GridState;
  snapshot: Grid['snapshot'];
}

/** The grid at a stored snapshot, with the model that was active then. The last one stays until the next has come. */
export function useMoment(snapshotId: number | undefined): Omit<Query<Moment>, 'reload'> {
  const route = snapshotId === undefined ? undefined : path`snapshots/${snapshotId}/grid`;
  const { data: stored, error } = useQuery<Grid>(route, { once: true, keepsLast: true });
  const active = useEquipment();
  const isActive = useLive('modelVersion') === stored?.snapshot.modelVersion;
  const earlier = useModel(isActive ? undefined : stored?.snapshot.modelVersion);
  const equipment = isActive ? active : earlier.data;
  const data = useMemo(
    () => stored && equipment && { equipment, grid: GridState.from(stored), snapshot: stored.snapshot },
    [stored, equipment],
  );
  return { data, error: error ?? earlier.error };
}
