import { readFileSync } from 'node:fs';

import { packageFile } from '../runtime/package-files';

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}
