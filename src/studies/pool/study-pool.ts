// The threads of the server. Every running study has one of its own, so the system's scheduler shares the cores.
import { availableParallelism } from 'node:os';

import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';

import { packageFile } from '../../runtime/package-files';
import { schedules } from '../../settings/cycle-settings';
import { SETTINGS, type Settings } from '../../settings/settings';
import { Lane } from './lane';

/** The injection token of the threads' entry file. */
export const THREAD_FILE = Symbol('thread file');
export const usualThreadFile = (): string => packageFile('dist/studies/pool/thread.js');

@Injectable()
export class StudyPool implements OnModuleDestroy {
  private readonly lanes = new Map<string, Lane>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(THREAD_FILE) private readonly file: string,
  ) {}

  /** For the estimate alone. Even it gives way to the event loop and the links, which carry the alarms. */
  get fast(): Lane {
    return this.lane('fast', 1, 1, 4);
  }

  /** For what users wait for. It has room for one request beside the what-ifs. */
  get interactive(): Lane {
    return this.lane('interactive', this.settings.studies.whatIf.running + 1, this.threadsPerJob, 6);
  }

  /** For the other real-time studies. */
  get slow(): Lane {
    return this.lane('slow', schedules(this.settings.cycle).size, this.threadsPerJob, 9);
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([...this.lanes.values()].map((lane) => lane.close()));
  }

  private get threadsPerJob(): number {
    return this.settings.studies.threads ?? availableParallelism();
  }

  /** Threads start when they are first needed. */
  private lane(name: string, jobs: number, threadsPerJob: number, niceness: number): Lane {
    const lane =
      this.lanes.get(name) ?? new Lane({ file: this.file, maxThreads: jobs * threadsPerJob, threadsPerJob, niceness });
    this.lanes.set(name, lane);
    return lane;
  }
}
