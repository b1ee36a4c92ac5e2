import { Header } from '@nestjs/common';
import { z } from 'zod';

import { ModbusOutput } from '../../publish/modbus/modbus-output';
import { Api, Route } from '../http/route';

@Api('System')
export class ModbusController {
  constructor(private readonly modbus: ModbusOutput) {}

  @Route('GET modbus-map', {
    summary: "The register map of Tieline's Modbus server",
    permission: 'read',
    answers: z.string(),
    mediaType: 'text/csv',
  })
  @Header('content-type', 'text/csv; charset=utf-8')
  map(): string {
    return this.modbus.map();
  }
}
