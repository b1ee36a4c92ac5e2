// A Modbus TCP slave: statuses in discrete inputs, floats in input registers, set points in holding registers.
import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';

import { type IServiceVector, ServerTCP } from 'modbus-serial';

import { type ModbusAddress, type ModbusTable, parseModbusAddress } from '../../../telemetry/modbus/address';
import { decodeRegisters, encodeRegisters } from '../../../telemetry/modbus/registers';
import {
  type DeviceServer,
  isWithinBounds,
  LOOPBACK,
  type Scan,
  type ServedPoint,
  type ServerPlan,
  type SetPoint,
  type StartServer,
} from './device-server';

const ILLEGAL_ADDRESS = 2;
const ILLEGAL_VALUE = 3;
const LAYOUT = { protocol: 'modbus-tcp', firstRegister: 0, byteOrder: 'abcd' } as const;

const float = new DataView(new ArrayBuffer(4));

const exception = (modbusErrorCode: number) => Object.assign(new Error('Modbus exception'), { modbusErrorCode });

type Wired = ModbusAddress & { point: ServedPoint };

class ModbusSlave implements DeviceServer {
  private readonly wired: Wired[];
  /** By unit. Each table is filled from address 0, with no gaps. */
  private readonly tables: Record<ModbusTable, (number[] | undefined)[]> = {
    coil: [],
    discrete: [],
    input: [],
    holding: [],
  };
  private server: ServerTCP | undefined;
  private port: number;

  constructor(
    { points, port }: ServerPlan,
    private readonly onSetPoint: (setPoint: SetPoint) => void,
  ) {
    this.port = port;
    this.wired = points.map((point) => ({ point, ...parseModbusAddress(point.address, point.quantity, LAYOUT) }));
    for (const address of this.wired) this.store(address, 0);
  }

  async listen(): Promise<number> {
    // As text, because the library would take the number 0 for "port 502".
    const server = new ServerTCP(this.requests(), { host: LOOPBACK, port: String(this.port) as unknown as number });
    const listener = (server as unknown as { _server: Server })._server;
    await once(listener, 'listening');
    this.server = server;
    return (this.port = (listener.address() as AddressInfo).port);
  }

  async unplug(): Promise<void> {
    const { server } = this;
    if (server) await new Promise((resolve) => server.close(resolve));
  }

  show({ readings }: Scan): void {
    for (const { unit, table, start, point } of this.wired) {
      const words = this.tables[table][unit] ?? [];
      if (table === 'discrete') words[start] = readings[point.index];
      if (table !== 'input') continue;
      float.setFloat32(0, readings[point.index]);
      words[start] = float.getUint16(0);
      words[start + 1] = float.getUint16(2);
    }
  }

  private store({ unit, table, start, type, order }: ModbusAddress, raw: number): void {
    const words = (this.tables[table][unit] ??= []);
    encodeRegisters(raw, type, order).forEach((word, k) => (words[start + k] = word));
  }

  private table(table: ModbusTable, unit: number, end: number): number[] {
    const words = this.tables[table][unit] ?? [];
    if (end > words.length) throw exception(ILLEGAL_ADDRESS);
    return words;
  }

  private read(table: ModbusTable, unit: number, start: number, length: number): number[] {
    return this.table(table, unit, start + length).slice(start, start + length);
  }

  private write(unit: number, start: number, words: number[]): void {
    const target = this.wired.find((each) => each.table === 'holding' && each.unit === unit && each.start === start);
    if (target?.length !== words.length) throw exception(ILLEGAL_ADDRESS);
    const value = decodeRegisters(words, 0, target.type, target.order);
    if (!isWithinBounds(target.point, value)) throw exception(ILLEGAL_VALUE);
    this.store(target, value);
    this.onSetPoint({ index: target.point.index, value });
  }

  private requests(): IServiceVector {
    return {
      getDiscreteInput: (at: number, unit: number) => this.table('discrete', unit, at + 1)[at] === 1,
      getInputRegister: (at: number, unit: number) => this.read('input', unit, at, 1)[0],
      getMultipleInputRegisters: (at: number, length: number, unit: number) => this.read('input', unit, at, length),
      getHoldingRegister: (at: number, unit: number) => this.read('holding', unit, at, 1)[0],
      setRegisterArray: (at: number, words: number[], unit: number) => this.write(unit, at, words),
    };
  }
}

export const startServer: StartServer = (plan, onSetPoint) => Promise.resolve(new ModbusSlave(plan, onSetPoint));
