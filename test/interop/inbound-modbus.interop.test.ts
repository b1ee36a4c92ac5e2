// Tieline as the master of pymodbus, with mbpoll as a second opinion.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

import {
  doubted,
  freePort,
  listen,
  point,
  scratchFolder,
  setPoint,
  undoing,
} from '../../src/telemetry/telemetry.fixture';
import { startPeer } from './devices/peer';

const undo = undoing(afterEach);

const startSlave = (...args) =>
  startPeer(undo, ['/usr/bin/python3', join(__dirname, 'devices/modbus_slave.py'), ...args], /ready/);

async function overTcp() {
  const port = await freePort();
  return { slave: await startSlave('tcp', String(port)), link: { protocol: 'modbus-tcp', host: '127.0.0.1', port } };
}

async function overSerial() {
  const folder = scratchFolder(undo);
  const [near, far] = [join(folder, 'near'), join(folder, 'far')];
  const ends = [near, far].map((path) => `pty,raw,echo=0,link=${path}`);
  const cable = await startPeer(undo, ['socat', '-d', '-d', ...ends], /starting data transfer/);
  return { cable, slave: await startSlave('rtu', far), link: { protocol: 'modbus-rtu', device: near, parity: 'none' } };
}

const TYPES = [
  ['int16', 0, -1234],
  ['uint16', 1, 54_321],
  ['int32', 2, -123_456_789],
  ['uint32', 4, 3_456_789_012],
  ['float32', 6, 230.25],
  ['int64', 8, -1_234_567_890_123],
  ['uint64', 12, 9_007_199_254_740_991],
  ['float64', 16, 49.987654321],
];
const VALUES = Object.fromEntries(
  ['abcd', 'cdab', 'badc', 'dcba'].flatMap((order, k) =>
    TYPES.map(([type, at, value]) => [`1:input:${20 * k + at}:${type}:${order}`, value]),
  ),
);
const TIMES = { pollMs: 100, timeoutMs: 500 };

describe.each([
  ['TCP', overTcp],
  ['RTU', overSerial],
])('over %s', (_, connect) => {
  it('reads every type in every order and all four tables, past a silent unit and an illegal address', async () => {
    const { link } = await connect();
    const { sees, seesGood, seesLink } = listen(undo, { ...link, ...TIMES }, [
      ...Object.keys(VALUES).map((address) => point(address, address)),
      point('coil', '1:coil:0', { quantity: 'status' }),
      point('pair', '1:discrete:1', { quantity: 'double-status' }),
      point('holding', '2:holding:0:uint16'),
      point('illegal', '1:input:80:uint16'),
      point('silent', '3:input:0:uint16'),
    ]);
    await seesGood({ ...VALUES, coil: 1, pair: 1, holding: 0 });
    await sees({ illegal: doubted('bad', /exception 2/), silent: doubted('stale', /unit 3 does not answer/) });
    await seesLink({ state: 'up', silentDevices: ['unit 3'] });
  });

  it('writes a set point, and outlives the slave being killed and restarted', async () => {
    const { link, slave } = await connect();
    const points = [setPoint('order', '1:holding:0:float32'), point('echo', '1:holding:0:float32')];
    const { telemetry, sees, seesGood } = listen(undo, { ...link, ...TIMES }, points);
    await seesGood({ echo: 0 });
    await telemetry.write('order', 87.5);
    await seesGood({ echo: 87.5 });
    await slave.kill();
    await sees({ echo: { value: 87.5, ...doubted('stale', /is down/) } });
    await expect(telemetry.write('order', 1)).rejects.toThrow('is down');
    await slave.start();
    await seesGood({ echo: 0 });
  });
});

it('agrees with mbpoll, which counts from 1 and puts the low word first', async () => {
  const { link } = await overTcp();
  const points = [point('in', '1:holding:1:float32'), setPoint('out', '1:holding:3:float32')];
  const { telemetry, seesGood } = listen(undo, { ...link, ...TIMES, firstRegister: 1, byteOrder: 'cdab' }, points);
  await seesGood({ in: 0 });
  const mbpoll = (...args) => String(execFileSync('mbpoll', ['-1', '-p', String(link.port), '-t', '4:float', ...args]));
  mbpoll('-r', '1', '127.0.0.1', '412.75');
  await seesGood({ in: 412.75 });
  await telemetry.write('out', 33.125);
  expect(mbpoll('-r', '3', '127.0.0.1')).toMatch(/\[3\]:\s+33.125/);
});

it('notices a slave that hangs with its socket open', async () => {
  const { link, slave } = await overTcp();
  const { sees, seesGood } = listen(undo, { ...link, ...TIMES, staleS: 600 }, [point('p', '2:input:0:uint16')]);
  await seesGood({ p: 2 });
  slave.freeze();
  await sees({ p: { quality: 'stale' } });
  slave.thaw();
  await seesGood({ p: 2 });
});

it('opens a serial port again after it has been unplugged', async () => {
  const { link, slave, cable } = await overSerial();
  const { sees, seesGood } = listen(undo, { ...link, ...TIMES }, [point('p', '2:input:0:uint16')]);
  await seesGood({ p: 2 });
  await cable.kill();
  await sees({ p: { quality: 'stale' } });
  await slave.kill();
  await cable.start();
  await slave.start();
  await seesGood({ p: 2 });
});
