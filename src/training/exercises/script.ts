import { InputError, quoted, suggestion } from '../../engine/errors';
import { applyActions } from '../../engine/network/actions';
import { requireElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { type Point, QUANTITIES } from '../../telemetry/point';
import { FIELD_LINKS } from '../field/wiring';
import type { Exercise, TrainingEvent } from './exercise';

function requireKnown(what: string, name: string, known: readonly string[]): void {
  if (known.includes(name)) return;
  throw new InputError(`the simulated field has no ${what} ${quoted(name)}.${suggestion(name, known)}`);
}

/** Throws an InputError if the event cannot be done on this grid. */
export function checkEvent(event: TrainingEvent, network: Network, points: readonly Point[]): void {
  switch (event.type) {
    case 'drop-link':
    case 'restore-link':
      requireKnown('link', event.link, FIELD_LINKS);
      return;
    case 'bad-reading': {
      const meters = points.filter(({ quantity }) => QUANTITIES[quantity].kind === 'analogue').map(({ id }) => id);
      requireKnown('meter', event.point, meters);
      return;
    }
    case 'run-down':
      requireElement(network, event.element, ['generators']);
      return;
    case 'fault':
    case 'clear-fault':
      throw new InputError('the simulator has no faults. Open what the protection would, or use the stability study.');
    default:
      applyActions(network, [event]);
  }
}

/** So that a slip in a script shows at the start, and not an hour in. */
export function checkScript(exercise: Exercise, network: Network, points: readonly Point[]): void {
  for (const list of ['events', 'solution'] as const) {
    exercise[list].forEach(({ atS, do: events }, k) => {
      try {
        if (atS > (exercise.durationS ?? Infinity)) throw new InputError('it comes after the end.');
        for (const event of events) checkEvent(event, network, points);
      } catch (error) {
        throw error instanceof InputError ? new InputError(`${list}[${k}], at ${atS} s: ${error.reason}`) : error;
      }
    });
  }
}

/** Such as `set-load L7-1, pMw 40`. */
export function describeEvent({ type, ...fields }: TrainingEvent): string {
  const isName = (name: string) => ['element', 'point', 'link'].includes(name);
  const parts = Object.entries(fields as Record<string, unknown>)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => (isName(name) ? String(value) : `${name} ${JSON.stringify(value)}`));
  return `${type} ${parts.join(', ')}`;
}
