// What a Sparkplug host application must know of one edge node: its session, its sequence and its aliases.
import type { Doubt, Receiver } from '../driver';
import { rawNumber } from '../raw-number';
import { SPARKPLUG, type SparkplugAddress } from './address';
import {
  BIRTH_SEQUENCE_METRIC,
  decodeSparkplug,
  encodeSparkplug,
  type Metric,
  type MetricType,
  numberIn,
  REBIRTH_METRIC,
  SPARKPLUG_QUALITY,
  type SparkplugPayload,
  type TypedMetric,
} from './sparkplug-payload';

export interface Message {
  topic: string;
  payload: Buffer;
}

interface Declared {
  alias?: number;
  type?: MetricType;
  channels: readonly number[];
}

/** The node itself, or a device behind it. Its metrics are known only between its birth and its death. */
interface Member {
  wanted: Map<string, number[]>;
  born?: { byName: Map<string, Declared>; byAlias: Map<number, Declared> };
}

const THE_NODE = '';
const SEQUENCE_LENGTH = 256;

function doubtOf(quality: number | undefined): Doubt | undefined {
  if (quality === undefined || quality === SPARKPLUG_QUALITY.good) return undefined;
  return {
    quality: quality === SPARKPLUG_QUALITY.stale ? 'stale' : 'bad',
    reason: `the edge node gives quality ${quality}`,
  };
}

const birthSequenceIn = ({ metrics }: SparkplugPayload) =>
  metrics.find(({ name }) => name === BIRTH_SEQUENCE_METRIC)?.value;

export class EdgeNode {
  private readonly members = new Map<string, Member>();
  /** `unknown` until a birth, and again when a message was missed. */
  private session: 'unknown' | 'alive' | 'dead' = 'unknown';
  private birthSequence: Metric['value'] | undefined;
  private sequence = 0;
  private isAsking = false;
  private isNewborn = false;

  constructor(
    private readonly group: string,
    private readonly node: string,
    private readonly receiver: Receiver,
    private readonly send: (message: Message) => void,
  ) {}

  /** All of the node's devices share one sequence, so all of them must be heard. */
  get filter(): string {
    return `${SPARKPLUG}/${this.group}/+/${this.node}/#`;
  }

  watch({ device = THE_NODE, metric }: SparkplugAddress, channel: number): void {
    const member: Member = this.members.get(device) ?? { wanted: new Map() };
    member.wanted.set(metric, [...(member.wanted.get(metric) ?? []), channel]);
    this.members.set(device, member);
  }

  /** To be called at the start and then at intervals: asks for a birth that is wanting, and reports what stays unborn. */
  supervise(): void {
    if (this.session === 'unknown') {
      if (this.isAsking) this.lose('sends no birth');
      this.askForRebirth();
    } else if (this.session === 'alive' && !this.isNewborn) {
      for (const [device, { born }] of this.members) if (!born) this.loseDevice(device);
    }
    this.isNewborn = false;
  }

  receive(type: string, device: string | undefined, bytes: Buffer): void {
    if (type === 'NCMD' || type === 'DCMD') return;
    let payload: SparkplugPayload;
    try {
      payload = decodeSparkplug(bytes);
    } catch {
      this.resynchronise('sent a message that is not Sparkplug B');
      return;
    }
    if (type === 'NBIRTH') this.beBorn(payload);
    else if (type === 'NDEATH') this.die(payload);
    else if (this.isNext(payload.seq)) this.take(type, device ?? THE_NODE, payload);
  }

  /** The message that writes a metric. Throws when the node has not declared it. */
  command({ device, metric }: SparkplugAddress, raw: number): Message {
    const declared = this.members.get(device ?? THE_NODE)?.born?.byName.get(metric);
    if (!declared?.type) throw new Error(`${this.nameOf(device)} is offline, or has no metric "${metric}"`);
    const { alias, type } = declared;
    return this.commandOf(device, { ...(alias === undefined ? { name: metric } : { alias }), type, value: raw });
  }

  private commandOf(device: string | undefined, metric: TypedMetric): Message {
    const topic = device
      ? `${SPARKPLUG}/${this.group}/DCMD/${this.node}/${device}`
      : `${SPARKPLUG}/${this.group}/NCMD/${this.node}`;
    const timestamp = Date.now();
    return { topic, payload: encodeSparkplug({ timestamp, metrics: [{ ...metric, timestamp }] }) };
  }

