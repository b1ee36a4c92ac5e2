// Saved runs, one file each in the data folder.
import { readdir, rm, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';

import { Inject, Injectable, NotFoundException } from '@nestjs/common';
import { z } from 'zod';

import { quoted, suggestion } from '../../engine/errors';
import { SETTINGS, type Settings } from '../../settings/settings';
import { time } from '../../state/journal/entry';

export const saveNameSchema = z
  .string()
  .regex(
    /^[\p{L}\p{N}][\p{L}\p{N} _-]{0,59}$/u,
    'a name has up to 60 letters, digits, spaces, hyphens and underscores',
  );

export const saveSchema = z.object({ name: z.string(), savedAt: time });

const ENDING = '.json';

@Injectable()
export class Saves {
  private readonly folder: string;

  constructor(@Inject(SETTINGS) { dataFolder }: Settings) {
    this.folder = join(dataFolder, 'saved-runs');
  }

  pathOf(name: string): string {
    return join(this.folder, name + ENDING);
  }

  /** The newest first. */
  async list(): Promise<z.infer<typeof saveSchema>[]> {
    const describe = async (name: string) => ({ name, savedAt: (await stat(this.pathOf(name))).mtime.toISOString() });
    const saves = await Promise.all((await this.names()).map(describe));
    return saves.sort((a, b) => b.savedAt.localeCompare(a.savedAt));
  }

  /** Gives its path. */
  async require(name: string): Promise<string> {
    const names = await this.names();
    if (names.includes(name)) return this.pathOf(name);
    throw new NotFoundException(`no run is saved as ${quoted(name)}.${suggestion(name, names)}`);
  }

  async remove(name: string): Promise<void> {
    await rm(await this.require(name));
  }

  private async names(): Promise<string[]> {
    const files = await readdir(this.folder).catch(() => []);
    return files.filter((file) => file.endsWith(ENDING)).map((file) => basename(file, ENDING));
  }
}
