import type { Grid } from '../network/topology';
import { type Stepping, integrate } from './integration/integrate';
import type { StabilityOptions } from './options';
import type { Recorder } from './recorder';
import type { Effort } from './result';
import { Synchronism } from './synchronism';
import { Fleet } from './system/fleet';
import { rotorsByIsland } from './system/islands';
import { PowerSystem } from './system/power-system';
import { type Stage, Stages } from './system/stages';

/** A lone first step has no estimate of its error, so it is short; a first window has one. */
const FIRST_AUTOMATIC_STEP_S = { alone: 0.001, inWindow: 0.005 };
const USUAL_STEP_ERROR = 2e-4;
const SCREENING_STEP_S = 0.02;
const TOLERANCE = { scenario: 1e-5, screening: 2e-4 };

interface RunPlan {
  stages: readonly Stage[];
  durationS: number;
  /** Asked after each step: whether the run has shown what it was for. */
  isDone: (synchronism: Synchronism, timeS: number) => boolean;
  recorder?: Recorder;
}

export interface Run {
  /** `diverged`: at `endS` the equations had no solution that could be found. */
  verdict: 'stable' | 'unstable' | 'diverged';
  endS: number;
  synchronism: Synchronism;
}

/** Options go before the scenario, and an error to keep goes before a fixed step. */
function steppingOf(options: StabilityOptions): Stepping {
  const { scenario, integrator, window, sweep } = options;
  const tolerance = options.tolerance ?? (scenario ? TOLERANCE.scenario : TOLERANCE.screening);
  const fixedS = options.stepS ?? (scenario ? scenario.stepS : SCREENING_STEP_S);
  const stepError = options.stepError ?? (fixedS === undefined ? USUAL_STEP_ERROR : undefined);
  const firstS = FIRST_AUTOMATIC_STEP_S[integrator === 'trapezoidal' ? 'alone' : 'inWindow'];
  const stepS = fixedS === undefined || stepError !== undefined ? firstS : fixedS;
  return { integrator, window, sweep, tolerance, stepS, stepError };
}

/** Runs disturbances on one solved grid, each from the same equilibrium. */
export class Simulator {
  readonly fleet: Fleet;
  readonly stages: Stages;
  readonly effort: Effort = { steps: 0, iterations: 0, factorisations: 0 };
  private readonly stepping: Stepping;

  constructor(grid: Grid, options: StabilityOptions) {
    const { scenario, skipUnknownModels } = options;
    const isTorqueDriven = (options.mechanicalInput ?? scenario?.mechanicalInput) === 'torque';
    this.fleet = new Fleet(grid, { isTorqueDriven, skipUnknownModels });
    this.stages = new Stages(this.fleet, options.loads ?? scenario?.loads ?? 'model');
    this.stepping = steppingOf(options);
  }

  /** How the rotors stand before any disturbance. */
  atRest(): Synchronism {
    return new Synchronism(rotorsByIsland(this.fleet.units, this.fleet.grid), this.fleet.startValues);
  }

  run(plan: RunPlan): Run {
    const synchronism = this.atRest();
    let states = this.fleet.startValues;
    let endS = 0;
    let reason = 'reached';
    for (const [k, stage] of plan.stages.entries()) {
      const untilS = plan.stages.at(k + 1)?.fromS ?? plan.durationS;
      if (untilS <= stage.fromS) continue;
      const ending = this.runStage(plan, stage, untilS, states, synchronism);
      reason = ending?.reason ?? 'diverged';
      endS = ending?.point.timeS ?? stage.fromS;
      if (ending?.reason !== 'reached') break;
      states = ending.point.states;
    }
    const held = reason === 'diverged' ? 'diverged' : 'stable';
    return { verdict: synchronism.lostAtS === undefined ? held : 'unstable', endS, synchronism };
  }

  private runStage(plan: RunPlan, stage: Stage, untilS: number, states: Float64Array, synchronism: Synchronism) {
    const { fleet, stepping, effort } = this;
    const { recorder, isDone } = plan;
    const system = new PowerSystem(fleet, stage, stepping.tolerance, effort);
    const start = system.begin(stage.fromS, states);
    if (!start) return undefined;

    const islands = rotorsByIsland(fleet.units, stage.circuit.grid);
    synchronism.enter(islands);
    recorder?.enter(stage.circuit.grid, islands, start.states);
    recorder?.observe(start, true);
    return integrate(system, start, untilS, stepping, (point) => {
      effort.steps++;
      synchronism.observe(point);
      const isLast = isDone(synchronism, point.timeS);
      recorder?.observe(point, isLast || point.timeS === untilS);
      return isLast;
    });
  }
}
