import { Injectable, ServiceUnavailableException } from '@nestjs/common';

import type { Packed } from '../runtime/packed';
import type { Snapshot } from '../state/records/snapshot';
import { ESTIMATE } from '../studies/pool/job';
import type { Present } from '../studies/what-if/present';
import { Realtime } from './realtime';
import { ageOf, type LiveSnapshot } from './study-status';

@Injectable()
export class LivePresent implements Present {
  constructor(private readonly realtime: Realtime) {}

  snapshot(): LiveSnapshot {
    const solved = this.realtime.solved(ESTIMATE);
    if (solved) return solved.snapshot;
    const { health, reason = '' } = this.realtime.status(ESTIMATE);
    throw new ServiceUnavailableException(`there is no state to study. The estimate's health is ${health}: ${reason}`);
  }

  doubt(snapshot: LiveSnapshot): string | undefined {
    if (snapshot.epoch !== this.realtime.epoch) return 'the network has changed since.';
    const { reason, staleAfterS } = this.realtime.status(ESTIMATE);
    const isOld = ageOf(snapshot) > staleAfterS;
    return snapshot.doubt ?? reason ?? (isOld ? `its snapshot is more than ${staleAfterS} s old.` : undefined);
  }

  result(study: string, { modelVersion }: Snapshot): Packed | undefined {
    const solved = this.realtime.schedules.has(study) ? this.realtime.solved(study) : undefined;
    return solved?.snapshot.modelVersion === modelVersion ? solved.body : undefined;
  }
}