  private beBorn(payload: SparkplugPayload): void {
    this.session = 'alive';
    this.birthSequence = birthSequenceIn(payload);
    this.sequence = payload.seq ?? 0;
    this.isAsking = false;
    this.isNewborn = true;
    this.receiver.device(this.nameOf(), true);
    for (const device of this.members.keys()) if (device !== THE_NODE) this.forget(device, 'has not been born', device);
    this.declare(THE_NODE, payload);
  }

  /** The will of an earlier session can arrive after the birth of the next. */
  private die(payload: SparkplugPayload): void {
    const sequence = birthSequenceIn(payload);
    if (this.session === 'alive' && sequence !== undefined && sequence !== (this.birthSequence ?? sequence)) return;
    this.session = 'dead';
    this.lose('is offline');
  }

  private isNext(sequence: number | undefined): boolean {
    if (this.session === 'alive' && sequence === this.sequence) return false;
    if (this.session !== 'alive' || sequence !== (this.sequence + 1) % SEQUENCE_LENGTH) {
      this.resynchronise('skipped a message');
      return false;
    }
    this.sequence = sequence;
    return true;
  }

  /** What was missed may have been a change, or a birth with new aliases, so nothing can be trusted until a rebirth. */
  private resynchronise(why: string): void {
    if (this.session === 'alive') for (const device of this.members.keys()) this.forget(device, why);
    this.session = 'unknown';
    if (!this.isAsking) this.askForRebirth();
  }

  private askForRebirth(): void {
    this.isAsking = true;
    this.send(this.commandOf(undefined, { name: REBIRTH_METRIC, type: 'Boolean', value: true }));
  }

  private take(type: string, device: string, payload: SparkplugPayload): void {
    if (!this.members.has(device)) return;
    if (type === 'DBIRTH') this.declare(device, payload);
    else if (type === 'DDEATH') this.loseDevice(device);
    else this.update(device, payload);
  }

  private declare(device: string, payload: SparkplugPayload): void {
    const member = this.members.get(device);
    if (!member) return;
    const { byName, byAlias } = (member.born = {
      byName: new Map<string, Declared>(),
      byAlias: new Map<number, Declared>(),
    });
    for (const { name = '', alias, type } of payload.metrics) {
      const declared = { alias, type, channels: member.wanted.get(name) ?? [] };
      byName.set(name, declared);
      if (alias !== undefined) byAlias.set(alias, declared);
    }
    this.receiver.device(this.nameOf(device), true);
    for (const [name, channels] of member.wanted) {
      if (!byName.has(name))
        this.spoil(channels, { quality: 'bad', reason: `${this.nameOf(device)} has no such metric` });
    }
    this.update(device, payload);
  }

  private update(device: string, { metrics, timestamp }: SparkplugPayload): void {
    const born = this.members.get(device)?.born;
    for (const metric of metrics) {
      const declared =
        metric.name === undefined ? born?.byAlias.get(metric.alias ?? -1) : born?.byName.get(metric.name);
      if (!declared) {
        this.resynchronise('sent a metric that no birth declared');
        return;
      }
      if (!metric.isHistorical) this.read(declared, metric, metric.timestamp ?? timestamp);
    }
  }

  private read({ channels, type }: Declared, { value, quality }: Metric, time: number | undefined): void {
    const raw = typeof value === 'number' ? numberIn(value, type) : rawNumber(value);
    if (typeof raw !== 'number') this.spoil(channels, raw);
    else for (const channel of channels) this.receiver.reading(channel, raw, time, doubtOf(quality));
  }

  private lose(why: string): void {
    this.receiver.device(this.nameOf(), false);
    for (const device of this.members.keys()) {
      if (device !== THE_NODE) this.receiver.device(this.nameOf(device), true);
      this.forget(device, why);
    }
  }

  private loseDevice(device: string): void {
    this.receiver.device(this.nameOf(device), false);
    this.forget(device, 'is offline', device);
  }

  private forget(device: string, why: string, culprit = THE_NODE): void {
    const member = this.members.get(device);
    if (!member) return;
    member.born = undefined;
    const doubt: Doubt = { quality: 'stale', reason: `${this.nameOf(culprit)} ${why}` };
    for (const channels of member.wanted.values()) this.spoil(channels, doubt);
  }

  private spoil(channels: readonly number[], doubt: Doubt): void {
    for (const channel of channels) this.receiver.failure(channel, doubt);
  }

  private nameOf(device?: string): string {
    return [this.group, this.node, device].filter(Boolean).join('/');
  }
}
