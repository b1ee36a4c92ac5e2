// The main job: from a breaker in the field, over each protocol, to the HMIs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { parse } from 'csv-parse/sync';
import ModbusRTU from 'modbus-serial';
import { connectAsync } from 'mqtt';
import { ofType } from 'node-opcua';
import { get } from 'sparkplug-payload';

import { START_TIMEOUT_MS, startDemo } from './demo.fixture';
import { mqttHmi, opcUaClient, opcUaHmi } from './hmi.fixture';
import { until } from './until.fixture';

// The standard's node ids of the methods on conditions.
const [ACKNOWLEDGE, ADD_COMMENT, TIMED_SHELVE, UNSHELVE, DISABLE] = ['i=9111', 'i=9029', 'i=2949', 'i=2947', 'i=9028'];
const CURRENT_SESSION_COUNT = 'i=2277';
const [REFRESH_START, REFRESH_END] = [2787, 2788];
const TRIP = 'uncommanded-trip';

let demo, client, hmi, broker;
const tokens = {};

beforeAll(async () => {
  demo = await startDemo();
  broker = demo.mqtt.replace(/\/\/.*@/, '//');
  for (const role of ['viewer', 'operator', 'engineer']) {
    await demo.api.post('users', { name: role, role });
    tokens[role] = await demo.api.post('tokens', { user: role, label: 'HMI' });
  }
  client = await opcUaClient(demo.opcua, join(demo.data, 'hmi'));
  hmi = await opcUaHmi(client, 'operator', tokens.operator.token);
  await demo.healthy(['estimate', 'dispatch']);
}, START_TIMEOUT_MS);

afterAll(async () => {
  await client?.disconnect();
  await demo?.stop();
});

const as = (role) => ({ username: role, password: tokens[role].token });
const unused = [
  'MID-MRL-1',
  'CRN-FDY-1',
  'CRN-UNI-1',
  'TLB-GUL-1',
  'NGT-KEL-1',
  'SLT-CRS-1',
  'GLV-TRN-1',
  'FEN-DNW-1',
  'BRA-KEL-1',
  'PEN-LYD-1',
  'STN-CRN-1',
  'UNI-HBR-1',
  'COR-NGT-1',
];

/** Opens one end of a line that the grid can spare, whose breaker reports over a given protocol. */
async function trip(protocol = '') {
  const { items } = await demo.api.get('points?limit=10000');
  const { element, end } = items.find(
    ({ element, quantity, link }) =>
      unused.includes(element) && quantity.endsWith('status') && link.startsWith(protocol),
  );
  unused.splice(unused.indexOf(element), 1);
  await demo.api.post('simulator/events', { type: 'open', element, end });
  return { element, close: () => demo.api.post('simulator/events', { type: 'close', element }) };
}

