// A new model or point list, checked on a study thread while the server runs.
import { Inject, Injectable } from '@nestjs/common';

import { InputError } from '../engine/errors';
import { SETTINGS, type Settings } from '../settings/settings';
import { Models } from '../state/models/models';
import type { ModelCheck, Upload } from './pool/model-upload';
import { StudyPool } from './pool/study-pool';

@Injectable()
export class ModelChanges {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly models: Models,
    private readonly pool: StudyPool,
  ) {}

  async check(upload: Upload): Promise<ModelCheck> {
    return (await this.read(upload)).check;
  }

  /** Stores it as a new version, which is not active yet. */
  async store(upload: Upload, note: string, user: string): Promise<ModelCheck & { version: number }> {
    const { draft, check } = await this.read(upload);
    return { version: await this.models.add(draft, note, user), ...check };
  }

  private read(upload: Upload) {
    if (!upload.model && !upload.points) throw new InputError('give a model, a point list or both.');
    const { links, studies } = this.settings;
    const { packed } = this.models.active;
    return this.pool.interactive.within(studies.whatIf, (call) => call('readUpload', upload, packed, links));
  }
}
