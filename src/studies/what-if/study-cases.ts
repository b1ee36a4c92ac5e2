// A study case is a what-if saved with its snapshot, which is then kept for as long as the case is.
import { randomUUID } from 'node:crypto';

import { ForbiddenException, Injectable, NotFoundException } from '@nestjs/common';
import { z } from 'zod';

import { quoted } from '../../engine/errors';
import { Journal } from '../../state/journal/journal';
import { Records } from '../../state/records/records';
import { infoOf } from '../../state/records/snapshot';
import type { NewStudyCase, StudyCase } from './study-case';
import { StudyCaseRepository } from './study-case-repository';
import { WhatIf } from './what-if';

@Injectable()
export class StudyCases {
  constructor(
    private readonly repository: StudyCaseRepository,
    private readonly whatIf: WhatIf,
    private readonly records: Records,
    private readonly journal: Journal,
  ) {}

  list(offset: number, limit: number): Promise<StudyCase[]> {
    return this.repository.page(offset, limit);
  }

  async get(id: string): Promise<StudyCase> {
    const found = z.uuid().safeParse(id).success ? await this.repository.find(id) : undefined;
    if (!found) throw new NotFoundException(`there is no study case ${quoted(id)}.`);
    return found;
  }

  async save(given: NewStudyCase, user: string): Promise<StudyCase> {
    const snapshot = await this.whatIf.check({ ...given, compare: false });
    const made = { id: randomUUID(), createdBy: user, createdAt: new Date().toISOString() };
    const studyCase = { ...made, ...given, snapshot: infoOf(snapshot) };
    const event = { type: 'study-case-saved', user, message: `Study case ${quoted(given.name)} was saved.` };
    await this.journal.commit(event, async (manager) => {
      await this.records.saveSnapshot(manager, snapshot);
      await this.repository.add(manager, studyCase);
    });
    return studyCase;
  }

  async remove(id: string, user: string, mayRemoveAny: boolean): Promise<void> {
    const { name, createdBy } = await this.get(id);
    if (createdBy !== user && !mayRemoveAny) {
      throw new ForbiddenException(`only ${createdBy} or an engineer can remove this case.`);
    }
    const event = { type: 'study-case-removed', user, message: `Study case ${quoted(name)} was removed.` };
    await this.journal.commit(event, (manager) => this.repository.remove(manager, id));
  }
}
