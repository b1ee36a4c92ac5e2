import type { Condition } from '../alarms/alarm';
import type { ZoneStatus } from '../engine/frequency-control/status';

/** Every switching suspends frequency control for a moment, which is no cause for alarm. */
const ALARM_AFTER_MS = 60_000;

/** What keeps frequency control from its work, as at most one alarm for each zone. */
export class ControlTroubles {
  /** By unit: why its last set point did not arrive. */
  readonly refusals = new Map<string, string>();
  private sinceMs = new Map<string, number>();

  lasting(zones: readonly ZoneStatus[], nowMs: number): Condition[] {
    const troubles = zones.flatMap((zone) => this.troubleOf(zone) ?? []);
    const since = (element: string) => this.sinceMs.get(element) ?? nowMs;
    this.sinceMs = new Map(troubles.map(({ element }) => [element, since(element)]));
    return troubles.filter(({ element }) => nowMs - since(element) >= ALARM_AFTER_MS);
  }

  private troubleOf({ id: element, state, reason = '', units }: ZoneStatus): Condition | undefined {
    if (state === 'suspended') {
      const message = `Frequency control of ${element} is suspended: ${reason}.`;
      return { kind: 'suspended-control', element, priority: 'high', message };
    }
    const refused = units.find((unit) => unit.state === 'controlled' && this.refusals.has(unit.id));
    if (state === 'off' || !refused) return undefined;
    const message = `Frequency control of ${element} cannot reach ${refused.id}: ${this.refusals.get(refused.id) ?? ''}`;
    return { kind: 'failed-control', element, priority: 'medium', message };
  }
}
