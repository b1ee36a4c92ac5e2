import { Readable } from 'node:stream';

import { StreamableFile } from '@nestjs/common';

import { bytesOf, type Packed } from '../../runtime/packed';

const EMPTY_OBJECT_BYTES = '{}'.length;

/** A packed object with some more fields, spliced together without parsing it. */
export function packedAnswer(packed: Packed, more: object): StreamableFile {
  const comma = packed.length > EMPTY_OBJECT_BYTES ? ',' : '';
  const parts = [bytesOf(packed).subarray(0, -1), Buffer.from(comma + JSON.stringify(more).slice(1))];
  const length = parts[0].length + parts[1].length;
  return new StreamableFile(Readable.from(parts), { type: 'application/json; charset=utf-8', length });
}
