// One server to a data folder. The lock is a listening socket, which ends with its process however that dies.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, realpath, rm } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { InputError } from '../engine/errors';
import { reasonOf } from '../runtime/reason';

const LONGEST_SOCKET_PATH = 100;

/** Inside the folder where it fits, so that containers which share the folder see one lock. */
function lockAddress(folder: string): string {
  const name = `tieline-${createHash('sha256').update(folder).digest('hex').slice(0, 24)}.lock`;
  if (process.platform === 'win32') return `\\\\.\\pipe\\${name}`;
  const inside = join(folder, 'lock');
  return Buffer.byteLength(inside) <= LONGEST_SOCKET_PATH ? inside : join(tmpdir(), name);
}

async function isHeld(address: string): Promise<boolean> {
  const socket = connect(address);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

/** Makes the folder if need be, and locks it. Resolves to the function that unlocks it. */
export async function lockDataFolder(folder: string): Promise<() => Promise<void>> {
  const lock = createServer((socket) => socket.destroy()).unref();
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const address = lockAddress(await realpath(folder));
    if (await isHeld(address)) throw new Error('another Tieline server is using it');
    if (process.platform !== 'win32') await rm(address, { force: true });
    await once(lock.listen(address), 'listening');
  } catch (error) {
    throw new InputError(`cannot be the data folder: ${reasonOf(error)}.`, { file: folder });
  }
  return async () => {
    await once(lock.close(), 'close');
  };
}
