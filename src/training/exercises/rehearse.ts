import { InputError } from '../../engine/errors';
import type { Network } from '../../engine/network/network';
import { generatePoints } from '../field/wiring';
import { ControlRoom } from './control-room';
import type { Exercise } from './exercise';
import type { Report } from './report';
import { Run } from './run';

/** Runs an exercise as fast as it can, with its own solution for a trainee, and with Tieline in the loop or not. */
export function rehearse(exercise: Exercise, network: Network, withEms: boolean): Report {
  if (exercise.durationS === undefined) throw new InputError('durationS is missing, so the exercise would never end.');
  const points = generatePoints(network);
  const run = Run.start(exercise, network, points);
  const room = withEms ? new ControlRoom(network, points) : undefined;
  while (!run.isOver) {
    run.play(exercise.solution, 'trainee');
    if (room && run.timeS % room.intervalS === 0) {
      for (const { element, pMw } of room.run(run.scan(), run.state.droppedLinks)) run.simulator.order(element, pMw);
    }
    run.advanceOneSecond();
  }
  return run.report();
}
