import { Module } from '@nestjs/common';

import { AlarmsModule } from '../alarms/alarms.module';
import { CycleModule } from '../cycle/cycle.module';
import { Control } from './control';
import { Follower } from './follower';
import { FrequencyControl } from './frequency-control';
import { OperatorChoices } from './operator-choices';

@Module({
  imports: [CycleModule, AlarmsModule],
  providers: [Control, Follower, OperatorChoices, FrequencyControl],
  exports: [Control, FrequencyControl],
})
export class ControlModule {}
