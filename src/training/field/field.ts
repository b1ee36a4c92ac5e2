// A simulated grid behind real protocol servers. Tieline learns of it only through their sockets.
import { InputError, quoted, suggestion } from '../../engine/errors';
import type { Action } from '../../engine/network/actions';
import type { Network } from '../../engine/network/network';
import { Thread } from '../../runtime/thread';
import type { LinkSettings } from '../../telemetry/link-settings';
import type { Point } from '../../telemetry/point';
import type { Logger } from '../../telemetry/telemetry';
import { fieldLinks, usualScanMs } from './links';
import type { TrueState } from './plant';
import type { Scanner } from './plant-thread';
import type { Servers } from './server-thread';
import type { Scan, SetPoint } from './servers/device-server';
import { FIELD_LINKS, type FieldLink, generatePoints } from './wiring';

export interface FieldOptions {
  /** The OPC UA server keeps its certificate here. */
  dataFolder: string;
  /** Of the meters' noise. */
  seed?: number;
  /** Left out, a second, or longer on a large grid. */
  scanMs?: number;
  /** By link. Left out, any that is free. */
  ports?: Partial<Record<FieldLink, number>>;
  /** Hears of a thread that fails. */
  logger?: Logger;
}

export interface SimulatedField {
  readonly links: LinkSettings[];
  readonly points: Point[];
  /** Resolves when the servers have the result. Rejects a bad action with an InputError. */
  act(action: Action): Promise<void>;
  dropLink(id: string): Promise<void>;
  restoreLink(id: string): Promise<void>;
  /** As at the last scan. */
  truth(): Promise<TrueState>;
  stop(): Promise<void>;
}

class Field implements SimulatedField {
  links: LinkSettings[] = [];

  private readonly scanner: Thread<Scanner, Scan>;
  /** OPC UA is heavy enough to delay the others, so it has a thread to itself. */
  private readonly servers: Record<'opcua' | 'others', Thread<Servers, SetPoint>>;
  private shown: Promise<unknown> = Promise.resolve();

  constructor(
    readonly points: Point[],
    private readonly options: FieldOptions,
  ) {
    const onCrash = (reason: string) => this.crash(reason);
    const serverThread = () =>
      new Thread<Servers, SetPoint>('training/field/server-thread', (setPoint) => this.obey(setPoint), onCrash);
    this.servers = { opcua: serverThread(), others: serverThread() };
    this.scanner = new Thread<Scanner, Scan>('training/field/plant-thread', (scan) => this.show(scan), onCrash);
  }

  async start(network: Network): Promise<void> {
    const { seed = 1, scanMs = usualScanMs(this.points) } = this.options;
    const [ports] = await Promise.all([
      Promise.all(FIELD_LINKS.map(async (link) => [link, await this.startServer(link)] as const)),
      this.scanner.call('start', network, this.points, seed, scanMs),
    ]);
    await this.shown;
    this.links = fieldLinks(Object.fromEntries(ports) as Record<FieldLink, number>, scanMs, this.points.length);
  }

  async act(action: Action): Promise<void> {
    await this.scanner.call('act', action);
    await this.shown;
  }

  dropLink(id: string): Promise<void> {
    return this.plug(id, false);
  }

  restoreLink(id: string): Promise<void> {
    return this.plug(id, true);
  }

  truth(): Promise<TrueState> {
    return this.scanner.call('truth');
  }

  async stop(): Promise<void> {
    await Promise.all([this.scanner, ...Object.values(this.servers)].map((thread) => thread.stop()));
  }

  private threadOf(link: FieldLink): Thread<Servers, SetPoint> {
    return this.servers[link === 'opcua' ? 'opcua' : 'others'];
  }

  private startServer(link: FieldLink): Promise<number> {
    const { dataFolder, ports } = this.options;
    const points = this.points.flatMap((point, index) => (point.link === link ? [{ index, ...point }] : []));
    return this.threadOf(link).call('start', link, { points, port: ports?.[link] ?? 0, dataFolder });
  }

  private async plug(id: string, isPlugged: boolean): Promise<void> {
    const link = FIELD_LINKS.find((known) => known === id);
    if (!link) throw new InputError(`the simulated field has no link ${quoted(id)}.${suggestion(id, FIELD_LINKS)}`);
    await this.threadOf(link).call('plug', link, isPlugged);
  }

  private show(scan: Scan): void {
    this.shown = Promise.allSettled(Object.values(this.servers).map((thread) => thread.call('show', scan)));
  }

  private obey({ index, value }: SetPoint): void {
    const { id, element } = this.points[index];
    this.scanner.call('obey', { type: 'set-output', element, pMw: value }).catch((error: unknown) => {
      this.options.logger?.warn({ point: id, error }, 'the simulated field did not take a set point');
    });
  }

  /** Servers that outlived the plant would go on showing its last values as good. */
  private crash(reason: string): void {
    this.options.logger?.warn({ reason }, 'the simulated field failed');
    void this.stop();
  }
}

/** Resolves when every server listens and shows the first scan. */
export async function startSimulatedField(network: Network, options: FieldOptions): Promise<SimulatedField> {
  const field = new Field(generatePoints(network), options);
  try {
    await field.start(network);
    return field;
  } catch (error) {
    await field.stop();
    throw error;
  }
}
