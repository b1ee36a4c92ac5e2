// A breaker that opens with no command.
import { Injectable, type OnModuleInit } from '@nestjs/common';

import { ELEMENT_NOUNS, findElement, requireElement } from '../../engine/network/elements';
import { Journal } from '../../state/journal/journal';
import type { StatusChange } from '../../state/live/live-value';
import { LiveValues } from '../../state/live/live-values';
import { Models } from '../../state/models/models';
import { isStatus } from '../../telemetry/point';
import { alarmId, type Condition } from '../alarm';
import { Alarms } from '../alarms';

const SOURCE = 'breakers';
const KIND = 'uncommanded-trip';
/** Further trips, and what the studies find, so soon after a trip are grouped under it. */
const AFTERMATH_MS = 30_000;

@Injectable()
export class TripWatch implements OnModuleInit {
  /** By element: its alarm, and those of its breakers that are still open. */
  private readonly trips = new Map<string, { condition: Condition; open: Set<string> }>();
  private readonly expectedUntil = new Map<string, number>();
  private first: { element: string; at: number } | undefined;

  constructor(
    private readonly models: Models,
    private readonly values: LiveValues,
    private readonly alarms: Alarms,
    private readonly journal: Journal,
  ) {}

  onModuleInit(): void {
    this.resume();
    this.models.activations.subscribe(() => this.resume());
    this.values.statusChanges.subscribe((change) => this.follow(change));
  }

  /** The element is about to be opened on purpose. */
  expect(element: string, forS: number): void {
    this.expectedUntil.set(element, Date.now() + 1000 * forS);
  }

  /** A user's word that it is about to be opened from elsewhere, such as the SCADA system. */
  async plan(element: string, withinS: number, user: string): Promise<void> {
    requireElement(this.models.active.network, element);
    const message = `${element} is to be opened within ${withinS} s.`;
    await this.journal.commit({ type: 'opening-planned', element, user, message });
    this.expect(element, withinS);
  }

  /** The alarm of the first of the trips that have only just happened. */
  recent(): string | undefined {
    const { first } = this;
    if (!first || Date.now() - first.at > AFTERMATH_MS || !this.trips.has(first.element)) return undefined;
    return alarmId({ kind: KIND, element: first.element });
  }

  /** Matches the standing alarms to the breakers of the active point list. */
  private resume(): void {
    this.trips.clear();
    const standing = this.alarms.list().filter(({ source, active }) => source === SOURCE && active);
    for (const { kind, element, priority, message } of standing) {
      const { items } = this.values.find((point) => point.element === element && isStatus(point.quantity), 0, Infinity);
      const open = items.filter(({ value }) => value !== 1);
      const condition = { kind, element, priority, message };
      if (open.length > 0) this.trips.set(element, { condition, open: new Set(open.map(({ id }) => id)) });
    }
    this.report();
  }

  private follow({ point, before, after, byHand }: StatusChange): void {
    const { id, element } = point;
    const trip = this.trips.get(element);
    if (after === 1) {
      if (before === 0) this.expectedUntil.delete(element);
      if (trip?.open.delete(id) && trip.open.size === 0) this.trips.delete(element);
    } else if (before === 1 && !byHand) {
      if (trip) trip.open.add(id);
      else this.open(element, id);
    }
    if (this.trips.get(element) !== trip) this.report();
  }

  private open(element: string, point: string): void {
    const { network } = this.models.active;
    const found = findElement(network, element);
    if (!found || Date.now() < (this.expectedUntil.get(element) ?? 0)) return;
    // No protection opens a disconnector.
    if (found.list === 'switches' && network.switches[found.index].kind === 'disconnector') return;
    const { name } = network[found.list][found.index];
    const noun = ELEMENT_NOUNS[found.list].replace(/^./, (letter) => letter.toUpperCase());
    const message = `${noun} ${name ? `${name} (${element})` : element} opened with no command.`;
    const cause = this.recent();
    const condition = { kind: KIND, element, priority: 'high', message, cause } as const;
    this.trips.set(element, { condition, open: new Set([point]) });
    if (cause === undefined) this.first = { element, at: Date.now() };
  }

  private report(): void {
    const conditions = [...this.trips.values()].map(({ condition }) => condition);
    this.alarms.report(SOURCE, conditions);
  }
}
