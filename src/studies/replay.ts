// The grid and its results as they were at a past snapshot.
import { Inject, Injectable, NotFoundException } from '@nestjs/common';

import type { Packed } from '../runtime/packed';
import { SETTINGS, type Settings } from '../settings/settings';
import { Models } from '../state/models/models';
import { Records } from '../state/records/records';
import type { Snapshot, StoredResult } from '../state/records/snapshot';
import type { Basis } from './pool/job';
import { StudyList } from './pool/study-list';
import { StudyPool } from './pool/study-pool';
import { WhatIf } from './what-if/what-if';

@Injectable()
export class Replay {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly models: Models,
    private readonly records: Records,
    private readonly list: StudyList,
    private readonly pool: StudyPool,
    private readonly whatIf: WhatIf,
  ) {}

  /** The model at the snapshot's operating point. */
  async network(id: number): Promise<Packed> {
    const basis = await this.basisOf(await this.whatIf.snapshot(id));
    return this.pool.interactive.within(this.settings.studies.whatIf, (call) => call('network', basis));
  }

  async grid(id: number): Promise<{ snapshot: Snapshot; columns: Packed }> {
    const snapshot = await this.whatIf.snapshot(id);
    const basis = await this.basisOf(snapshot);
    const columns = await this.pool.interactive.within(this.settings.studies.whatIf, (call) => call('grid', basis));
    return { snapshot, columns };
  }

  /** What was the study's newest result then, or the nearest before it that has been kept. */
  async result(id: number, study: string): Promise<StoredResult> {
    this.list.require(study);
    const result = await this.records.result(study, await this.records.snapshot(id));
    if (!result) throw new NotFoundException(`no ${study} result is stored for snapshot ${id} or before it.`);
    return result;
  }

  private async basisOf({ modelVersion, readings, state }: Snapshot): Promise<Basis> {
    return { model: await this.models.packed(modelVersion), readings, state };
  }
}
