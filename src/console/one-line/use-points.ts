import type { PointValue } from '../../server/api-types';
import { type List, withQuery } from '../api/client';
import { type Query, useQueries } from '../api/use-query';

import type { Site } from '../grid/equipment';

const SCAN_S = 2;
const MOST_POINTS = 10_000;

/** The telemetry of a site. To the server, a bus that names no substation is one of its own. */
export function usePoints(site: Site | undefined): Query<PointValue[]> {
  const substations = new Set(site?.buses.map(({ id, substation }) => substation ?? id));
  const routes = [...substations].map((substation) => withQuery('points', { substation, limit: MOST_POINTS }));
  const query = useQueries<List<PointValue>>(routes, { everyS: SCAN_S });
  const points = query.data?.flatMap(({ items }) => items);
  return { ...query, data: points && [...new Map(points.map((point) => [point.id, point])).values()] };
}
