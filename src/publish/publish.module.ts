import { Module } from '@nestjs/common';

import { AccessModule } from '../access/access.module';
import { AlarmsModule } from '../alarms/alarms.module';
import { CycleModule } from '../cycle/cycle.module';
import { Bulletin } from './bulletin';
import { Endpoints } from './endpoints';
import { ModbusOutput } from './modbus/modbus-output';
import { MqttOutput } from './mqtt/mqtt-output';
import { OpcUaOutput } from './opcua/opcua-output';

@Module({
  imports: [AccessModule, CycleModule, AlarmsModule],
  providers: [Endpoints, Bulletin, MqttOutput, OpcUaOutput, ModbusOutput],
  exports: [Endpoints, ModbusOutput],
})
export class PublishModule {}
