import { Module } from '@nestjs/common';

import { CycleModule } from '../cycle/cycle.module';
import { restored } from '../state/restored';
import { PoolModule } from '../studies/pool/pool.module';
import { AlarmReporter } from './alarm-report';
import { AlarmRepository } from './alarm-repository';
import { Alarms } from './alarms';
import { LinkWatch } from './watches/link-watch';
import { StudyWatch } from './watches/study-watch';
import { TripWatch } from './watches/trip-watch';

@Module({
  imports: [PoolModule, CycleModule],
  providers: [AlarmRepository, restored(Alarms), AlarmReporter, TripWatch, LinkWatch, StudyWatch],
  exports: [Alarms, AlarmReporter, TripWatch],
})
export class AlarmsModule {}
