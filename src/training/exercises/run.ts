// One run of an exercise: the simulator, its script, its meters and its score. It knows no clock but its own.
import { InputError } from '../../engine/errors';
import { applyActions } from '../../engine/network/actions';
import { findElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { observe } from '../../engine/simulator/observation';
import { Simulator } from '../../engine/simulator/simulator';
import type { SimulatorState } from '../../engine/simulator/state';
import type { Point } from '../../telemetry/point';
import { Meters } from '../field/meters';
import type { Exercise, TimedEvents, TrainingEvent } from './exercise';
import { blankScore, type Deed, type Report, reportOf, type Score, scoreOneSecond } from './report';
import { checkEvent, checkScript, describeEvent } from './script';

/** Of a meter's standard deviation, the part that is drawn once. */
const FIXED_ERROR_SHARE = 0.25;

/** Plain JSON, from which a run can go on. */
export interface RunState {
  exercise: Exercise;
  simulator: SimulatorState;
  score: Score;
  deeds: Deed[];
  droppedLinks: string[];
  badReadings: { point: string; factor: number }[];
}

export type Actor = Pick<Deed, 'by' | 'user'>;

export class Run {
  readonly simulator: Simulator;
  private readonly meters: Meters;

  constructor(
    readonly state: RunState,
    private readonly points: readonly Point[],
  ) {
    const { network, options } = state.simulator;
    this.simulator = new Simulator(state.simulator);
    this.meters = new Meters(points, network, options.seed, FIXED_ERROR_SHARE);
  }

  static start(exercise: Exercise, model: Network, points: readonly Point[]): Run {
    const network = applyActions(model, exercise.setUp);
    checkScript(exercise, network, points);
    const simulator = Simulator.start(network, exercise.simulator).state;
    const score = blankScore(network.frequencyHz);
    const run = new Run({ exercise, simulator, score, deeds: [], droppedLinks: [], badReadings: [] }, points);
    run.play(exercise.events, 'script');
    return run;
  }

  get timeS(): number {
    return this.state.simulator.timeS;
  }

  get isOver(): boolean {
    return this.timeS >= (this.state.exercise.durationS ?? Infinity);
  }

  advanceOneSecond(): void {
    this.simulator.advanceOneSecond();
    scoreOneSecond(this.state.score, this.simulator);
    this.play(this.state.exercise.events, 'script');
  }

  /** Does those that are due now. One that the grid's state forbids is noted, and the run goes on. */
  play(script: readonly TimedEvents[], by: Deed['by']): void {
    for (const event of script.flatMap((timed) => (timed.atS === this.timeS ? timed.do : []))) {
      try {
        this.act(event, { by });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.note({ by }, `${describeEvent(event)} was refused: ${error.reason}`);
      }
    }
  }

  /** Throws an InputError, and then changes nothing. */
  act(event: TrainingEvent, actor: Actor): void {
    if (actor.by === 'trainee' && this.isOver) throw new InputError('the run has ended, and its report is closed.');
    checkEvent(event, this.state.simulator.network, this.points);
    if (actor.by === 'trainee' && event.type === 'open') this.interrupt(event.element);
    this.apply(event);
    this.note(actor, describeEvent(event));
  }

  note(actor: Actor, message: string): void {
    this.state.deeds.push({ timeS: this.timeS, ...actor, message });
  }

  /** A raw value for each point. */
  scan(): Float64Array {
    const readings = this.meters.read(observe(this.simulator.circuit));
    for (const { point, factor } of this.state.badReadings) {
      readings[this.points.findIndex(({ id }) => id === point)] *= factor;
    }
    return readings;
  }

  report(): Report {
    return reportOf(this.state.exercise.title, this.state.score, this.state.deeds, this.simulator);
  }

  /** A script opens a load to change the demand. A trainee who opens one cuts its consumers off. */
  private interrupt(element: string): void {
    const { network, consumers } = this.state.simulator;
    const found = findElement(network, element, ['loads']);
    if (found && network.loads[found.index].closed) consumers[found.index].isInterrupted = true;
  }

  private apply(event: TrainingEvent): void {
    const { state } = this;
    switch (event.type) {
      case 'drop-link':
      case 'restore-link':
        state.droppedLinks = state.droppedLinks.filter((link) => link !== event.link);
        if (event.type === 'drop-link') state.droppedLinks.push(event.link);
        return;
      case 'bad-reading':
        state.badReadings = state.badReadings.filter(({ point }) => point !== event.point);
        if (event.factor !== 1) state.badReadings.push({ point: event.point, factor: event.factor });
        return;
      case 'run-down':
        this.simulator.runDown(event.element);
        return;
      default:
        this.simulator.act(event);
    }
  }
}
