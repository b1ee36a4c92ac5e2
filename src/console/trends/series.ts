// What a trend is of, and its history.
import type { TrendStep } from '../../server/api-types';
import { ask, type List, withQuery } from '../api/client';
import { type Query, useAnswer } from '../api/use-query';
import { serverNow } from '../live/live';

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

type HistoryRequest = [series: Series[], spanS: number, steps: number];

/** The period ends when it is asked for, so that no value is drawn on past the time at which it was known. */
async function readHistories(request: string, signal: AbortSignal): Promise<Sample[][]> {
  const [series, spanS, steps] = JSON.parse(request) as HistoryRequest;
  const toS = serverNow() / 1000;
  // Whole steps keep the curve's shape from one reading to the next.
  const stepS = spanS / steps;
  const fromS = stepS * Math.floor(toS / stepS) - spanS;
  const from = new Date(1000 * fromS).toISOString();
  const routes = series.map((each) => withQuery('history', { ...each, from, steps }));
  const histories = await Promise.all(routes.map((route) => ask<List<TrendStep>>('GET', route, undefined, signal)));
  return histories.map(({ items }) => within(items, fromS, toS));
}

/** The last `spanS` of each series, moving on with the clock. */
export function useHistories(series: Series[], spanS: number, steps: number, everyS: number): Query<Sample[][]> {
  return useAnswer(JSON.stringify([series, spanS, steps] satisfies HistoryRequest), readHistories, { everyS });
}
