import { Injectable } from '@nestjs/common';

/** Where HMIs connect. Each output that is on has set its URL, with no secret in it, once the server has started. */
@Injectable()
export class Endpoints {
  mqtt: string | undefined;
  opcua: string | undefined;
  modbus: string | undefined;
}
