// What-if requests that a user starts, watches and collects later.
import { randomUUID } from 'node:crypto';

import { ConflictException, Injectable, NotFoundException, type OnModuleDestroy } from '@nestjs/common';
import { z } from 'zod';

import { quoted } from '../../engine/errors';
import { reasonOf } from '../../runtime/reason';
import { time } from '../../state/journal/entry';
import type { WhatIfAnswer, WhatIfRequest } from './request';
import { WhatIf, type WhatIfRun } from './what-if';

export const jobSchema = z.object({
  id: z.uuid(),
  study: z.string(),
  createdAt: time,
  state: z.enum(['waiting', 'running', 'done', 'failed', 'cancelled']),
  progressPct: z.number(),
  reason: z.string().optional().describe('Why it failed.'),
});

export type WhatIfJob = z.infer<typeof jobSchema>;

interface Entry extends Pick<WhatIfJob, 'id' | 'study' | 'createdAt'> {
  user: string;
  run: WhatIfRun;
  end?: Pick<WhatIfJob, 'state' | 'reason'>;
}

/** Their answers are held in memory. */
const ENDED_JOBS_HELD = 50;

function describe({ id, study, createdAt, run, end }: Entry): WhatIfJob {
  const share = end?.state === 'done' ? 1 : run.progress();
  const state = share === undefined ? 'waiting' : 'running';
  return { id, study, createdAt, state, progressPct: Math.floor(100 * (share ?? 0)), ...end };
}

@Injectable()
export class WhatIfJobs implements OnModuleDestroy {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly whatIf: WhatIf) {}

  onModuleDestroy(): void {
    for (const { run } of this.entries.values()) run.cancel();
  }

  start(request: WhatIfRequest, user: string): WhatIfJob {
    const run = this.whatIf.start(request);
    const entry: Entry = { id: randomUUID(), study: request.study, createdAt: new Date().toISOString(), user, run };
    this.entries.set(entry.id, entry);
    run.answer.then(
      () => this.end(entry, { state: 'done' }),
      (error: unknown) => this.end(entry, { state: 'failed', reason: reasonOf(error) }),
    );
    return describe(entry);
  }

  list(user: string): WhatIfJob[] {
    return [...this.entries.values()].filter((entry) => entry.user === user).map(describe);
  }

  get(id: string, user: string): WhatIfJob {
    return describe(this.require(id, user));
  }

  async answer(id: string, user: string): Promise<WhatIfAnswer> {
    const entry = this.require(id, user);
    const { state, reason } = describe(entry);
    if (state !== 'done') throw new ConflictException(`the job's state is ${state}${reason ? `: ${reason}` : '.'}`);
    return entry.run.answer;
  }

  cancel(id: string, user: string): WhatIfJob {
    const entry = this.require(id, user);
    this.end(entry, { state: 'cancelled' });
    entry.run.cancel();
    return describe(entry);
  }

  private end(entry: Entry, end: Entry['end']): void {
    entry.end ??= end;
    const ended = [...this.entries.values()].filter((other) => other.end && other !== entry);
    for (const { id } of ended.slice(0, 1 - ENDED_JOBS_HELD)) this.entries.delete(id);
  }

  private require(id: string, user: string): Entry {
    const entry = this.entries.get(id);
    if (entry?.user !== user) throw new NotFoundException(`you have no job ${quoted(id)}.`);
    return entry;
  }
}
