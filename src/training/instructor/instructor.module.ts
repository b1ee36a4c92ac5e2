import { type DynamicModule, Module } from '@nestjs/common';

import { AlarmsModule } from '../../alarms/alarms.module';
import { ControlModule } from '../../control/control.module';
import { SIMULATED_FIELD } from '../../server/routes/system.controller';
import type { SimulatedField } from '../field/field';
import { Instructor } from './instructor';
import { InstructorController } from './instructor.controller';
import { Saves } from './saves';

@Module({ imports: [AlarmsModule, ControlModule], controllers: [InstructorController], providers: [Instructor, Saves] })
export class InstructorModule {
  static around(field: SimulatedField): DynamicModule {
    const providers = [{ provide: SIMULATED_FIELD, useValue: field }];
    return { module: InstructorModule, global: true, providers, exports: providers };
  }
}
