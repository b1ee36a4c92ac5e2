// The history has one table for each day (UTC), made when first needed and dropped whole when it is old.
import { DAY_MS, isoTime } from '../../runtime/time';
import type { Database } from '../database/database';

const nameOf = (day: number) =>
  `history_${isoTime(day * DAY_MS)
    .slice(0, 10)
    .replaceAll('-', '')}`;

export const dayOf = (ms: number): number => Math.floor(ms / DAY_MS);

export class Partitions {
  private readonly made = new Set<number>();

  constructor(private readonly database: Database) {}

  async ensure(day: number): Promise<void> {
    if (this.made.has(day)) return;
    const range = `FROM ('${isoTime(day * DAY_MS)}') TO ('${isoTime((day + 1) * DAY_MS)}')`;
    await this.database.manager.query(
      `CREATE TABLE IF NOT EXISTS ${nameOf(day)} PARTITION OF history FOR VALUES ${range}`,
    );
    this.made.add(day);
  }

  async dropBefore(day: number): Promise<void> {
    const { manager } = this.database;
    const tables = await manager.query<{ name: string }[]>(
      `SELECT inhrelid::regclass::text AS name FROM pg_inherits WHERE inhparent = 'history'::regclass`,
    );
    const old = tables.filter(({ name }) => /^history_\d{8}$/.test(name) && name < nameOf(day));
    for (const { name } of old) await manager.query(`DROP TABLE ${name}`);
    this.made.clear();
  }
}
