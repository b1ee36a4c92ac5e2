// What passes between a connection and its session on the OPC UA thread.
import type { MessagePort } from 'node:worker_threads';

import type { Channel, Doubt } from '../driver';
import type { OpcUaSettings } from '../link-settings';

export interface SessionPlan {
  link: OpcUaSettings;
  endpoint: string;
  channels: readonly Channel[];
  pkiFolder: string;
}

export interface SessionOrder {
  plan: SessionPlan;
  port: MessagePort;
}

/** Columns, which cross between threads far faster than objects. A time that is not known is NaN. */
export interface Readings {
  channels: number[];
  raws: number[];
  times: number[];
  /** By row. */
  doubts: Map<number, Doubt & { hasValue: boolean }>;
}

export type FromSession =
  | { type: 'opened' }
  | { type: 'readings'; readings: Readings }
  | { type: 'written'; request: number; error?: string }
  | { type: 'lost'; reason: string };

export type ToSession = { type: 'write'; request: number; channel: number; raw: number } | { type: 'close' };
