import { doubted, eventually, listen, point, setPoint, undoing } from '../telemetry.fixture';
import { startBroker } from './broker.fixture';

const undo = undoing(afterEach);

async function subscribed(points, more = {}) {
  const broker = await startBroker(undo);
  const listener = listen(undo, { ...broker.link, ...more }, points);
  await listener.seesLink({ state: 'up' });
  return { ...broker, ...listener };
}

it('reads bare values and JSON paths, with the nearest time and quality', async () => {
  const { publish, sees, seesGood } = await subscribed([
    point('bare', 'a'),
    point('word', 'b', { quantity: 'status' }),
    point('deep', "c#$.bays[1]['p.mw']"),
    point('doubtful', 'c#bays[0].mw'),
  ]);
  const time = Date.now() - 1000;
  await publish('a', ' -1.5e2\n');
  await publish('b', 'CLOSED');
  const bays = [{ mw: 1, quality: 'Uncertain', timestamp: time / 1000 - 1 }, { 'p.mw': '7.5' }];
  await publish('c', { timestamp: new Date(time).toISOString(), quality: 'good', bays });
  await seesGood({ bare: -150, word: 1, deep: 7.5 });
  await sees({ deep: { sourceTime: time }, doubtful: { value: 1, quality: 'suspect', sourceTime: time - 1000 } });
});

it.each([
  ['{"mw": 1', /not JSON/],
  ['{"mw": null}', /no value/],
  ['{"mw": ""}', /not a number/],
  ['{"mw": "1,5"}', /not a number/],
  ['{"mw": [1]}', /a list or a structure/],
  ['{"mw": 1e999}', /Infinity/],
])('keeps the last value and calls it bad after %s', async (payload, reason) => {
  const { publish, sees } = await subscribed([point('p', 'a#$.mw')]);
  await publish('a', { mw: 5 });
  await publish('a', payload);
  await sees({ p: { value: 5, ...doubted('bad', reason) } });
});

it('does not take an old retained message for news', async () => {
  const { link, publish } = await startBroker(undo);
  await publish('bare', '1', true);
  await publish('old', { mw: 2, timestamp: Date.now() - 3_600_000 }, true);
  await publish('fresh', { mw: 3, timestamp: Date.now() }, true);
  const points = [point('bare', 'bare'), point('old', 'old#mw'), point('fresh', 'fresh#mw')];
  const { sees, seesGood } = listen(undo, { ...link, staleS: 600 }, points);
  await sees({
    bare: { value: 1, quality: 'stale' },
    old: { value: 2, quality: 'stale' },
    fresh: { value: 3, quality: 'good' },
  });
  await publish('bare', '1', true);
  await seesGood({ bare: 1 });
});

it('turns a silent topic stale on a live link, and a still one suspect', async () => {
  const points = [
    point('silent', 'a', { staleS: 0.2 }),
    point('never', 'b', { staleS: 0.2 }),
    point('still', 'c', { frozenS: 0.2 }),
  ];
  const { publish, sees, seesLink } = await subscribed(points, { staleS: 600 });
  await publish('a', '1');
  await publish('c', '1');
  await sees({
    silent: { value: 1, ...doubted('stale', /over 0.2 s old/) },
    never: { value: null, ...doubted('stale', /no value has arrived/) },
    still: doubted('suspect', /frozen/),
  });
  await seesLink({ state: 'up' });
});

it('counts late and duplicate messages, and drops them', async () => {
  const { publish, seesGood, seesLink, historyOf } = await subscribed([point('p', 'a#mw')], { staleS: 600 });
  const now = Date.now();
  for (const [mw, ageMs] of [
    [2, 20],
    [1, 30],
    [2, 20],
    [3, 10],
  ])
    await publish('a', { mw, timestamp: now - ageMs });
  await seesGood({ p: 3 });
  await seesLink({ discarded: 2 });
  expect(historyOf('p')).toEqual([
    [2, 'good'],
    [3, 'good'],
  ]);
});

it('subscribes again on a broker that has forgotten it, and uses the second source meanwhile', async () => {
  const [main, other] = [await startBroker(undo), await startBroker(undo)];
  const second = { link: 'other', address: 'b', scale: 1, offset: 0, sign: 1 };
  const { seesGood, seesLink, statuses, historyOf } = listen(
    undo,
    [main.link, { id: 'other', ...other.link }],
    [point('p', 'a', { second })],
  );
  await eventually(() => expect(statuses).toHaveLength(2));
  await other.publish('b', '2');
  await seesGood({ p: 2 });
  await main.publish('a', '1');
  await seesGood({ p: 1 });
  await main.stop();
  await seesLink({ state: 'down' });
  const restarted = await startBroker(undo, { port: main.port });
  await seesLink({ state: 'up' });
  await restarted.publish('a', '3');
  await seesGood({ p: 3 });
  expect(historyOf('p')).toEqual([2, 1, 2, 3].map((value) => [value, 'good']));
});

it('lets a refused subscription spoil only its own points', async () => {
  const authorizeSubscribe = (_client, subscription, done) =>
    done(null, subscription.topic === 'secret' ? null : subscription);
  const { link, publish } = await startBroker(undo, { authorizeSubscribe });
  const { sees, seesGood, seesLink } = listen(undo, link, [point('refused', 'secret'), point('p', 'a')]);
  await seesLink({ state: 'up' });
  await publish('a', '1');
  await seesGood({ p: 1 });
  await sees({ refused: doubted('bad', /refused the subscription/) });
});

it('says that a password is wrong without saying the password', async () => {
  const authenticate = (_client, username, _password, done) => done(null, username === 'device');
  const { link } = await startBroker(undo, { authenticate });
  const { seesLink, logs } = listen(undo, { ...link, username: 'ems', password: 'hunter2' }, [point('p', 'a')]);
  await seesLink({ state: 'down', reason: expect.stringMatching(/Not authorized/) });
  expect(logs).toHaveLength(1);
  expect(JSON.stringify(logs)).not.toContain('hunter2');
});

it('publishes set points, and retains none', async () => {
  const { telemetry, device, publish } = await subscribed([
    setPoint('bare', 'set/a'),
    setPoint('nested', 'set/b#$.unit.mw'),
  ]);
  await telemetry.write('bare', 1);
  const heard = [];
  device.on('message', (topic, payload) => heard.push(`${topic} ${payload}`));
  await device.subscribeAsync('set/#');
  await publish('set/mark', 'x');
  await telemetry.write('bare', 12.5);
  await telemetry.write('nested', 40);
  await eventually(() => expect(heard).toEqual(['set/mark x', 'set/a 12.5', 'set/b {"unit":{"mw":40}}']));
});
