import { useMemo } from 'react';

import type { Network } from '../../engine/network/network';
import { path } from '../api/client';
import { type Query, useQuery } from '../api/use-query';
import { Equipment } from './equipment';

/** The equipment of one version of the model. */
export function useModel(version: number | undefined): Query<Equipment> {
  const query = useQuery<Network>(version === undefined ? undefined : path`models/${version}/network`, { once: true });
  const data = useMemo(() => query.data && new Equipment(query.data), [query.data]);
  return { ...query, data };
}
