import type { StreamableFile } from '@nestjs/common';
import { z } from 'zod';

import type { Identity } from '../../access/access';
import { networkSchema } from '../../engine/network/network';
import { NATIVE_HEADER } from '../../formats/native/read-native';
import { remark } from '../../state/journal/entry';
import { type ModelVersion, modelVersionSchema } from '../../state/models/model-version';
import { Models } from '../../state/models/models';
import { ModelChanges } from '../../studies/model-changes';
import { type ModelCheck, modelCheckSchema, type Upload, uploadSchema } from '../../studies/pool/model-upload';
import { listOf, wholeNumber } from '../http/fields';
import { packedAnswer } from '../http/packed-answer';
import { Api, Caller, Input, Part, Route } from '../http/route';

const version = wholeNumber.max(2 ** 31 - 1);
const newVersionSchema = uploadSchema.extend({ note: remark.default('') });
const activeSchema = z.object({ version: z.int().describe('The active version.') });

@Api('Models')
export class ModelsController {
  constructor(
    private readonly models: Models,
    private readonly changes: ModelChanges,
  ) {}

  @Route('GET model', {
    summary: 'The active model, as stored: not the live state',
    permission: 'read',
    answers: networkSchema.extend({ modelVersion: z.int() }),
  })
  active(): StreamableFile {
    const { packed } = this.models.active;
    return packedAnswer(packed.network, { modelVersion: packed.version });
  }

  @Route('GET models', {
    summary: 'All versions, the newest first',
    permission: 'read',
    answers: listOf(modelVersionSchema),
  })
  async list(): Promise<{ items: ModelVersion[] }> {
    return { items: await this.models.list() };
  }

  @Route('GET models/:version/network', {
    summary: 'One version, as a case file',
    permission: 'read',
    answers: networkSchema,
  })
  async network(@Part('version', version) wanted: number): Promise<StreamableFile> {
    return packedAnswer((await this.models.packed(wanted)).network, NATIVE_HEADER);
  }

  @Route('POST models/check', {
    summary: 'Check a model or point list, and store nothing',
    permission: 'engineer',
    takesModel: true,
    answers: modelCheckSchema,
  })
  check(@Input(uploadSchema) upload: Upload): Promise<ModelCheck> {
    return this.changes.check(upload);
  }

  @Route('POST models', {
    summary: 'Check a model or point list, and store it as a version that is not yet active',
    permission: 'engineer',
    takesModel: true,
    answers: modelCheckSchema.extend({ version: z.int() }),
    status: 201,
  })
  store(@Input(newVersionSchema) { note, ...upload }: z.infer<typeof newVersionSchema>, @Caller() { name }: Identity) {
    return this.changes.store(upload, note, name);
  }

  @Route('POST models/:version/activate', {
    summary: 'Make a version active',
    permission: 'engineer',
    answers: activeSchema,
  })
  async activate(@Part('version', version) wanted: number, @Caller() { name }: Identity) {
    await this.models.activate(wanted, name);
    return { version: this.models.active.version };
  }

  @Route('POST models/roll-back', {
    summary: 'Return to the version that was active before',
    permission: 'engineer',
    answers: activeSchema,
  })
  async rollBack(@Caller() { name }: Identity) {
    await this.models.rollBack(name);
    return { version: this.models.active.version };
  }
}
