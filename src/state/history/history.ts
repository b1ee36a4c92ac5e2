// Every change of every point, and the studies' values at a slower pace.
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';

import { Injectable } from '@nestjs/common';
import { from as copyFrom } from 'pg-copy-streams';
import { z } from 'zod';

import { QUALITIES } from '../../telemetry/point';
import { Database } from '../database/database';
import type { WriteBehind } from '../database/write-behind';
import { time } from '../journal/entry';
import { COPY_STATEMENT, encodeRows, type HistoryRow, STORED_QUALITIES, wholeCopy } from './copy-format';
import { dayOf, Partitions } from './partitions';

export const trendStepSchema = z.object({
  at: time,
  value: z.number().nullable().describe('The mean, where a step covers several samples.'),
  min: z.number().nullable(),
  max: z.number().nullable(),
  quality: z.enum(QUALITIES).describe('The worst within the step.'),
});

export type TrendStep = z.infer<typeof trendStepSchema>;

// Ids hold no control characters, so a tab parts them safely.
export const pointSeries = (point: string): string => `point\t${point}`;
/** A figure of a study's summary has no element. */
export const studySeries = (study: string, element: string, quantity: string): string =>
  `study\t${study}\t${element}\t${quantity}`;

const UNKNOWN = 0;
const ROWS_PER_TURN = 2500;

const ADD_SERIES = `
  INSERT INTO series (name) SELECT given FROM unnest($1::text[]) AS given
  WHERE NOT EXISTS (SELECT FROM series WHERE name = given) ON CONFLICT DO NOTHING`;

// A sample holds until the next, so the last one before the period opens it.
const TREND = `
  (SELECT at, value, value AS min, value AS max, quality FROM history
   WHERE series = $1 AND at < $2 ORDER BY at DESC LIMIT 1)
  UNION ALL
  (SELECT min(at), avg(value), min(value), max(value), max(quality) FROM history
   WHERE series = $1 AND at >= $2 AND at <= $3 GROUP BY date_bin($4::interval, at, $2))
  ORDER BY at`;

@Injectable()
export class History {
  private readonly rows: WriteBehind<HistoryRow>;
  private readonly partitions: Partitions;
  private readonly seriesIds = new Map<string, number>();

  constructor(private readonly database: Database) {
    this.partitions = new Partitions(database);
    this.rows = database.writeBehind({
      what: 'samples',
      everyMs: 500,
      capacity: 2_000_000,
      write: (rows) => this.copy(rows),
    });
  }

  add(row: HistoryRow): void {
    this.rows.add(row);
  }

  /** A period in at most so many equal steps. A step with no sample is left out. */
  async trend(series: string, from: Date, to: Date, steps: number): Promise<TrendStep[]> {
    await this.rows.flush();
    await this.lookUp([series]);
    const stepMs = Math.floor((to.getTime() - from.getTime()) / steps) + 1;
    type Row = Omit<TrendStep, 'at' | 'quality'> & { at: Date; quality: number };
    const parameters = [this.seriesIds.get(series) ?? null, from, to, `${stepMs} milliseconds`];
    const rows = await this.database.manager.query<Row[]>(TREND, parameters);
    return rows.map((row) => ({ ...row, at: row.at.toISOString(), quality: STORED_QUALITIES[row.quality] }));
  }

  dropBefore(time: number): Promise<void> {
    return this.partitions.dropBefore(dayOf(time));
  }

  /** A part at a time, so that an alarm never waits long for the event loop. */
  private async copy(rows: HistoryRow[]): Promise<void> {
    const encoded: Buffer[] = [];
    for (let k = 0; k < rows.length; k += ROWS_PER_TURN) {
      const part = rows.slice(k, k + ROWS_PER_TURN);
      for (const day of new Set(part.map(({ at }) => dayOf(at)))) await this.partitions.ensure(day);
      encoded.push(encodeRows(part, await this.idsOf(part)));
      await nextTurn();
    }
    await this.database.withClient((client) => pipeline(wholeCopy(encoded), client.query(copyFrom(COPY_STATEMENT))));
  }

  /** The series of each row. Those that are new are registered first. */
  private async idsOf(rows: HistoryRow[]): Promise<number[]> {
    const known = () => rows.map(({ series }) => this.seriesIds.get(series) ?? UNKNOWN);
    const ids = known();
    if (!ids.includes(UNKNOWN)) return ids;
    await this.register([...new Set(rows.filter((_, k) => ids[k] === UNKNOWN).map(({ series }) => series))]);
    return known();
  }

  private async register(names: string[]): Promise<void> {
    await this.database.manager.query(ADD_SERIES, [names]);
    await this.lookUp(names);
  }

  private async lookUp(names: string[]): Promise<void> {
    const query = 'SELECT id, name FROM series WHERE name = ANY($1)';
    const found = await this.database.manager.query<{ id: number; name: string }[]>(query, [names]);
    const idOf = new Map(found.map(({ id, name }) => [name, id]));
    // Keyed by the very strings that rows carry, which then match without their text being compared.
    for (const name of names) if (idOf.has(name)) this.seriesIds.set(name, idOf.get(name) ?? UNKNOWN);
  }
}
