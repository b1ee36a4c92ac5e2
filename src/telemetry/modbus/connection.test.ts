import { once } from 'node:events';
import { createServer } from 'node:net';

import { doubted, eventually, freePort, listen, point, setPoint, undoing } from '../telemetry.fixture';

const undo = undoing(afterEach);

const TABLES = { 1: 'coil', 2: 'discrete', 3: 'holding', 4: 'input' };

/** The answer's function code and data, written from the Modbus application protocol. */
function answer(tables, request) {
  const [code, start, count] = [request[0], request.readUInt16BE(1), request.readUInt16BE(3)];
  if (typeof tables === 'number') return [code | 0x80, tables];
  if (code > 4) {
    const table = tables[code === 5 ? 'coil' : 'holding'];
    if (!(start in table)) return [code | 0x80, 2];
    if (code === 16) for (let k = 0; k < count; k++) table[start + k] = request.readUInt16BE(6 + 2 * k);
    else table[start] = code === 5 ? Number(count === 0xff00) : count;
    return [...request.subarray(0, 5)];
  }
  const values = Array.from({ length: count }, (_, k) => tables[TABLES[code]]?.[start + k]);
  if (values.includes(undefined)) return [code | 0x80, 2];
  const byteOfBits = (_, k) => values.slice(8 * k, 8 * k + 8).reduce((byte, bit, at) => byte | (bit << at), 0);
  const bytes =
    code > 2
      ? values.flatMap((word) => [word >> 8, word & 0xff])
      : Array.from({ length: Math.ceil(count / 8) }, byteOfBits);
  return [code, bytes.length, ...bytes];
}

/** Each unit is its tables, or an exception code. One that is left out never answers. */
async function startGateway(units, port = 0, delayMs = 0) {
  const [requests, sockets] = [[], []];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => undefined));
    socket.on('data', (frame) => {
      const [unit, request] = [frame[6], frame.subarray(7)];
      requests.push({ unit, code: request[0], start: request.readUInt16BE(1), count: request.readUInt16BE(3) });
      if (units[unit] === undefined) return;
      const body = answer(units[unit], request);
      const response = Buffer.from([frame[0], frame[1], 0, 0, 0, body.length + 1, unit, ...body]);
      setTimeout(() => socket.write(response), delayMs);
    });
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const stop = () => server.close() && sockets.splice(0).forEach((socket) => socket.resetAndDestroy());
  undo(stop);
  return { link: linkTo(server.address().port), requests, stop };
}

const linkTo = (port) => ({
  protocol: 'modbus-tcp',
  host: '127.0.0.1',
  port,
  pollMs: 30,
  statusPollMs: 10,
  timeoutMs: 5000,
});
const word = (unit, register) => point(`${unit}:${register}`, `${unit}:input:${register}:uint16`);

it('reads all four tables, bits of registers and two-bit states', async () => {
  const { link } = await startGateway({
    1: { coil: [0, 1], discrete: [0, 0, 1, 0], input: [0x2000, 0x47f1, 0b1_1000], holding: [0xfffe] },
  });
  const { seesGood } = listen(undo, { ...link, byteOrder: 'cdab' }, [
    point('coil', '1:coil:1', { quantity: 'status' }),
    point('pair', '1:discrete:2', { quantity: 'double-status' }),
    point('float', '1:input:0:float32'),
    point('bit', '1:input:2:bit4', { quantity: 'status' }),
    point('bits', '1:input:2:bit2', { quantity: 'double-status' }),
    point('scaled', '1:holding:0:int16', { scale: 0.5 }),
  ]);
  await seesGood({ coil: 1, pair: 0, float: 123456, bit: 1, bits: 1, scaled: -1 });
});

it('merges neighbours into one read, counted from the first register of the link', async () => {
  const { link, requests } = await startGateway({ 1: { input: [10, 11, 12, 13] } });
  const { seesGood, samples } = listen(undo, { ...link, firstRegister: 1 }, [word(1, 1), word(1, 2), word(1, 4)]);
  await seesGood({ '1:1': 10, '1:2': 11, '1:4': 13 });
  await eventually(() => expect(requests.length).toBeGreaterThan(2));
  for (const request of requests) expect(request).toEqual({ unit: 1, code: 4, start: 0, count: 4 });
  expect(samples).toHaveLength(3);
});

it('lets an illegal address spoil only its own point, and a gap none', async () => {
  const { link } = await startGateway({ 1: { input: { 0: 10, 1: 11, 3: 13, 6: 16 } }, 2: 4 });
  const { sees, seesGood, historyOf } = listen(undo, link, [0, 1, 2, 3, 6].map((at) => word(1, at)).concat(word(2, 0)));
  await seesGood({ '1:0': 10, '1:1': 11, '1:3': 13, '1:6': 16 });
  await sees({ '1:2': doubted('bad', /exception 2/), '2:0': doubted('bad', /exception 4/) });
  expect(historyOf('1:3')).toEqual([[13, 'good']]);
});

