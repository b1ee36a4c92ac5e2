// Tieline's own format: the network schema as JSON, under a name and a version.
import { findBrokenReferences } from '../../engine/check/integrity';
import { InputError } from '../../engine/errors';
import { networkSchema } from '../../engine/network/network';
import type { Case } from '../case';
import { MOST_FAULTS } from '../input-faults';
import { checkJson, parseJson, throwFieldFaults } from '../json';
import { LIMITS, overLimit } from '../limits';
import type { SourceFile } from '../source-file';

export const NATIVE_HEADER = { format: 'tieline-network', version: 1 } as const;

export function readNative(file: SourceFile): Case {
  const refuse = (field: string, reason: string) => throwFieldFaults(file, [{ path: [field], reason }]);
  const { format, version, ...body } = (parseJson(file) ?? {}) as Record<string, unknown>;
  if (format !== NATIVE_HEADER.format) {
    refuse('format', `this JSON is not a Tieline network, which has "format": "${NATIVE_HEADER.format}".`);
  }
  if (typeof version === 'number' && version > NATIVE_HEADER.version) {
    refuse('version', `the file is of version ${version}, from a later Tieline. Upgrade to read it.`);
  }
  if (version !== NATIVE_HEADER.version) refuse('version', `version must be ${NATIVE_HEADER.version}.`);
  if (Array.isArray(body.buses) && body.buses.length > LIMITS.buses) {
    throw new InputError(overLimit(LIMITS.buses, 'buses'), { file: file.name });
  }
  const network = checkJson(file, body, networkSchema);
  throwFieldFaults(file, findBrokenReferences(network, MOST_FAULTS));
  return { network, notes: [] };
}
