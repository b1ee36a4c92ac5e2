// The entry of the thread that runs the plant and reads its meters.
import type { Action } from '../../engine/network/actions';
import type { Network } from '../../engine/network/network';
import { emit, serve } from '../../runtime/thread';
import type { Point } from '../../telemetry/point';
import { Meters } from './meters';
import type { Plant, TrueState } from './plant';
import type { Scan } from './servers/device-server';
import { SteadyPlant } from './steady-plant';

/** Set points come in bursts, and share one scan. */
const SET_POINT_DELAY_MS = 50;

export class Scanner {
  private plant!: Plant;
  private meters!: Meters;
  private state!: TrueState;
  private scanMs = 0;
  private next: NodeJS.Timeout | undefined;
  private isHurried = false;

  start(network: Network, points: Point[], seed: number, scanMs: number): void {
    this.plant = new SteadyPlant(network, Date.now());
    this.meters = new Meters(points, network, seed);
    this.scanMs = scanMs;
    this.scan();
  }

  act(action: Action): void {
    this.plant.act(action);
    this.scan();
  }

  obey(action: Action): void {
    this.plant.obey(action);
    if (!this.isHurried) this.scanAfter(SET_POINT_DELAY_MS);
    this.isHurried = true;
  }

  truth(): TrueState {
    return this.state;
  }

  private scan(): void {
    this.scanAfter(this.scanMs);
    this.isHurried = false;
    const time = Date.now();
    this.state = this.plant.advance(time);
    emit({ time, readings: this.meters.read(this.state) } satisfies Scan);
  }

  private scanAfter(ms: number): void {
    clearTimeout(this.next);
    this.next = setTimeout(() => this.scan(), ms);
  }
}

serve(new Scanner());
