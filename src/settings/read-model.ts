import { createHash } from 'node:crypto';

import type { Network } from '../engine/network/network';
import { type CaseNote, readCase } from '../formats/read-case';
import { readSource } from '../formats/read-source';
import type { SourceFile } from '../formats/source-file';
import type { LinkSettings } from '../telemetry/link-settings';
import type { Point } from '../telemetry/point';
import { readPointList } from '../telemetry/point-list';
import type { Settings } from './settings';

/** A network, and the points that are measured on it. */
export interface ModelContent {
  network: Network;
  points: Point[];
  /** What the case file holds that is not modelled. */
  notes: CaseNote[];
  /** Of the two files' text. */
  digest: string;
}

export function readModel(model: SourceFile, pointList: SourceFile, links: readonly LinkSettings[]): ModelContent {
  const { network, notes } = readCase(model);
  const digest = createHash('sha256').update(model.text).update('\0').update(pointList.text).digest('hex');
  return { network, points: readPointList(pointList, network, links), notes, digest };
}

/** The model and point list that the settings name. */
export const loadModel = ({ modelFile, pointsFile, links }: Settings): ModelContent =>
  readModel(readSource(modelFile), readSource(pointsFile), links);
