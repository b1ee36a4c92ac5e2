// Stores each result with its snapshot, and feeds its values to the history.
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';

import { SETTINGS, type Settings } from '../settings/settings';
import { History, studySeries } from '../state/history/history';
import { Records } from '../state/records/records';
import type { Quality } from '../telemetry/point';
import { ChangeFilter } from './element-values';
import { Realtime } from './realtime';
import type { RealtimeResult } from './study-status';

interface Trail {
  filter: ChangeFilter;
  tick: number;
  epoch: number;
  quality: Quality;
}

@Injectable()
export class Recorder implements OnModuleInit, OnModuleDestroy {
  private readonly trails = new Map<string, Trail>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly realtime: Realtime,
    private readonly records: Records,
    private readonly history: History,
  ) {}

  onModuleInit(): void {
    this.realtime.results.subscribe((result) => {
      this.records.add(result);
      if (result.failure === undefined && result.snapshot.settled)
        this.trace(result, result.doubt ? 'suspect' : 'good');
    });
    this.realtime.statuses.subscribe(({ study, health }) => {
      const hasStopped = health === 'failed' || (health === 'stale' && this.realtime.isOld(study));
      if (hasStopped) this.end(study);
    });
  }

  onModuleDestroy(): void {
    for (const study of this.realtime.studies) this.end(study);
  }

  /** A value holds until the next, so a study that stops must end its good values. */
  private end(study: string): void {
    const last = this.realtime.solved(study);
    if (last) this.trace(last, 'stale', Date.now());
  }

  private trace(result: RealtimeResult, quality: Quality, at = Date.parse(result.snapshot.at)): void {
    const { study, epoch, snapshot, summary, values } = result;
    const trail = this.trails.get(study);
    const continues = trail?.quality === quality;
    const isEarly = continues && snapshot.tick - trail.tick < 1000 * this.settings.retention.studyValuesEveryS;
    if (isEarly && trail.epoch === epoch) return;
    const filter = continues ? trail.filter : new ChangeFilter();
    this.trails.set(study, { filter, tick: snapshot.tick, epoch, quality });

    const add = (element: string, quantity: string, value: number) =>
      this.history.add({ series: studySeries(study, element, quantity), at, sourceTime: at, value, quality });
    for (const [quantity, value] of Object.entries(summary)) {
      if (typeof value === 'number' || typeof value === 'boolean') add('', quantity, Number(value));
    }
    for (const k of filter.changes(values).indexes) add(...values.names[k], values.values[k]);
  }
}
