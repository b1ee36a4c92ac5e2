// How fast the field scans, and the link settings that suit it.
import { type LinkInput, type LinkSettings, linksSchema } from '../../telemetry/link-settings';
import type { Point } from '../../telemetry/point';
import { LOOPBACK } from './servers/device-server';
import { FIELD_NAMESPACE, type FieldLink } from './wiring';

const LEAST_SCAN_MS = 1000;
/** Noise changes every analogue value at every scan, so a large grid is scanned less often. */
const CHANGES_PER_SECOND = 8000;
const SMALL_LIST = 10_000;

export function usualScanMs(points: readonly Point[]): number {
  const noisy = points.filter(({ accuracy }) => accuracy !== undefined).length;
  return LEAST_SCAN_MS * Math.max(1, Math.round(noisy / CHANGES_PER_SECOND));
}

export function fieldLinks(ports: Record<FieldLink, number>, scanMs: number, pointCount: number): LinkSettings[] {
  // The field shares its processors with the studies, so it is given time to answer.
  const every = { staleS: Math.max(30, (4 * scanMs) / 1000), timeoutMs: 10_000, reconnectMaxMs: 2000 };
  const modbus = (id: FieldLink): LinkInput => ({
    ...every,
    id,
    protocol: 'modbus-tcp',
    host: LOOPBACK,
    port: ports[id],
    pollMs: Math.min(scanMs, LEAST_SCAN_MS + scanMs / 4) | 0,
    statusPollMs: pointCount < SMALL_LIST ? 50 : 100,
  });
  const links: LinkInput[] = [
    {
      ...every,
      id: 'opcua',
      protocol: 'opcua',
      endpoint: `opc.tcp://${LOOPBACK}:${ports.opcua}`,
      namespace: FIELD_NAMESPACE,
      securityMode: 'none',
    },
    modbus('modbus-1'),
    modbus('modbus-2'),
    { ...every, id: 'mqtt', protocol: 'mqtt', url: `mqtt://${LOOPBACK}:${ports.mqtt}`, qos: 0 },
  ];
  return linksSchema.parse(links);
}
