import { Injectable } from '@nestjs/common';
import { type EntityManager, type FindManyOptions, In } from 'typeorm';

import { Database } from '../../state/database/database';
import { SnapshotRow, StudyCaseRow } from '../../state/database/entities';
import { describeSnapshot } from '../../state/records/records';
import type { StudyCase } from './study-case';

@Injectable()
export class StudyCaseRepository {
  constructor(private readonly database: Database) {}

  /** The newest first. */
  page(offset: number, limit: number): Promise<StudyCase[]> {
    return this.select({ order: { createdAt: 'DESC' }, skip: offset, take: limit });
  }

  async find(id: string): Promise<StudyCase | undefined> {
    return (await this.select({ where: { id } })).at(0);
  }

  async add(manager: EntityManager, { snapshot, createdAt, ...rest }: StudyCase): Promise<void> {
    await manager.save(StudyCaseRow, { ...rest, snapshot: snapshot.id, createdAt: new Date(createdAt) });
  }

  async remove(manager: EntityManager, id: string): Promise<void> {
    await manager.delete(StudyCaseRow, { id });
  }

  private async select(options: FindManyOptions<StudyCaseRow>): Promise<StudyCase[]> {
    const rows = await this.database.manager.find(StudyCaseRow, options);
    const snapshots = await this.database.manager.findBy(SnapshotRow, { id: In(rows.map((row) => row.snapshot)) });
    const byId = new Map(snapshots.map((row) => [row.id, describeSnapshot(row)]));
    return rows.map(({ createdAt, snapshot, ...rest }) => {
      return { ...rest, createdAt: createdAt.toISOString(), snapshot: byId.get(snapshot) } as StudyCase;
    });
  }
}
