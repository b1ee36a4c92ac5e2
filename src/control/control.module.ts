import { Module } from '@nestjs/common';

import { AlarmsModule } from '../alarms/alarms.module';
import { CycleModule } from '../cycle/cycle.module';
import { Control } from './control';
import { Follower } from './follower';

@Module({ imports: [CycleModule, AlarmsModule], providers: [Control, Follower], exports: [Control] })
export class ControlModule {}
