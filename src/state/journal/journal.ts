// Who did what, and what happened. Entries are only ever added.
import { Injectable } from '@nestjs/common';
import { And, type EntityManager, type FindOptionsWhere, IsNull, LessThan, MoreThanOrEqual } from 'typeorm';

import { Database } from '../database/database';
import { JournalRow } from '../database/entities';
import type { WriteBehind } from '../database/write-behind';
import type { JournalEntry, JournalEvent } from './entry';

export interface JournalFilter {
  element?: string;
  type?: string;
  user?: string;
  alarm?: string;
  from?: string;
  to?: string;
  /** An entry's id, to page backwards from. */
  before?: number;
  limit: number;
}

type NewRow = Omit<JournalRow, 'id'>;

/** A statement takes 65,535 parameters at most. */
const ROWS_PER_INSERT = 2000;

function rowOf({ type, message, element, user, alarm, priority }: JournalEvent): NewRow {
  return {
    at: new Date(),
    type,
    // A device's words can reach a message, and PostgreSQL's text cannot hold a NUL.
    message: message.replaceAll('\0', ''),
    element: element ?? null,
    user: user ?? null,
    alarm: alarm ?? null,
    priority: priority ?? null,
  };
}

function conditionsOf({ from, to, before, limit, ...equal }: JournalFilter): FindOptionsWhere<JournalRow> {
  const period = [...(from ? [MoreThanOrEqual(new Date(from))] : []), ...(to ? [LessThan(new Date(to))] : [])];
  return {
    ...equal,
    ...(period.length > 0 && { at: And(...period) }),
    ...(before !== undefined && { id: LessThan(String(before)) }),
  };
}

@Injectable()
export class Journal {
  private readonly events: WriteBehind<NewRow>;

  constructor(private readonly database: Database) {
    this.events = database.writeBehind({
      what: 'journal entries',
      everyMs: 100,
      capacity: 200_000,
      write: (rows) => database.manager.transaction((manager) => this.insert(manager, rows)),
    });
  }

  /** Records what the system saw, without waiting. */
  note(event: JournalEvent): void {
    this.events.add(rowOf(event));
  }

  /** Stores a change together with its entry, or refuses both. */
  async commit(events: JournalEvent | JournalEvent[], change?: (manager: EntityManager) => Promise<unknown>) {
    await this.events.flush();
    await this.database.commit(async (manager) => {
      await change?.(manager);
      await this.insert(manager, [events].flat().map(rowOf));
    });
  }

  /** The newest first. */
  async find(filter: JournalFilter): Promise<JournalEntry[]> {
    await this.events.flush();
    const where = conditionsOf(filter);
    const rows = await this.database.manager.find(JournalRow, { where, order: { id: 'DESC' }, take: filter.limit });
    return rows.map(({ id, at, ...rest }) => ({ id: Number(id), at: at.toISOString(), ...rest }));
  }

  /** Waits for the entries that are on their way, for a query of one's own. */
  settle(): Promise<void> {
    return this.events.flush();
  }

  async dropEventsBefore(time: number): Promise<void> {
    await this.database.manager.delete(JournalRow, { user: IsNull(), at: LessThan(new Date(time)) });
  }

  private async insert(manager: EntityManager, rows: NewRow[]): Promise<void> {
    for (let first = 0; first < rows.length; first += ROWS_PER_INSERT) {
      const part = rows.slice(first, first + ROWS_PER_INSERT);
      await manager.createQueryBuilder().insert().into(JournalRow).values(part).updateEntity(false).execute();
    }
  }
}
