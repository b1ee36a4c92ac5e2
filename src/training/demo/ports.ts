import { once } from 'node:events';
import { createServer } from 'node:net';

/** Gives the port to put in the settings for a usual one: itself, or 0 for any. */
export type PortChooser = (usual: number) => Promise<number>;

export const anyPort: PortChooser = () => Promise.resolve(0);

export const usualPortIfFree: PortChooser = async (usual) => {
  const trial = createServer();
  try {
    await once(trial.listen(usual, '127.0.0.1'), 'listening');
    await once(trial.close(), 'close');
    return usual;
  } catch {
    return 0;
  }
};