describe('OPC UA', () => {
  it.each(['opcua', 'modbus', 'mqtt'])(
    'raises and clears the alarm of a trip that comes in over %s',
    async (protocol) => {
      const { element, close } = await trip(protocol);
      expect(await hmi.event({ element, kind: TRIP })).toMatchObject({
        active: true,
        acknowledged: false,
        message: expect.stringContaining(element),
      });
      await close();
      await hmi.event({ element, kind: TRIP, active: false });
    },
  );

  it('keeps acknowledgements, comments and shelving in step with the console', async () => {
    const { element, close } = await trip();
    const raised = await hmi.event({ element, kind: TRIP });
    expect(await hmi.remark({ ...raised, eventId: Buffer.from('other') }, ACKNOWLEDGE, '')).toBe('BadEventIdUnknown');
    expect(await hmi.remark(raised, ACKNOWLEDGE, 'crew sent')).toBe('Good');
    const { id } = await demo.alarm({ element, kind: TRIP, state: 'acknowledged', acknowledgedBy: 'operator' });
    expect(await hmi.remark(await hmi.event({ element, acknowledged: true }), ADD_COMMENT, 'crew there')).toBe('Good');
    await hmi.event({ element, comment: 'crew there', user: 'operator' });

    expect(await hmi.call(raised.condition, TIMED_SHELVE, { dataType: 'Double', value: 60_000 })).toBe('Good');
    await demo.alarm({ id, state: 'shelved' });
    await hmi.event({ element, shelving: 'TimedShelved' });
    expect(await hmi.call(raised.condition, UNSHELVE)).toBe('Good');
    await demo.api.post(`alarms/${id}/acknowledge`, {});
    await hmi.event({ element, shelving: 'Unshelved', comment: 'crew there', acknowledged: true });
    expect(await hmi.call(raised.condition, DISABLE)).toBe('BadUserAccessDenied');

    const viewer = await opcUaHmi(client, 'viewer', tokens.viewer.token);
    expect(await viewer.refresh()).toBe('Good');
    expect(await viewer.remark(await viewer.event({ element, kind: TRIP, active: true }), ADD_COMMENT, 'no')).toBe(
      'BadUserAccessDenied',
    );
    await viewer.session.close();
    await close();
  });

  it('refreshes only the subscriber who asks, between a start and an end that pass any filter', async () => {
    const { element, close } = await trip();
    const { eventId } = await hmi.event({ element, kind: TRIP });
    const other = await opcUaHmi(client, 'viewer', tokens.viewer.token, ofType('AlarmConditionType'));
    expect(await other.refresh(hmi.subscriptionId)).toBe('BadSubscriptionIdInvalid');
    expect(await other.refresh()).toBe('Good');
    const placeOfType = (type) => other.events.findIndex(({ eventType }) => eventType.value === type);
    await until('the end of the refresh', () => placeOfType(REFRESH_END) >= 0);
    expect(other.events.slice(placeOfType(REFRESH_START), placeOfType(REFRESH_END))).toContainEqual(
      expect.objectContaining({ element, kind: TRIP, eventId }),
    );
    await close();
    await hmi.event({ element, kind: TRIP, active: false });
    expect(hmi.events.filter(({ eventType }) => eventType.value === REFRESH_START)).toEqual([]);
    await other.session.close();
  });

  it('shows values under their substations, by name, and takes no writes', async () => {
    let nodeId = 'i=85';
    for (const name of ['Tieline', 'Substations', 'SLT', 'SLT400A', 'vmPu']) {
      ({ nodeId } = (await hmi.session.browse(nodeId.toString())).references.find(
        ({ browseName }) => browseName.name === name,
      ));
    }
    expect(nodeId.toString()).toBe(hmi.node('values/estimate/SLT400A/vmPu'));
    const good = (path) =>
      until(`a good ${path}`, async () => ((read) => read.statusCode.isGood() && read.value)(await hmi.read(path)));
    expect((await good('values/estimate/SLT400A/vmPu')).value).toBeCloseTo(1.025, 2);
    expect((await good('values/dispatch/SKE-G1/basePointMw')).value).toBeGreaterThan(100);
    expect((await good('results/estimate/summary/loadMw')).value).toBeGreaterThan(2000);
    expect((await hmi.read('values/estimate/nowhere/vmPu')).statusCode.name).toBe('BadNodeIdUnknown');
    expect(
      (await hmi.session.write({ nodeId, attributeId: 13, value: { value: { dataType: 'Double', value: 1 } } })).name,
    ).toBe('BadNotWritable');
  });

  it('marks its data as training', async () => {
    expect((await hmi.read('tieline/training')).value.value).toBe(true);
  });

  it('refuses anonymous users, wrong passwords and certificates that it does not trust', async () => {
    await expect(client.createSession()).rejects.toThrow();
    await expect(client.createSession({ type: 1, userName: 'viewer', password: 'wrong' })).rejects.toThrow(
      'BadUserAccessDenied',
    );
    const secure = { securityMode: 'SignAndEncrypt', securityPolicy: 'Basic256Sha256' };
    await expect(opcUaClient(demo.opcua, join(demo.data, 'hmi'), secure)).rejects.toThrow();
  });
});

describe('MQTT', () => {
  it('retains results and base points, each with its health', async () => {
    const { client, message } = await mqttHmi(broker, 'tieline/#', as('viewer'));
    await message({ topic: 'tieline/status', online: true, training: true, retain: true });
    expect((await message({ topic: 'tieline/results/estimate', health: 'ok' })).summary.loadMw).toBeGreaterThan(2000);
    expect((await message({ topic: 'tieline/values/dispatch/SKE-G1', health: 'ok' })).basePointMw).toBeGreaterThan(100);
    await client.endAsync();
  });

  it('announces a trip, marks the results stale, takes an acknowledgement, and erases the alarm at its end', async () => {
    const { client, message, messages } = await mqttHmi(broker, 'tieline/#', as('operator'));
    const { element, close } = await trip();
    const { id, topic } = await message({ element, kind: TRIP, change: 'raised', retain: false });
    await message({ topic: 'tieline/results/flow', health: 'stale' });
    await client.publishAsync(`tieline/acknowledge/${id}`, '', { qos: 1 });
    await message({ id, state: 'acknowledged', acknowledgedBy: 'operator' });
    await close();
    await message({ id, state: 'normal' });
    await until('an empty message', () => messages.some((each) => each.topic === topic && each.payload.length === 0));
    await client.endAsync();
  });

  it.each([
    ['viewer', 'tieline/acknowledge/x'],
    ['operator', 'field/x'],
    ['engineer', 'tieline/results/flow'],
    ['engineer', 'spBv1.0/demo/DDATA/tieline/flow'],
  ])('cuts off any %s who publishes to %s', async (role, topic) => {
    const client = await connectAsync(broker, { reconnectPeriod: 0, ...as(role) });
    client.publish(topic, '{}');
    await until('a closed connection', () => !client.connected);
    expect(client.connected).toBe(false);
  });

  it('refuses a client with no user', async () => {
    await expect(connectAsync(broker, { reconnectPeriod: 0 })).rejects.toThrow('Not authorized');
  });

  it('is born again as a Sparkplug node when a host asks, with an unbroken sequence', async () => {
    const sparkplug = get('spBv1.0');
    const { client, message, messages } = await mqttHmi(broker, 'spBv1.0/demo/#', as('viewer'));
    const rebirth = sparkplug.encodePayload({
      timestamp: Date.now(),
      metrics: [{ name: 'Node Control/Rebirth', type: 'Boolean', value: true }],
    });
    await client.publishAsync('spBv1.0/demo/NCMD/tieline', Buffer.from(rebirth));
    await message({ topic: 'spBv1.0/demo/DBIRTH/tieline/alarms' });
    await client.endAsync();

    const since = messages.slice(messages.findIndex(({ topic }) => topic.includes('NBIRTH')));
    const payloads = since.map(({ payload }) => sparkplug.decodePayload(payload));
    expect(payloads.map(({ seq }) => Number(seq))).toEqual(payloads.map((_, k) => k));
    expect(payloads[0].metrics).toContainEqual(expect.objectContaining({ name: 'training', value: true }));
    const { metrics } = payloads[since.findIndex(({ topic }) => topic.endsWith('/dispatch'))];
    expect(metrics.find(({ name }) => name === 'values/SKE-G1/basePointMw').value).toBeGreaterThan(100);
  });
});

