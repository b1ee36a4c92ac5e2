import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { claimFolder } from './demo-files';

let folder;
beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'tieline-claim-'))));
afterEach(() => rmSync(folder, { recursive: true }));

it.each(['postgres', 'pki', 'admin-token'])("leaves alone a folder that holds a real system's %s", async (name) => {
  mkdirSync(join(folder, name));
  await expect(claimFolder(folder)).rejects.toThrow("a real system's");
  expect(readdirSync(folder)).toEqual([name]);
});

it('takes its own folder again', async () => {
  await claimFolder(folder);
  mkdirSync(join(folder, 'postgres'));
  await expect(claimFolder(folder)).resolves.toBeUndefined();
});
