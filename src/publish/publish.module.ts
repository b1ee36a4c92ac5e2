import { Module } from '@nestjs/common';

import { AccessModule } from '../access/access.module';
import { AlarmsModule } from '../alarms/alarms.module';
import { CycleModule } from '../cycle/cycle.module';
import { Endpoints } from './endpoints';

@Module({ imports: [AccessModule, CycleModule, AlarmsModule], providers: [Endpoints], exports: [Endpoints] })
export class PublishModule {}