it('Modbus shows the values of its exported map, a heartbeat and the training mark, and takes no writes', async () => {
  const answer = await fetch(`${demo.url}/api/v1/modbus-map`, { headers: { authorization: `Bearer ${demo.token}` } });
  const map = parse(await answer.text(), { columns: true, bom: true });
  const { address } = map.find(({ element, quantity }) => element.includes('SLT400A') && quantity === 'vmPu');
  const master = new ModbusRTU();
  await master.connectTCP('127.0.0.1', { port: Number(new URL(demo.modbus).port) });
  const vmPu = await until('a number', async () =>
    (await master.readInputRegisters(Number(address), 2)).buffer.readFloatBE(),
  );
  expect(vmPu).toBeCloseTo(1.025, 2);
  expect((await master.readHoldingRegisters(5, 1)).data).toEqual([1]);
  const heartbeat = async () => (await master.readHoldingRegisters(0, 1)).data[0];
  const first = await heartbeat();
  await until('a heartbeat', async () => (await heartbeat()) > first);
  await expect(master.writeRegister(100, 1)).rejects.toMatchObject({ modbusCode: 1 });
  await expect(master.writeRegisters(100, [1, 2])).rejects.toMatchObject({ modbusCode: 1 });
  await new Promise((resolve) => master.close(resolve));
});

it('passes off no value as good in an area that the meters no longer cover', async () => {
  const isLost = (row) => /^[^,]*(CPE|LYD|PEN|MRL)[^,]*\.(mw|mvar|voltage-kv|current-a),/.test(row);
  const rows = readFileSync(join(demo.data, 'demo-points.csv'), 'utf8').split('\n');
  const points = { name: 'fewer.csv', text: rows.filter((row) => !isLost(row)).join('\n') };
  await demo.api.post(`models/${(await demo.api.post('models', { points })).version}/activate`);
  const paths = ['CPE110/vmPu', 'PEN-CPE-1/pFromMw', 'PEN-CPE-1/fromClosed', 'SLT400A/vmPu'];
  const statuses = () =>
    Promise.all(paths.map(async (path) => (await hmi.read(`values/estimate/${path}`)).statusCode.name));
  const marked = 'UncertainSubNormal,UncertainSubNormal,Good,Good';
  await until(marked, async () => (await statuses()).join() === marked);
  const lastQuality = async () => (await demo.api.get('history?element=CPE110&quantity=vmPu')).items.at(-1).quality;
  expect(await until('doubt in the history', async () => (await lastQuality()) === 'suspect')).toBe(true);
});

it('ends the sessions of a token that is revoked', async () => {
  const subscriber = await connectAsync(broker, { reconnectPeriod: 0, ...as('operator') });
  const watcher = await client.createSession({ type: 1, userName: 'viewer', password: tokens.viewer.token });
  const sessionCount = async () => (await watcher.read({ nodeId: CURRENT_SESSION_COUNT, attributeId: 13 })).value.value;
  const before = await sessionCount();
  await demo.api.remove(`tokens/${tokens.operator.id}`);
  await until('a closed connection', () => !subscriber.connected);
  expect(await until('a closed session', async () => before - (await sessionCount()))).toBe(1);
});