it.each([
  ['never answers', undefined],
  ['is reported lost by the gateway', 11],
])("keeps a gateway's other units when one %s, and takes it back", async (_, silence) => {
  const units = { 1: { input: [1] }, 2: { input: [2] } };
  const { link } = await startGateway(units);
  const { sees, seesGood, seesLink, historyOf } = listen(undo, { ...link, timeoutMs: 300 }, [word(1, 0), word(2, 0)]);
  await seesGood({ '1:0': 1, '2:0': 2 });
  units[1] = silence;
  await sees({ '1:0': { value: 1, ...doubted('stale', /unit 1 does not answer/) } });
  await seesLink({ state: 'up', silentDevices: ['unit 1'] });
  units[2].input[0] = 20;
  await seesGood({ '2:0': 20 });
  units[1] = { input: [10] };
  await seesGood({ '1:0': 10 });
  await seesLink({ silentDevices: [] });
  expect(historyOf('2:0')).toEqual([
    [2, 'good'],
    [20, 'good'],
  ]);
});

it('takes an open socket on which nothing answers for a dead link', async () => {
  const { link } = await startGateway({});
  const { seesLink, statuses } = listen(undo, { ...link, timeoutMs: 100 }, [word(1, 0), word(2, 0)]);
  await seesLink({ state: 'down', reason: expect.stringMatching(/no unit answers/) });
  expect(statuses.map(({ state }) => state)).toEqual(['down']);
});

it('connects to a device that comes late, and again after it is reset', async () => {
  const port = await freePort();
  const { sees, seesGood, seesLink, statuses } = listen(undo, linkTo(port), [word(1, 0)]);
  await seesLink({ state: 'down', reason: expect.stringMatching(/ECONNREFUSED/) });
  const { stop } = await startGateway({ 1: { input: [1] } }, port);
  await seesGood({ '1:0': 1 });
  stop();
  await sees({ '1:0': { value: 1, ...doubted('stale', /link "link" is down/) } });
  await startGateway({ 1: { input: [2] } }, port);
  await seesGood({ '1:0': 2 });
  expect(statuses.map(({ state }) => state)).toEqual(['down', 'up', 'down', 'up']);
});

it('waits longer after each failed attempt', async () => {
  const attempts = [];
  const server = createServer((socket) => attempts.push(performance.now()) && socket.destroy());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  undo(() => server.close());
  listen(undo, { ...linkTo(server.address().port), reconnectMinMs: 25, reconnectMaxMs: 10_000 }, [word(1, 0)]);
  await eventually(() => expect(attempts.length).toBeGreaterThan(5));
  expect(attempts[5] - attempts[4]).toBeGreaterThan(0.75 * 25 * 2 ** 4);
});

it('reads the flows at once when a breaker moves', async () => {
  const unit = { coil: [1], input: [50] };
  const { link } = await startGateway({ 1: unit });
  const { seesGood } = listen(undo, { ...link, pollMs: 3_000_000, staleS: 10_000 }, [
    point('breaker', '1:coil:0', { quantity: 'status' }),
    word(1, 0),
  ]);
  await seesGood({ breaker: 1, '1:0': 50 });
  Object.assign(unit, { coil: [0], input: [0] });
  await seesGood({ breaker: 0, '1:0': 0 });
});

it('lets breakers and other values take turns on a line that cannot keep up', async () => {
  const { link, requests } = await startGateway(
    { 1: { coil: { 0: 1, 5000: 1 }, input: { 0: 1, 500: 2, 1000: 3 } } },
    0,
    20,
  );
  const breakers = [0, 5000].map((at) => point(`coil ${at}`, `1:coil:${at}`, { quantity: 'status' }));
  const { seesGood } = listen(undo, { ...link, statusPollMs: 1 }, [
    ...breakers,
    ...[0, 500, 1000].map((at) => word(1, at)),
  ]);
  await seesGood({ '1:0': 1, '1:500': 2, '1:1000': 3 });
  expect(requests.slice(0, 6).map(({ code }) => code)).toEqual([1, 4, 1, 4, 1, 4]);
});

it('writes set points, and reports one that is refused', async () => {
  const unit = { coil: [0], holding: [0, 0, 0] };
  const { link } = await startGateway({ 1: unit });
  const { telemetry, seesLink } = listen(undo, link, [
    setPoint('float', '1:holding:0:float32'),
    setPoint('word', '1:holding:2:int16', { scale: 0.01 }),
    setPoint('coil', '1:coil:0', { quantity: 'set-status' }),
    setPoint('absent', '1:holding:9:int16'),
  ]);
  await expect(telemetry.write('float', 1)).rejects.toThrow('is down');
  await seesLink({ state: 'up' });
  await Promise.all([telemetry.write('float', 100), telemetry.write('word', -0.02), telemetry.write('coil', 1)]);
  await expect(telemetry.write('absent', 1)).rejects.toThrow('exception 2');
  await expect(telemetry.write('word', 400)).rejects.toThrow('does not fit in int16');
  await expect(telemetry.write('other', 1)).rejects.toThrow('not a set point');
  expect(unit).toEqual({ coil: [1], holding: [0x42c8, 0, 0xfffe] });
});
