// What a trend is of, and its history.
import type { TrendStep } from '../../server/api-types';
import { type List, withQuery } from '../api/client';
import { type Query, useQueries } from '../api/use-query';
import { useNow } from '../live/live';

/** A point of the telemetry, or else a study's value: of an element, or of its summary. The usual study is the estimate. */
export type Series = { point: string } | { study?: string; element?: string; quantity: string };

export const trendAddress = (series: Series[]): string => withQuery('/trends', { series: JSON.stringify(series) });

export function seriesIn(parameter = '[]'): Series[] {
  const isSeries = (item: object) =>
    ('point' in item || 'quantity' in item) && Object.values(item).every((value) => typeof value === 'string');
  try {
    return (JSON.parse(parameter) as object[]).filter(isSeries) as Series[];
  } catch {
    return [];
  }
}

export interface Sample extends Omit<TrendStep, 'at'> {
  atS: number;
}

export const isTrusted = ({ quality }: Sample): boolean => quality === 'good' || quality === 'manual';

/** A value holds until the next: the one before the period opens it, and the last runs to its end. */
function within(steps: TrendStep[], fromS: number, toS: number): Sample[] {
  const samples = steps.map(({ at, ...step }) => ({ ...step, atS: Math.max(fromS, Date.parse(at) / 1000) }));
  const last = samples.at(-1);
  return last && last.atS < toS ? [...samples, { ...last, atS: toS }] : samples;
}

/** The last `spanS` of some series, moving on with the clock. */
export function useHistories(
  series: Series[],
  spanS: number,
  steps: number,
  everyS: number,
): Omit<Query<Sample[][]>, 'reload'> {
  const toS = everyS * Math.floor(useNow() / 1000 / everyS);
  const from = new Date(1000 * (toS - spanS)).toISOString();
  const routes = series.map((each) => withQuery('history', { ...each, from, steps }));
  const { data, error } = useQueries<List<TrendStep>>(routes, { keepsLast: true });
  return { data: data?.map(({ items }) => within(items, toS - spanS, toS)), error };
}
