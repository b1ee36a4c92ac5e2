import { type Exercise, exerciseSchema } from './exercise';

export function hourOfDay(time: Date): number {
  return time.getHours() + time.getMinutes() / 60 + time.getSeconds() / 3600;
}

/** The grid with no script. Its overload relays are off, so that an overload stays until someone deals with it. */
export function freeRun(startHour: number, seed = 1): Exercise {
  const simulator = { seed, startHour, loads: { driftPct: 1 }, relays: { overload: { enabled: false } } };
  return exerciseSchema.parse({ format: 'tieline-exercise', version: 1, title: 'Free running', simulator });
}
