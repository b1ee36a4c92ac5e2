import { join } from 'node:path';

/** A file of the public reference data, which is not part of the project: `referenceFile('cases/case14.m')`. */
export function referenceFile(path) {
  const folder = process.env.TIELINE_REFERENCE_DATA;
  if (!folder) throw new Error('set TIELINE_REFERENCE_DATA to the folder of reference data');
  return join(folder, path);
}
