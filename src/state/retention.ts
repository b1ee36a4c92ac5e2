// Keeps the database bounded.
import { Inject, Injectable, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';

import { reasonOf } from '../runtime/reason';
import { DAY_MS, MINUTE_MS } from '../runtime/time';
import { SETTINGS, type Settings } from '../settings/settings';
import { History } from './history/history';
import { Journal } from './journal/journal';
import { Records } from './records/records';

@Injectable()
export class Retention implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('retention');
  private timer: NodeJS.Timeout | undefined;
  private sweeping: Promise<void> | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly history: History,
    private readonly records: Records,
    private readonly journal: Journal,
  ) {}

  onApplicationBootstrap(): void {
    this.timer = setInterval(() => {
      this.sweeping ??= this.sweep(Date.now())
        .catch((error: unknown) => this.logger.error(`old data cannot be dropped: ${reasonOf(error)}`))
        .finally(() => (this.sweeping = undefined));
    }, MINUTE_MS);
  }

  async onModuleDestroy(): Promise<void> {
    clearInterval(this.timer);
    await this.sweeping;
  }

  async sweep(now: number): Promise<void> {
    const { historyDays, snapshotDays, recentS, eventDays } = this.settings.retention;
    await this.history.dropBefore(now - historyDays * DAY_MS);
    await this.records.drop(now - snapshotDays * DAY_MS, now - recentS * 1000);
    await this.journal.dropEventsBefore(now - eventDays * DAY_MS);
  }
}
