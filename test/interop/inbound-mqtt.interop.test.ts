// Tieline as a subscriber on Mosquitto.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';

import { connectAsync } from 'mqtt';
import { get } from 'sparkplug-payload';

import { startEdgeNode } from '../../src/telemetry/mqtt/broker.fixture';
import {
  doubted,
  freePort,
  listen,
  point,
  scratchFolder,
  setPoint,
  undoing,
} from '../../src/telemetry/telemetry.fixture';
import { makeCertificate, startPeer } from './devices/peer';

const undo = undoing(afterEach);
const PASSWORD = 'right password';

/** With an open port for the devices, and one that asks for TLS, a client certificate and a password. */
async function startMosquitto() {
  const folder = scratchFolder(undo);
  const [port, securePort] = [await freePort(), await freePort()];
  const own = makeCertificate(folder, 'broker', 'subjectAltName=IP:127.0.0.1');
  const client = makeCertificate(folder, 'ems');
  execFileSync('mosquitto_passwd', ['-c', '-b', join(folder, 'passwords'), 'ems', PASSWORD]);
  const settings = [
    ...['per_listener_settings true', `user ${userInfo().username}`, 'log_type all'],
    ...[`listener ${port} 127.0.0.1`, 'allow_anonymous true'],
    ...[`listener ${securePort} 127.0.0.1`, `certfile ${own.certificateFile}`, `keyfile ${own.keyFile}`],
    ...[`cafile ${client.certificateFile}`, 'require_certificate true', `password_file ${join(folder, 'passwords')}`],
  ];
  writeFileSync(join(folder, 'mosquitto.conf'), `${settings.join('\n')}\n`);
  const broker = await startPeer(undo, ['mosquitto', '-c', join(folder, 'mosquitto.conf')], /running/);
  const address = ['-h', '127.0.0.1', '-p', String(port)];
  return {
    broker,
    address,
    plain: { protocol: 'mqtt', url: `mqtt://127.0.0.1:${port}` },
    secure: {
      protocol: 'mqtt',
      url: `mqtts://127.0.0.1:${securePort}`,
      caFile: own.certificateFile,
      ...client,
      username: 'ems',
      password: PASSWORD,
    },
    publish: (topic, message, ...flags) =>
      execFileSync('mosquitto_pub', [...address, '-q', '1', '-t', topic, '-m', message, ...flags]),
  };
}

describe.each([
  ['3.1.1', 'plain'],
  ['5', 'plain'],
  ['3.1.1', 'secure'],
  ['5', 'secure'],
])('MQTT %s on the %s port', (version, port) => {
  it('reads, writes, and subscribes again after the broker is killed and restarted', async () => {
    const { broker, publish, address, ...links } = await startMosquitto();
    publish('old', '7', '--retain');
    const points = [point('bare', 'a'), point('json', 'b#$.bay.mw'), point('old', 'old'), setPoint('order', 'order')];
    const { telemetry, sees, seesGood, seesLink } = listen(undo, { ...links[port], version, clientId: 'ems' }, points);
    await seesLink({ state: 'up' });
    await broker.says(version === '5' ? /as ems \(p5/ : /as ems \(p2/);
    publish('a', '1.5');
    publish('b', '{"bay": {"mw": -20}}');
    await seesGood({ bare: 1.5, json: -20 });
    await sees({ old: { value: 7, ...doubted('stale', /retained/) } });

    const device = await startPeer(
      undo,
      ['stdbuf', '-oL', 'mosquitto_sub', ...address, '-d', '-v', '-t', 'order'],
      /Subscribed/,
    );
    await telemetry.write('order', 42.5);
    await device.says(/order 42.5/);

    await broker.kill();
    await sees({ bare: doubted('stale', /is down/), json: doubted('stale', /is down/) });
    await broker.start();
    await seesLink({ state: 'up' });
    publish('a', '2.5');
    await sees({ bare: { value: 2.5, quality: 'good' }, json: { value: -20, quality: 'stale' } });
  });
});

it('names the cause when the broker is not trusted, or the password is wrong', async () => {
  const { secure } = await startMosquitto();
  await listen(undo, { ...secure, caFile: undefined }, []).seesLink({
    state: 'down',
    reason: expect.stringMatching(/self.signed/),
  });
  await listen(undo, { ...secure, password: 'wrong' }, []).seesLink({
    state: 'down',
    reason: expect.stringMatching(/Not authorized/),
  });
});

it('notices a broker that hangs with its socket open', async () => {
  const { broker, plain } = await startMosquitto();
  const { seesLink } = listen(undo, { ...plain, keepAliveS: 1 }, [point('p', 'a')]);
  await seesLink({ state: 'up' });
  broker.freeze();
  await seesLink({ state: 'down' });
  broker.thaw();
  await seesLink({ state: 'up' });
});

it('follows a Sparkplug node through a restart of the broker, and to its death by will', async () => {
  const { broker, plain } = await startMosquitto();
  const payload = Buffer.from(get('spBv1.0').encodePayload({ metrics: [{ name: 'bdSeq', type: 'UInt64', value: 0 }] }));
  const client = await connectAsync(plain.url, {
    reconnectPeriod: 50,
    will: { topic: 'spBv1.0/grid/NDEATH/north', payload, qos: 1 },
  });
  undo(() => client.on('error', () => undefined).end(true));
  const births = { bay: [{ name: 'MW', alias: 1, type: 'Float', value: 10 }] };
  const node = await startEdgeNode(client, births);
  const { sees, seesGood, seesLink } = listen(undo, { ...plain, version: '5', timeoutMs: 1000 }, [
    point('p', 'spBv1.0/grid/north/bay#MW'),
  ]);
  await seesGood({ p: 10 });
  await node.send('DDATA', 'bay', [{ alias: 1, type: 'Float', value: 11 }]);
  await seesGood({ p: 11 });

  await broker.kill();
  await sees({ p: doubted('stale', /is down/) });
  births.bay[0].value = 12;
  await broker.start();
  await seesGood({ p: 12 });

  client.end(true);
  await sees({ p: doubted('stale', /is offline/) });
  await seesLink({ state: 'up', silentDevices: ['grid/north'] });
});
