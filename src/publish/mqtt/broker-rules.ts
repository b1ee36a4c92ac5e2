// Who may publish what on the embedded broker.
import type { Permission } from '../../access/roles';
import type { MqttOutputSettings } from '../../settings/publish-settings';
import { sparkplugTopic } from './sparkplug-node';

/** The alarm that a message to this topic acknowledges, if it is such a topic. */
export function alarmToAcknowledge({ prefix }: MqttOutputSettings, topic: string): string | undefined {
  const start = `${prefix}/acknowledge/`;
  return topic.startsWith(start) ? topic.slice(start.length) : undefined;
}

/** Nothing for Tieline's own topics, so that no user can forge a result. */
export function permissionToPublish(settings: MqttOutputSettings, topic: string): Permission | undefined {
  const { prefix, sparkplug } = settings;
  if (alarmToAcknowledge(settings, topic) !== undefined) return 'operate';
  if (sparkplug && topic === sparkplugTopic(sparkplug, 'NCMD')) return 'read';
  const [, , kind] = topic.split('/');
  const isOwnNode = sparkplug && `${topic}/`.startsWith(`${sparkplugTopic(sparkplug, kind)}/`);
  // Any other topic may be a source of telemetry.
  return isOwnNode || topic.startsWith(`${prefix}/`) || topic.startsWith('$') ? undefined : 'engineer';
}
