// What an HMI does, with stock client libraries and none of Tieline's code.
import { connectAsync } from 'mqtt';
import {
  AttributeIds,
  OPCUACertificateManager,
  OPCUAClient,
  constructEventFilter,
  setErrorLogger,
  setWarningLogger,
} from 'node-opcua';

import { until } from './until.fixture';

setWarningLogger(() => undefined);
setErrorLogger(() => undefined);

const EVENT_FIELDS = {
  eventId: 'EventId',
  eventType: 'EventType',
  element: 'SourceName',
  kind: 'ConditionName',
  message: 'Message',
  severity: 'Severity',
  active: 'ActiveState.Id',
  acknowledged: 'AckedState.Id',
  comment: 'Comment',
  shelving: 'ShelvingState.CurrentState',
  user: 'ClientUserId',
  condition: 'ConditionId',
};
const has = (fields) => (item) => Object.entries(fields).every(([name, value]) => item[name] === value);

export async function opcUaClient(url, folder, options = {}) {
  const clientCertificateManager = new OPCUACertificateManager({
    rootFolder: folder,
    automaticallyAcceptUnknownCertificate: true,
    disableFileWatchers: true,
  });
  const client = OPCUAClient.create({
    clientCertificateManager,
    connectionStrategy: { maxRetry: 0 },
    endpointMustExist: false,
    ...options,
  });
  await client.connect(url);
  return client;
}

/** A session that collects the server's events. */
export async function opcUaHmi(client, userName, password, where = undefined) {
  const session = await client.createSession({ type: 1, userName, password });
  const namespace = (await session.readNamespaceArray()).indexOf('urn:tieline');
  const subscription = await session.createSubscription2({ requestedPublishingInterval: 50, publishingEnabled: true });
  const filter = constructEventFilter(Object.values(EVENT_FIELDS), where);
  const item = await subscription.monitor(
    { nodeId: 'i=2253', attributeId: AttributeIds.EventNotifier },
    { filter, queueSize: 1000 },
    2,
  );
  const events = [];
  item.on('changed', (fields) =>
    events.push(
      Object.fromEntries(Object.keys(EVENT_FIELDS).map((name, k) => [name, fields[k].value?.text ?? fields[k].value])),
    ),
  );

  const node = (path) => `ns=${namespace};s=${path}`;
  const call = async (objectId, methodId, ...inputArguments) =>
    (await session.call({ objectId, methodId, inputArguments })).statusCode.name;
  return {
    session,
    subscriptionId: subscription.subscriptionId,
    events,
    node,
    call,
    read: (path) => session.read({ nodeId: node(path), attributeId: AttributeIds.Value }),
    event: (fields) => until(`OPC UA event ${JSON.stringify(fields)}`, () => events.findLast(has(fields))),
    remark: ({ condition, eventId }, methodId, text) =>
      call(
        condition,
        methodId,
        { dataType: 'ByteString', value: eventId },
        { dataType: 'LocalizedText', value: { text } },
      ),
    refresh: (value = subscription.subscriptionId) => call('i=2782', 'i=3875', { dataType: 'UInt32', value }),
  };
}

/** Collects the messages of a topic filter. */
export async function mqttHmi(url, filter, options = {}) {
  const client = await connectAsync(url, { reconnectPeriod: 0, ...options });
  const messages = [];
  client.on('message', (topic, payload, { retain }) => {
    const isJson = payload.length > 0 && !topic.startsWith('spBv1.0');
    messages.push({ topic, payload, retain, ...(isJson && JSON.parse(payload.toString())) });
  });
  await client.subscribeAsync(filter, { qos: 1 });
  return {
    client,
    messages,
    message: (fields) => until(`MQTT message ${JSON.stringify(fields)}`, () => messages.findLast(has(fields))),
  };
}
