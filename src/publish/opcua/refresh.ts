// ConditionRefresh, after OPC UA part 9, 5.5.7. The stack's own goes to every subscriber, and lets a client's filter
// swallow the events that mark its start and end.
import {
  AttributeIds,
  DataType,
  EventFilter,
  extractEventFields,
  type IAddressSpace,
  type IEventData,
  type ISessionContext,
  type MonitoredItem,
  MonitoringMode,
  type ServerSession,
  SessionContext,
  type StatusCode,
  StatusCodes,
  type Variant,
} from 'node-opcua';

import type { Conditions } from './conditions';

/** The stack has no public way to give an event to one item. */
interface EventQueue {
  /** Through the item's filter. */
  _on_opcua_event(event: IEventData): void;
  _enqueue_event(fields: Variant[]): void;
}

function marker(addressSpace: IAddressSpace, typeName: string): IEventData {
  const type = addressSpace.findEventType(typeName);
  if (!type) throw new Error(`the OPC UA server has no ${typeName}`);
  const sourceNode = { dataType: DataType.NodeId, value: addressSpace.rootFolder.objects.server.nodeId };
  return addressSpace.constructEventData(type, { $eventDataSource: type, sourceNode });
}

function refreshItem(item: MonitoredItem, conditions: Conditions): void {
  const { node, filter, itemToMonitor, monitoringMode } = item;
  const takesEvents = itemToMonitor.attributeId === AttributeIds.EventNotifier && filter instanceof EventFilter;
  if (!node || !takesEvents || monitoringMode === MonitoringMode.Disabled) return;
  const queue = item as unknown as EventQueue;
  const mark = (typeName: string) => {
    const event = marker(conditions.addressSpace, typeName);
    queue._enqueue_event(extractEventFields(SessionContext.defaultContext, filter.selectClauses ?? [], event));
  };
  mark('RefreshStartEventType');
  for (const event of conditions.retainedUnder(node)) queue._on_opcua_event(event);
  mark('RefreshEndEventType');
}

/** Sends the standing alarms again, to one of the caller's own subscriptions, or to one item of it. */
export function refresh(context: ISessionContext, inputs: unknown[], conditions: Conditions): StatusCode {
  const [subscriptionId, ...named] = inputs.map(Number);
  const subscription = (context.session as ServerSession | undefined)?.getSubscription(subscriptionId);
  if (!subscription) return StatusCodes.BadSubscriptionIdInvalid;
  for (const id of named.length > 0 ? named.slice(0, 1) : subscription.getMonitoredItems().serverHandles) {
    const item = subscription.getMonitoredItem(id);
    if (!item) return StatusCodes.BadMonitoredItemIdInvalid;
    refreshItem(item, conditions);
  }
  return StatusCodes.Good;
}
