// Tieline as the client of a plain node-opcua server.
import { copyFileSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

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

jest.setTimeout(180_000);
const undo = undoing(afterEach);
const MW = point('mw', 'nsu=urn:plant;s=MW');
const SERVER_STATE_SUSPENDED = 3;

async function startServer(more = {}) {
  const options = { port: await freePort(), folder: scratchFolder(undo), ...more };
  const server = await startPeer(
    undo,
    [process.execPath, join(__dirname, 'devices/opcua-server.mjs'), JSON.stringify(options)],
    /ready/,
  );
  const link = {
    protocol: 'opcua',
    endpoint: `opc.tcp://127.0.0.1:${options.port}`,
    namespace: 'urn:plant',
    securityMode: 'none',
  };
  return { server, link, ...options };
}

/** What an integrator does on each side, once a certificate has been refused. */
function trustRejected(store) {
  const rejected = readdirSync(join(store, 'rejected'));
  expect(rejected).toHaveLength(1);
  renameSync(join(store, 'rejected', rejected[0]), join(store, 'trusted/certs', rejected[0]));
}

it('reads values, status codes and source times, and writes in the type of the node', async () => {
  const { server, link } = await startServer();
  const { telemetry, sees, seesGood, historyOf } = listen(undo, { ...link, staleS: 0.1 }, [
    MW,
    point('breaker', 's=Closed', { quantity: 'status' }),
    point('long', 's=Energy'),
    point('text', 's=Name'),
    point('absent', 's=Absent'),
    point('foreign', 'nsu=urn:elsewhere;s=MW'),
    setPoint('float', 's=OrderFloat'),
    setPoint('whole', 's=OrderInt16', { scale: 0.1 }),
    setPoint('readOnly', 'ns=0;i=2267', { max: 10 }),
  ]);
  await seesGood({ mw: 10, breaker: 1, long: -3 });
  await sees({
    text: doubted('bad', /"North", not a number/),
    absent: doubted('bad', /BadNodeIdUnknown/),
    foreign: doubted('bad', /no namespace urn:elsewhere; it has .*urn:plant/),
  });

  const time = Date.now() + 123;
  server.tell({ name: 'MW', value: 11, status: 'UncertainSensorNotAccurate', time });
  await sees({ mw: { value: 11, sourceTime: time, ...doubted('suspect', /UncertainSensorNotAccurate/) } });
  server.tell({ name: 'MW', value: 0, status: 'BadSensorFailure' });
  await sees({ mw: { value: 11, quality: 'bad' } });
  server.tell({ name: 'MW', value: 0, status: 'BadNoCommunication' });
  await sees({ mw: { value: 11, quality: 'stale' } });

  await telemetry.write('float', 12.5);
  await telemetry.write('whole', -4.2);
  await server.says(/order Float 12.5\s+order Int16 -42/);
  await expect(telemetry.write('readOnly', 1)).rejects.toThrow(/the server says Bad/);

  await sleep(1000);
  expect(historyOf('long')).toEqual([[-3, 'good']]);
  for (const value of [false, true, false]) server.tell({ name: 'Closed', value });
  await seesGood({ breaker: 0 });
});

it("subscribes to thousands of items within the server's limit, and again after it is killed and renumbers its namespaces", async () => {
  const { server, link, port, folder } = await startServer({ meters: 3000 });
  const points = Array.from({ length: 3000 }, (_, k) => point(`M${k}`, `s=M${k}`));
  const values = Object.fromEntries(points.map(({ id }, k) => [id, k]));
  const { sees, seesGood } = listen(undo, link, points);
  await seesGood(values);
  await server.kill();
  await sees({ M0: doubted('stale', /is down/), M2999: { value: 2999, quality: 'stale' } });
  const restarted = await startServer({ port, folder, meters: 3000, namespacesBefore: 2 });
  await seesGood(values);
  restarted.server.tell({ name: 'M2999', value: -1 });
  await seesGood({ M2999: -1 });
});

it('goes to the standby when the server hangs, and back when the standby is suspended', async () => {
  const [main, standby] = await Promise.all([startServer({ mw: 1 }), startServer({ mw: 2 })]);
  const { seesGood, seesLink, statuses } = listen(
    undo,
    { ...main.link, standbyEndpoint: standby.link.endpoint, timeoutMs: 3000 },
    [MW],
  );
  await seesGood({ mw: 1 });
  await seesLink({ state: 'up' });
  main.server.freeze();
  await seesGood({ mw: 2 });
  await seesLink({ state: 'up', endpoint: standby.link.endpoint });
  main.server.thaw();
  standby.server.tell({ state: SERVER_STATE_SUSPENDED });
  await seesGood({ mw: 1 });
  const reasons = statuses.filter(({ state }) => state === 'down').map(({ reason }) => reason);
  expect(reasons).toEqual([expect.stringMatching(/silent/), "the server's state is Suspended"]);
});

it('signs and encrypts only with a server on the trust list, as a named user or with a certificate', async () => {
  const [folder, dataFolder] = [scratchFolder(undo), scratchFolder(undo)];
  const user = makeCertificate(
    folder,
    'ems',
    'keyUsage=digitalSignature,nonRepudiation,keyEncipherment,dataEncipherment,keyCertSign',
  );
  mkdirSync(join(folder, 'users/trusted/certs'), { recursive: true });
  copyFileSync(user.certificateFile, join(folder, 'users/trusted/certs/ems.pem'));
  const { server, link } = await startServer({ folder });
  const connect = (more, data = dataFolder) =>
    listen(undo, { ...link, securityMode: 'sign-and-encrypt', ...more }, [MW], data);
  const refused = (reason) => ({ state: 'down', reason: expect.stringMatching(reason) });

  const named = connect({ username: 'ems', password: 'right password', reconnectMinMs: 1000 });
  await named.seesLink(refused(/server's certificate is not trusted .* move it from/));
  trustRejected(join(dataFolder, 'pki/links'));
  await named.seesLink(refused(/may not trust Tieline's certificate/));
  trustRejected(join(folder, 'applications'));
  await named.seesGood({ mw: 10 });
  await server.says(/UserNameIdentityToken/);

  const byCertificate = { userCertificateFile: user.certificateFile, userKeyFile: user.keyFile };
  await connect({ securityMode: 'sign', securityPolicy: 'Aes128_Sha256_RsaOaep', ...byCertificate }).seesGood({
    mw: 10,
  });
  await server.says(/X509IdentityToken/);
  const wrong = connect({ username: 'ems', password: 'wrong password', reconnectMinMs: 10_000 });
  await wrong.seesLink(refused(/BadUserAccessDenied/));
  expect(JSON.stringify(wrong.logs)).not.toContain('wrong password');

  const trustedCertificateFiles = [join(folder, 'applications/own/certs/certificate.pem')];
  await connect({ trustedCertificateFiles }, scratchFolder(undo)).seesLink(
    refused(/may not trust Tieline's certificate/),
  );
});
