// The HMI clients, which note when each element's trip alarm first reaches them.
import { once } from 'node:events';
import { get } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

import { connectAsync } from 'mqtt';

import { built, scratch } from '../measure.mjs';

function noter(heardAt) {
  return ({ kind, element }) => {
    if (kind === 'uncommanded-trip' && !heardAt.has(element)) heardAt.set(element, Date.now());
  };
}

async function watchStream({ url, token }, onAlarm, onEstimate) {
  const [stream] = await once(
    get(`${url}/api/v1/stream`, { headers: { authorization: `Bearer ${token}` } }),
    'response',
  );
  createInterface({ input: stream })
    .on('error', () => undefined)
    .on('line', (line) => {
      if (line === 'event: grid' || line === 'event: grid-changes') onEstimate();
      if (line.startsWith('data: {"type":"alarm"')) onAlarm(JSON.parse(line.slice('data: '.length)).alarm);
    });
  return () => stream.destroy();
}

async function watchBroker({ mqtt, token }, onAlarm) {
  const client = await connectAsync(mqtt, { username: 'admin', password: token });
  client.on('message', (_topic, payload) => payload.length > 0 && onAlarm(JSON.parse(payload)));
  await client.subscribeAsync('tieline/alarms/#', { qos: 1 });
  return () => client.endAsync(true);
}

async function watchConditions({ opcua, token }, onAlarm) {
  built('telemetry/opcua/quiet-stack');
  const {
    AttributeIds,
    constructEventFilter,
    OPCUACertificateManager,
    OPCUAClient,
    TimestampsToReturn,
    UserTokenType,
  } = await import('node-opcua');
  const clientCertificateManager = new OPCUACertificateManager({
    rootFolder: join(scratch, 'hmi'),
    disableFileWatchers: true,
  });
  const client = OPCUAClient.create({
    clientCertificateManager,
    connectionStrategy: { maxRetry: 0 },
    endpointMustExist: false,
  });
  await client.connect(opcua);
  const session = await client.createSession({ type: UserTokenType.UserName, userName: 'admin', password: token });
  const subscription = await session.createSubscription2({ requestedPublishingInterval: 50, publishingEnabled: true });
  const events = await subscription.monitor(
    { nodeId: 'Server', attributeId: AttributeIds.EventNotifier },
    { filter: constructEventFilter(['ConditionName', 'SourceName']), queueSize: 1000 },
    TimestampsToReturn.Both,
  );
  events.on('changed', ([kind, element]) => onAlarm({ kind: kind.value, element: element.value }));
  return () => client.disconnect();
}

export async function watchAlarms(addresses) {
  const heardAt = {};
  const noting = (display) => noter((heardAt[display] = new Map()));
  let estimates = 0;
  const closers = [
    await watchConditions(addresses, noting('OPC UA')),
    await watchBroker(addresses, noting('MQTT')),
    await watchStream(addresses, noting('the event stream'), () => estimates++),
  ];
  return { heardAt, estimates: () => estimates, close: () => Promise.all(closers.map((close) => close())) };
}
