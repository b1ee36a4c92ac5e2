// The routes that exist only when the field is simulated.
import { z } from 'zod';

import type { Identity } from '../../access/access';
import { listOf } from '../../server/http/fields';
import { Api, Caller, Input, Part, Route } from '../../server/http/route';
import { eventSchema, type TrainingEvent } from '../exercises/exercise';
import { shippedExercise, shippedNames } from '../exercises/library';
import { type Pace, progressSchema } from '../exercises/progress';
import { reportSchema } from '../exercises/report';
import { Instructor, paceSchema, type StartRequest, startSchema } from './instructor';
import { saveNameSchema, Saves, saveSchema } from './saves';

const ORDERS: TrainingEvent['type'][] = ['open', 'close', 'run-down', 'set-voltage', 'set-tap', 'set-shunt'];
const orderSchema = eventSchema.refine(({ type }) => ORDERS.includes(type), `a trainee can ${ORDERS.join(', ')}`);
const listedSchema = z.object({ name: z.string(), title: z.string(), briefing: z.string(), durationS: z.number() });

@Api('Simulator')
export class InstructorController {
  constructor(
    private readonly instructor: Instructor,
    private readonly saves: Saves,
  ) {}

  @Route('GET simulator', { summary: 'Where the run stands', permission: 'read', answers: progressSchema })
  progress() {
    return this.instructor.progress();
  }

  @Route('PATCH simulator', {
    summary: 'Pause, go on, or change speed',
    permission: 'simulate',
    answers: progressSchema,
  })
  setPace(@Input(paceSchema) pace: Partial<Pace>, @Caller() { name }: Identity) {
    return this.instructor.setPace(pace, name);
  }

  @Route('POST simulator/events', { summary: 'Do one thing to the simulated grid', permission: 'simulate' })
  act(@Input(eventSchema) event: TrainingEvent, @Caller() { name }: Identity) {
    return this.instructor.act(event, { by: 'instructor', user: name });
  }

  @Route('POST simulator/orders', { summary: "A trainee's order to a substation or a plant", permission: 'operate' })
  order(@Input(orderSchema) order: TrainingEvent, @Caller() { name }: Identity) {
    return this.instructor.act(order, { by: 'trainee', user: name });
  }

  @Route('POST simulator/links/:id/drop', { summary: "Stop a link's simulated server", permission: 'simulate' })
  dropLink(@Part('id') link: string, @Caller() caller: Identity) {
    return this.act({ type: 'drop-link', link }, caller);
  }

  @Route('POST simulator/links/:id/restore', { summary: "Start a link's server again", permission: 'simulate' })
  restoreLink(@Part('id') link: string, @Caller() caller: Identity) {
    return this.act({ type: 'restore-link', link }, caller);
  }

  @Route('GET simulator/exercises', {
    summary: 'The shipped exercises',
    permission: 'read',
    answers: listOf(listedSchema),
  })
  exercises() {
    return { items: shippedNames().map((name) => listedSchema.parse({ name, ...shippedExercise(name) })) };
  }

  @Route('POST simulator/start', { summary: 'Start a new run', permission: 'simulate', answers: progressSchema })
  start(@Input(startSchema) request: StartRequest, @Caller() { name }: Identity) {
    return this.instructor.start(request, name);
  }

  @Route('POST simulator/end', { summary: 'End the run', permission: 'simulate', answers: reportSchema })
  end(@Caller() { name }: Identity) {
    return this.instructor.end(name);
  }

  @Route('GET simulator/report', { summary: 'How the run has gone so far', permission: 'read', answers: reportSchema })
  report() {
    return this.instructor.report();
  }

  @Route('GET simulator/saves', { summary: 'The saved runs', permission: 'read', answers: listOf(saveSchema) })
  async listSaves() {
    return { items: await this.saves.list() };
  }

  @Route('PUT simulator/saves/:name', { summary: 'Save the run as it stands', permission: 'simulate' })
  save(@Part('name', saveNameSchema) save: string, @Caller() { name }: Identity) {
    return this.instructor.save(save, name);
  }

  @Route('POST simulator/saves/:name/restore', {
    summary: 'Go back to a saved run, paused',
    permission: 'simulate',
    answers: progressSchema,
  })
  restore(@Part('name') save: string, @Caller() { name }: Identity) {
    return this.instructor.restore(save, name);
  }

  @Route('DELETE simulator/saves/:name', { summary: 'Remove a saved run', permission: 'simulate' })
  removeSave(@Part('name') save: string) {
    return this.saves.remove(save);
  }
}
