import { accessSync, constants } from 'node:fs';

import type { FieldFault, Path } from '../formats/schema-faults';
import { codeOf } from '../runtime/reason';
import type { Settings } from './settings';

function faultsOfFile(file: string, path: Path): FieldFault[] {
  try {
    accessSync(file, constants.R_OK);
    return [];
  } catch (error) {
    return [{ path, reason: codeOf(error) === 'ENOENT' ? `there is no file ${file}.` : `${file} cannot be read.` }];
  }
}

function faultsUnder(value: unknown, path: Path, key: string): FieldFault[] {
  if (typeof value === 'string') return /Files?$/.test(key) ? faultsOfFile(value, path) : [];
  if (Array.isArray(value)) return value.flatMap((item, k) => faultsUnder(item, [...path, k], key));
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, field]) => faultsUnder(field, [...path, name], name));
}

/** Certificates, keys and maps that cannot be read. A link would otherwise find that out only when it connects. */
export const missingFileFaults = ({ http, links, publish }: Settings): FieldFault[] =>
  faultsUnder({ http, links, publish }, [], '');
