// One session with a server. It is never repaired: after any loss a new one subscribes to everything again.
import { join } from 'node:path';

import {
  AttributeIds,
  type ClientSession,
  type ClientSessionRawSubscriptionService,
  coerceNodeId,
  type DataValue,
  type MonitoredItemNotification,
  MonitoringMode,
  type NodeId,
  OPCUAClient,
  ServerState,
  TimestampsToReturn,
  VariableIds,
} from 'node-opcua';

import { within } from '../deadline';
import type { Connect, Connection, ConnectionPlan, Receiver } from '../driver';
import type { OpcUaSettings } from '../link-settings';
import { isSetPoint, isStatus } from '../point';
import { parseNodeAddress } from './address';
import { Publishing } from './publishing';
import { explainRefusal, prepareSecurity, type Security, userIdentity } from './security';
import { doubtOf, passOn, variantOf } from './values';

interface Item {
  nodeId: NodeId;
  /** The channel, from 1, or one of the two below. */
  handle: number;
}

const STATE_HANDLE = 0xffff_fff0;
const SERVICE_LEVEL_HANDLE = 0xffff_fff1;
/** Service levels 0 and 1 are "maintenance" and "no data". */
const LEAST_USEFUL_SERVICE_LEVEL = 2;

const KEEP_ALIVE_MS = 1000;
const SESSION_LIFE_MS = 60_000;
const ITEMS_PER_SUBSCRIPTION = 10_000;
/** Deep enough for a breaker that trips, recloses and trips again between two notifications. */
const QUEUE_SIZE = 10;
const PRIORITY = { statuses: 200, others: 100 };

const serverNode = (id: VariableIds) => coerceNodeId(`i=${id}`);

function* slices<Each>(all: readonly Each[], size: number): Generator<Each[]> {
  for (let k = 0; k < all.length; k += size) yield all.slice(k, k + size);
}

class OpcUaConnection implements Connection {
  private readonly pkiFolder: string;
  private security: Security | undefined;
  private client: OPCUAClient | undefined;
  private session: (ClientSession & ClientSessionRawSubscriptionService) | undefined;
  private publishing: Publishing | undefined;
  private nodeIds: (NodeId | undefined)[] = [];
  private closing: Promise<void> | undefined;

  constructor(
    private readonly plan: ConnectionPlan<OpcUaSettings>,
    private readonly receiver: Receiver,
  ) {
    this.pkiFolder = join(plan.dataFolder, 'pki', 'links');
  }

  async open(): Promise<void> {
    const session = await this.signIn().catch((error: unknown) => {
      throw new Error(explainRefusal(error, this.pkiFolder));
    });
    const lost = (reason: string) => this.receiver.lost(reason);
    this.publishing = new Publishing(session, (changes) => this.take(changes), lost);
    this.resolveAddresses(await this.ask(session.readNamespaceArray()));

    const { channels, link } = this.plan;
    const statuses: Item[] = [{ nodeId: serverNode(VariableIds.Server_ServerStatus_State), handle: STATE_HANDLE }];
    if (link.standbyEndpoint)
      statuses.push({ nodeId: serverNode(VariableIds.Server_ServiceLevel), handle: SERVICE_LEVEL_HANDLE });
    const others: Item[] = [];
    this.nodeIds.forEach((nodeId, channel) => {
      const { quantity } = channels[channel];
      if (nodeId && !isSetPoint(quantity))
        (isStatus(quantity) ? statuses : others).push({ nodeId, handle: channel + 1 });
    });
    const perCall = await this.itemsPerCall();
    for (const items of slices(statuses, ITEMS_PER_SUBSCRIPTION))
      await this.subscribe(items, PRIORITY.statuses, perCall);
    for (const items of slices(others, ITEMS_PER_SUBSCRIPTION)) await this.subscribe(items, PRIORITY.others, perCall);
  }

  async write(channel: number, raw: number): Promise<void> {
    const nodeId = this.nodeIds[channel];
    if (!nodeId) throw new Error("the server does not have the set point's namespace");
    const value = variantOf(raw, await this.ask(this.live.getBuiltInDataType(nodeId)));
    const status = await this.ask(this.live.write({ nodeId, attributeId: AttributeIds.Value, value: { value } }));
    if (doubtOf(status)) throw new Error(`the server says ${status.name}`);
  }

  close(): Promise<void> {
    this.publishing?.stop();
    return (this.closing ??= this.release());
  }

  private get live() {
    if (!this.session || this.closing) throw new Error('the session is closed');
    return this.session;
  }

  private async release(): Promise<void> {
    const ignore = () => undefined;
    if (this.session) await this.ask(this.session.close(true)).catch(ignore);
    await this.client?.disconnect().catch(ignore);
    await this.security?.store.dispose().catch(ignore);
  }

