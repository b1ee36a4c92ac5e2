// Large values are stored as gzipped JSON. zlib does the work off the event loop.
import { promisify } from 'node:util';
import { constants, gunzip, gzip } from 'node:zlib';

import { bytesOf, type Packed, share } from '../../runtime/packed';

const CHUNK_BYTES = 1 << 18;

export const compress = (packed: Packed): Promise<Buffer> =>
  promisify(gzip)(bytesOf(packed), { level: constants.Z_BEST_SPEED, chunkSize: CHUNK_BYTES });

export const expand = async <Value>(stored: Buffer): Promise<Packed<Value>> =>
  share(await promisify(gunzip)(stored, { chunkSize: CHUNK_BYTES }));
