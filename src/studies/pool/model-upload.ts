// Reads and checks a model or point list that arrives while the server runs.
import { isDeepStrictEqual } from 'node:util';

import { z } from 'zod';

import { ELEMENT_LISTS } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { NATIVE_HEADER } from '../../formats/native/read-native';
import { decodeSource } from '../../formats/read-source';
import type { SourceFile } from '../../formats/source-file';
import { readModel } from '../../settings/read-model';
import { draftOf, type ModelDraft, type PackedModel } from '../../state/models/model-version';
import type { LinkSettings } from '../../telemetry/link-settings';
import { writePointList } from '../../telemetry/point-list';
import { equipmentOf, pointsOf } from './thread-models';

const fileSchema = z
  .strictObject({
    name: z.string().regex(/^\P{Cc}{1,200}$/u, 'a name has 1 to 200 characters, on one line'),
    text: z.string().optional(),
    base64: z.string().optional().describe("The file's bytes, in any encoding that Tieline reads."),
  })
  .refine(({ text, base64 }) => (text === undefined) !== (base64 === undefined), 'give either text or base64');

export const uploadSchema = z.strictObject({
  model: fileSchema.optional().describe('A case file. Left out, the active model.'),
  points: fileSchema.optional().describe('A point list. Left out, the active one.'),
});

const differenceSchema = z.object({ added: z.int(), removed: z.int(), changed: z.int() });

export const modelCheckSchema = z.object({
  name: z.string(),
  busCount: z.int(),
  pointCount: z.int(),
  notes: z.array(z.string()).describe('What the case file holds that is not modelled.'),
  elements: differenceSchema.describe('Against the active model.'),
  points: differenceSchema.describe('Against the active point list.'),
});

export type Upload = z.infer<typeof uploadSchema>;
export type ModelCheck = z.infer<typeof modelCheckSchema>;

function sourceOf({ name, text, base64 = '' }: z.infer<typeof fileSchema>): SourceFile {
  return decodeSource(name, text === undefined ? Buffer.from(base64, 'base64') : Buffer.from(text));
}

function difference(before: { id: string }[], after: { id: string }[]): z.infer<typeof differenceSchema> {
  const earlier = new Map(before.map((item) => [item.id, item]));
  const staying = after.filter(({ id }) => earlier.has(id));
  const asStored = (item: object): unknown => JSON.parse(JSON.stringify(item));
  const changed = staying.filter((item) => !isDeepStrictEqual(asStored(item), earlier.get(item.id)));
  return { added: after.length - staying.length, removed: before.length - staying.length, changed: changed.length };
}

const elementsOf = (network: Network) => ELEMENT_LISTS.flatMap((list): { id: string }[] => network[list]);

/** The file that is left out is read again too, so that the points are checked against the model. */
export function readUpload(
  upload: Upload,
  active: PackedModel,
  links: readonly LinkSettings[],
): { draft: ModelDraft; check: ModelCheck } {
  const model = upload.model
    ? sourceOf(upload.model)
    : { name: 'the active model', text: JSON.stringify({ ...NATIVE_HEADER, ...equipmentOf(active) }) };
  const pointList = upload.points
    ? sourceOf(upload.points)
    : { name: 'the active point list', text: writePointList(pointsOf(active)) };
  const content = readModel(model, pointList, links);
  const draft = draftOf(content, model.name);
  const check = {
    name: draft.name,
    busCount: draft.busCount,
    pointCount: draft.pointCount,
    notes: content.notes.map(({ message }) => message),
    elements: difference(elementsOf(equipmentOf(active)), elementsOf(content.network)),
    points: difference(pointsOf(active), content.points),
  };
  return { draft, check };
}
