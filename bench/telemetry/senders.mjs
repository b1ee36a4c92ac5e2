// A process of field devices: the simulated field's protocol servers, showing values that this script makes up.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';

const built = (path) => createRequire(import.meta.url)(`../../dist/${path}`);

const [{ points, truth, dataFolder }] = await once(process, 'message');
const readings = truth.slice();
const servers = new Map();

function groupBy(key) {
  const groups = new Map();
  for (const point of points) (groups.get(point[key]) ?? groups.set(point[key], []).get(point[key])).push(point);
  return groups;
}

function linkTo(protocol, port) {
  if (protocol === 'modbus') return { protocol: 'modbus-tcp', host: '127.0.0.1', port };
  if (protocol === 'mqtt') return { protocol, url: `mqtt://127.0.0.1:${port}`, qos: 0 };
  const namespace = built('training/field/wiring').FIELD_NAMESPACE;
  return { protocol, endpoint: `opc.tcp://127.0.0.1:${port}`, namespace, securityMode: 'none' };
}

const show = (link) => servers.get(link).show({ time: Date.now(), readings });

/** Every value moves to the other side of the truth, so that each is a change even in single precision. */
function scan(meters) {
  for (const { index, accuracy } of meters) {
    readings[index] = truth[index] + (readings[index] > truth[index] ? -1 : 1) * accuracy * (0.1 + Math.random());
  }
  show(meters[0].link);
  return meters.length;
}

async function flood({ periodMs, seconds }) {
  const gateways = [...groupBy('gateway').values()].map((all) => all.filter(({ accuracy }) => accuracy));
  const stepMs = periodMs / gateways.length;
  const start = performance.now();
  const before = process.cpuUsage();
  let changes = 0;
  for (let k = 0; k * stepMs < 1000 * seconds; k++) {
    await sleep(start + k * stepMs - performance.now());
    changes += scan(gateways[k % gateways.length]);
  }
  const { user, system } = process.cpuUsage(before);
  process.send({ changes, seconds: (performance.now() - start) / 1000, busyS: (user + system) / 1e6 });
}

const links = [];
for (const [id, served] of groupBy('link')) {
  const [protocol] = id.split('-');
  const server = await built(`training/field/servers/${protocol}-server`).startServer(
    { points: served, port: 0, dataFolder },
    () => undefined,
  );
  servers.set(id, server);
  show(id);
  links.push({ id, staleS: 600, timeoutMs: 20_000, ...linkTo(protocol, await server.listen()) });
}

const linkOf = new Map(points.map(({ index, link }) => [index, link]));
process.on('message', ({ flood: order, breaker }) => {
  if (order) return flood(order);
  readings[breaker.index] = breaker.closed;
  return show(linkOf.get(breaker.index));
});
process.on('disconnect', () => process.exit());
process.send({ links });
