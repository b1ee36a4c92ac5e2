import { get } from 'sparkplug-payload';

import { doubted, eventually, listen, point, setPoint, undoing } from '../telemetry.fixture';
import { startBroker, startEdgeNode } from './broker.fixture';
import { decodeSparkplug, encodeSparkplug, numberIn } from './sparkplug-payload';

const undo = undoing(afterEach);

describe('a payload', () => {
  const tahu = get('spBv1.0');

  it.each([
    ['Int8', -5],
    ['Int32', -70_000],
    ['UInt16', 65_535],
    ['Int64', -3],
    ['UInt32', 4_000_000_000],
    ['Double', 0],
  ])('carries the %s %d, from Tahu and from itself', (type, value) => {
    for (const encode of [tahu.encodePayload, encodeSparkplug]) {
      const [metric] = decodeSparkplug(encode({ metrics: [{ name: 'm', type, value }] })).metrics;
      expect(numberIn(metric.value, metric.type)).toBe(value);
    }
  });

  it('keeps the value of a metric that gives only its alias', () => {
    // metrics { alias: 0, int_value: 251 }, seq: 0
    const { seq, metrics } = decodeSparkplug(Buffer.from('1205100050fb011800', 'hex'));
    expect([seq, metrics[0].alias, numberIn(metrics[0].value, 'Int8')]).toEqual([0, 0, -5]);
  });

  it('is read by Tahu, with its quality', () => {
    const bytes = encodeSparkplug({ seq: 3, metrics: [{ name: 'm', type: 'Float', value: 1.5, quality: 500 }] });
    expect(tahu.decodePayload(bytes).metrics).toMatchObject([
      { name: 'm', type: 'Float', value: 1.5, properties: { Quality: { value: 500 } } },
    ]);
  });
});

describe('an edge node', () => {
  const mw = (value, more = {}) => ({ alias: 1, type: 'Double', value, ...more });
  const POINTS = [
    point('mw', 'spBv1.0/grid/north#MW', { staleS: 0.01 }),
    point('breaker', 'spBv1.0/grid/north/bay#Closed', { quantity: 'status' }),
    point('absent', 'spBv1.0/grid/north/bay#Absent'),
    setPoint('order', 'spBv1.0/grid/north/bay#Order'),
  ];

  /** One that was born before Tieline connected. */
  async function alive(more = {}) {
    const broker = await startBroker(undo);
    const births = {
      '': [mw(10, { name: 'MW' })],
      bay: [
        { name: 'Closed', alias: 2, type: 'Boolean', value: true },
        { name: 'Order', alias: 3, type: 'Int16', value: 0 },
      ],
      other: [{ name: 'X', alias: 4, type: 'Double', value: 0 }],
    };
    const node = await startEdgeNode(broker.device, births);
    const listener = listen(undo, { ...broker.link, timeoutMs: 60_000, ...more }, POINTS);
    await listener.seesGood({ mw: 10, breaker: 1 });
    return { ...broker, ...listener, node, births };
  }

  it('is asked for a birth, and then followed by alias round the sequence', async () => {
    const { node, sees, seesGood } = await alive();
    for (let k = 1; k <= 300; k++)
      await (k % 2 ? node.send('DDATA', 'other', [mw(k, { alias: 4 })]) : node.send('NDATA', '', [mw(k)]));
    await node.send('DDATA', 'bay', [{ alias: 2, type: 'Boolean', value: false }]);
    await seesGood({ mw: 300, breaker: 0 });
    await sees({ absent: doubted('bad', /has no such metric/) });
    expect(node.rebirths).toBe(1);
  });

  it('is not trusted after a gap until it is born again, with new aliases', async () => {
    const { node, births, seesGood, historyOf } = await alive();
    births[''] = [mw(30, { name: 'MW', alias: 9 })];
    node.skip(1);
    await node.send('NDATA', '', [mw(20)]);
    await seesGood({ mw: 30, breaker: 1 });
    await node.send('NDATA', '', [mw(40, { alias: 9 })]);
    await seesGood({ mw: 40 });
    expect(historyOf('mw')).toEqual([
      [10, 'good'],
      [10, 'stale'],
      [30, 'good'],
      [40, 'good'],
    ]);
  });

  it('may repeat a message, send history, and give a quality or no value', async () => {
    const { node, sees, historyOf } = await alive();
    await node.send('NDATA', '', [mw(11)]);
    node.skip(-1);
    await node.send('NDATA', '', [mw(11)]);
    await node.send('NDATA', '', [mw(99, { isHistorical: true })]);
    await node.send('NDATA', '', [mw(12, { properties: { Quality: { type: 'Int32', value: 500 } } })]);
    await node.send('NDATA', '', [mw(null)]);
    await sees({ mw: { quality: 'bad' } });
    expect(historyOf('mw')).toEqual([
      [10, 'good'],
      [11, 'good'],
      [12, 'stale'],
      [12, 'bad'],
    ]);
    expect(node.rebirths).toBe(1);
  });

  it('loses a device by itself, and all with its own death, but not with the will of an earlier session', async () => {
    const { node, sees, seesGood, seesLink, telemetry } = await alive();
    await node.die(255);
    await node.send('DDEATH', 'bay');
    await sees({ mw: { quality: 'good' }, breaker: doubted('stale', /grid\/north\/bay is offline/) });
    await seesLink({ silentDevices: ['grid/north/bay'] });
    await node.die();
    await sees({ mw: doubted('stale', /grid\/north is offline/) });
    await seesLink({ state: 'up', silentDevices: ['grid/north'] });
    await expect(telemetry.write('order', 1)).rejects.toThrow('is offline');
    await node.birth();
    await seesGood({ mw: 10, breaker: 1 });
    await seesLink({ silentDevices: [] });
  });

  it('takes a command in the type of its birth', async () => {
    const { node, telemetry } = await alive();
    await telemetry.write('order', -42);
    await eventually(() =>
      expect(node.commands).toMatchObject([{ topic: 'spBv1.0/grid/DCMD/north/bay', type: 'Int16', value: -42 }]),
    );
    expect(Number(node.commands[0].alias)).toBe(3);
  });

  it('is reported silent, and asked again, while it sends no birth', async () => {
    const { link, device } = await startBroker(undo);
    const node = Object.assign(await startEdgeNode(device, { '': [mw(1, { name: 'MW' })] }), { answers: false });
    const { seesLink, seesGood } = listen(undo, { ...link, timeoutMs: 300 }, [POINTS[0]]);
    await seesLink({ state: 'up', silentDevices: ['grid/north'] });
    node.answers = true;
    await seesGood({ mw: 1 });
  });
});

it('announces a primary host, and its end through the will', async () => {
  const { link, device } = await startBroker(undo);
  const states = [];
  device.on('message', (_, payload) => states.push(JSON.parse(payload)));
  await device.subscribeAsync('spBv1.0/STATE/ems');
  const { telemetry, seesLink } = listen(undo, { ...link, sparkplugHostId: 'ems' }, []);
  await seesLink({ state: 'up' });
  await telemetry.stop();
  await eventually(() => expect(states.map(({ online }) => online)).toEqual([true, false]));
  expect(states[1].timestamp).toBe(states[0].timestamp);
});
