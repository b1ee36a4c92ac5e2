import { basename } from 'node:path';

import { z } from 'zod';

import type { Network } from '../../engine/network/network';
import { pack, type Packed } from '../../runtime/packed';
import type { ModelContent } from '../../settings/read-model';
import type { Point } from '../../telemetry/point';
import { time } from '../journal/entry';

export const modelVersionSchema = z.object({
  version: z.int(),
  name: z.string(),
  note: z.string(),
  createdBy: z.string().nullable().describe('Null when it came from the files that the settings name.'),
  createdAt: time,
  busCount: z.int(),
  pointCount: z.int(),
  active: z.boolean(),
});

export type ModelVersion = z.infer<typeof modelVersionSchema>;

/** A version as threads take it. They parse it once, and know it afterwards by its number. */
export interface PackedModel {
  version: number;
  network: Packed<Network>;
  points: Packed<Point[]>;
}

export interface Model {
  version: number;
  network: Network;
  /** Set points too. */
  points: readonly Point[];
  packed: PackedModel;
}

/** A version that has been read and checked, but not yet stored. */
export interface ModelDraft extends Omit<PackedModel, 'version'> {
  name: string;
  digest: string;
  busCount: number;
  pointCount: number;
}

export function draftOf({ network, points, digest }: ModelContent, file: string): ModelDraft {
  const counts = { busCount: network.buses.length, pointCount: points.length };
  return { name: network.name || basename(file), digest, network: pack(network), points: pack(points), ...counts };
}