  private ask<Answer>(request: Promise<Answer>): Promise<Answer> {
    return within(this.plan.link.timeoutMs, 'answer', request);
  }

  private async signIn(): Promise<ClientSession> {
    const { link, endpoint } = this.plan;
    this.security = await prepareSecurity(link, this.pkiFolder);
    if (this.closing) throw new Error('the session is closed');
    const client = (this.client = OPCUAClient.create({
      ...this.security.options,
      // A server behind a gateway or a firewall knows itself by another name.
      endpointMustExist: false,
      connectionStrategy: { maxRetry: 0 },
      requestedSessionTimeout: SESSION_LIFE_MS,
      keepPendingSessionsOnDisconnect: true,
    }));
    await this.ask(client.connect(endpoint));
    client.on('close', () => this.receiver.lost('the connection was closed'));
    client.on('connection_lost', () => this.receiver.lost('the connection was closed'));
    this.session = (await this.ask(client.createSession(userIdentity(link)))) as typeof this.live;
    return this.live;
  }

  /** A namespace's index can differ from one start of the server to the next. */
  private resolveAddresses(namespaces: string[]): void {
    this.nodeIds = this.plan.channels.map(({ address }, channel) => {
      const { namespace, identifier } = parseNodeAddress(address, this.plan.link.namespace);
      const index = typeof namespace === 'number' ? namespace : namespaces.indexOf(namespace);
      if (index >= 0) return coerceNodeId(identifier, index);
      const reason = `the server has no namespace ${namespace}; it has ${namespaces.join(', ')}`;
      this.receiver.failure(channel, { quality: 'bad', reason });
      return undefined;
    });
  }

  private async itemsPerCall(): Promise<number> {
    const nodeId = serverNode(VariableIds.Server_ServerCapabilities_OperationLimits_MaxMonitoredItemsPerCall);
    const limit = await this.ask(this.live.read({ nodeId, attributeId: AttributeIds.Value }));
    return Math.min(this.plan.link.itemsPerCall, Number(limit.value.value) || Infinity);
  }

  private async subscribe(items: Item[], priority: number, perCall: number): Promise<void> {
    const { publishingMs, timeoutMs } = this.plan.link;
    const keepAliveCount = Math.ceil(KEEP_ALIVE_MS / publishingMs);
    const { subscriptionId, revisedPublishingInterval, revisedMaxKeepAliveCount } = await this.ask(
      this.live.createSubscription({
        requestedPublishingInterval: publishingMs,
        requestedMaxKeepAliveCount: keepAliveCount,
        requestedLifetimeCount: (keepAliveCount * SESSION_LIFE_MS) / KEEP_ALIVE_MS,
        publishingEnabled: true,
        priority,
      }),
    );
    this.publishing?.add(subscriptionId, revisedPublishingInterval * (revisedMaxKeepAliveCount + 1) + timeoutMs);
    for (const batch of slices(items, perCall)) await this.monitor(subscriptionId, batch);
  }

  private async monitor(subscriptionId: number, items: Item[]): Promise<void> {
    const itemsToCreate = items.map(({ nodeId, handle }) => ({
      itemToMonitor: { nodeId, attributeId: AttributeIds.Value },
      monitoringMode: MonitoringMode.Reporting,
      requestedParameters: {
        clientHandle: handle,
        samplingInterval: handle < STATE_HANDLE ? this.plan.link.samplingMs : KEEP_ALIVE_MS,
        queueSize: QUEUE_SIZE,
        discardOldest: true,
      },
    }));
    const timestampsToReturn = TimestampsToReturn.Source;
    const { results } = await this.ask(
      this.live.createMonitoredItems({ subscriptionId, timestampsToReturn, itemsToCreate }),
    );
    results?.forEach(({ statusCode }, k) => {
      const doubt = doubtOf(statusCode);
      if (doubt && items[k].handle < STATE_HANDLE) this.receiver.failure(items[k].handle - 1, doubt);
    });
  }

  private take(changes: MonitoredItemNotification[]): void {
    for (const { clientHandle, value } of changes) {
      if (clientHandle >= STATE_HANDLE) this.checkHealth(clientHandle, value);
      else if (this.nodeIds[clientHandle - 1]) passOn(value, clientHandle - 1, this.receiver);
    }
  }

  private checkHealth(handle: number, { value }: DataValue): void {
    const level: unknown = value.value;
    if (typeof level !== 'number') return;
    if (handle === SERVICE_LEVEL_HANDLE) {
      if (level < LEAST_USEFUL_SERVICE_LEVEL) this.receiver.lost(`the server's service level is ${level}`);
    } else if (ServerState[level] !== 'Running') {
      this.receiver.lost(`the server's state is ${ServerState[level]}`);
    }
  }
}

export const connectOpcUa: Connect<OpcUaSettings> = (plan, receiver) => new OpcUaConnection(plan, receiver);
