// The entry of the thread that runs the simulation by the clock, and reads its meters.
import type { Network } from '../../engine/network/network';
import { type Observation, observe } from '../../engine/simulator/observation';
import { type Packed, unpack } from '../../runtime/packed';
import { emit, serve } from '../../runtime/thread';
import type { Point } from '../../telemetry/point';
import type { Exercise, TrainingEvent } from '../exercises/exercise';
import { type Pace, type Progress, progressOf } from '../exercises/progress';
import type { Report } from '../exercises/report';
import { type Actor, Run } from '../exercises/run';
import { restoreRun, saveRun } from '../exercises/saved-run';
import type { Scan } from './servers/device-server';

const TICK_MS = 1000;
/** A simulation that needs more of a tick than this falls behind the clock, and leaves the processor to the studies. */
const BUDGET_MS = 700;

export interface PlantNews {
  scan: Scan;
  droppedLinks: string[];
  /** Simulated seconds in a real one: 0 while it is paused or has ended. */
  rate: number;
}

export class Plant {
  private model!: Network;
  private points!: Point[];
  private run!: Run;
  private pace: Pace = { paused: false, speed: 1 };
  private scanMs = 0;
  private owedS = 0;
  private keepingUp = true;
  private tickedAt = 0;
  private ticksSinceScan = 0;

  start(model: Network, points: Point[], exercise: Exercise, scanMs: number): void {
    Object.assign(this, { model, points, scanMs });
    this.begin(exercise, this.pace);
    setInterval(() => this.tick(), Math.min(TICK_MS, scanMs));
  }

  /** From the model, unless another state of it is given. */
  begin(exercise: Exercise, pace: Partial<Pace>, from?: Packed<Network>): void {
    this.run = Run.start(exercise, from ? unpack(from) : this.model, this.points);
    this.setPace(pace);
  }

  setPace({ paused = this.pace.paused, speed = this.pace.speed }: Partial<Pace>): void {
    this.pace = { paused, speed };
    this.owedS = 0;
    this.tickedAt = performance.now();
    this.scan();
  }

  act(event: TrainingEvent, actor: Actor): void {
    this.run.act(event, actor);
    this.scan();
  }

  order(element: string, pMw: number): void {
    this.run.simulator.order(element, pMw);
  }

  note(actor: Actor, message: string): void {
    this.run.note(actor, message);
  }

  end(): Report {
    const { state, timeS } = this.run;
    state.exercise = { ...state.exercise, durationS: timeS };
    this.scan();
    return this.report();
  }

  save(path: string): void {
    saveRun(path, this.run);
  }

  /** It is left paused. */
  restore(path: string): void {
    this.run = restoreRun(path, this.points);
    this.setPace({ paused: true });
  }

  progress(): Progress {
    return progressOf(this.run, this.pace, this.keepingUp);
  }

  report(): Report {
    return this.run.report();
  }

  truth(): Observation {
    return observe(this.run.simulator.circuit);
  }

  private get rate(): number {
    return this.pace.paused || this.run.isOver ? 0 : this.pace.speed;
  }

  /** What has switched is shown at once; all else waits for the scan. */
  private tick(): void {
    const { run, rate } = this;
    const [now, { network }, deeds] = [performance.now(), run.simulator.state, run.state.deeds.length];
    this.owedS += (rate * (now - this.tickedAt)) / 1000;
    this.tickedAt = now;
    for (; this.owedS >= 0.5 && !run.isOver && performance.now() - now < BUDGET_MS; this.owedS--)
      run.advanceOneSecond();
    this.keepingUp = this.owedS < 1 || run.isOver;
    if (!this.keepingUp) this.owedS = 0;
    const hasNews = run.simulator.state.network !== network || run.state.deeds.length > deeds || this.rate !== rate;
    if (hasNews || ++this.ticksSinceScan * TICK_MS >= this.scanMs) this.scan();
  }

  private scan(): void {
    const { run, rate } = this;
    this.ticksSinceScan = 0;
    const scan = { time: Date.now(), readings: run.scan() };
    emit({ scan, droppedLinks: run.state.droppedLinks, rate } satisfies PlantNews);
  }
}

serve(new Plant());
