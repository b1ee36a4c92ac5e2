// A dispatcher's manual entry in place of what a point reads. It stands until it is removed.
import { ConflictException, Injectable } from '@nestjs/common';

import { InputError, quoted } from '../../engine/errors';
import { requireElement } from '../../engine/network/elements';
import { tapRange } from '../../engine/network/taps';
import { Serial } from '../../runtime/serial';
import { isStatus } from '../../telemetry/point';
import { Journal } from '../journal/journal';
import { Models } from '../models/models';
import type { PointValue } from './live-value';
import { LiveValues } from './live-values';
import { ValueRepository } from './value-repository';

@Injectable()
export class Overrides {
  private readonly changes = new Serial();

  constructor(
    private readonly models: Models,
    private readonly values: LiveValues,
    private readonly repository: ValueRepository,
    private readonly journal: Journal,
  ) {}

  set(id: string, value: number, reason: string, user: string): Promise<PointValue> {
    return this.changes.run(async () => {
      const point = this.values.get(id);
      const rule = this.brokenRule(point, value);
      if (rule) throw new InputError(`point ${quoted(id)} takes ${rule}, not ${value}.`);
      const override = { value, reason, user, at: new Date().toISOString() };
      const message = `${id} was set by hand to ${`${value} ${point.unit}`.trim()}. ${reason}`.trim();
      const event = { type: 'override-set', element: point.element, user, message };
      await this.journal.commit(event, (manager) => this.repository.saveOverride(manager, id, override));
      this.values.override(id, override);
      return this.values.get(id);
    });
  }

  remove(id: string, user: string): Promise<PointValue> {
    return this.changes.run(async () => {
      const { element, override } = this.values.get(id);
      if (!override) throw new ConflictException(`point ${quoted(id)} has no override.`);
      const event = { type: 'override-removed', element, user, message: `${id} follows the field again.` };
      await this.journal.commit(event, (manager) => this.repository.removeOverride(manager, id));
      this.values.override(id, undefined);
      return this.values.get(id);
    });
  }

  private brokenRule({ id, element, quantity }: PointValue, value: number): string | undefined {
    const { network, points } = this.models.active;
    if (isStatus(quantity)) return value === 0 || value === 1 ? undefined : '1 for closed or 0 for open';
    if (quantity === 'tap') {
      const positions = tapRange(network.branches[requireElement(network, element).index])?.positions ?? 1;
      const isPosition = Number.isInteger(value) && value >= 1 && value <= positions;
      return isPosition ? undefined : `a whole position from 1 to ${positions}`;
    }
    const { min = -Infinity, max = Infinity } = points.find((point) => point.id === id) ?? {};
    if (value < min) return `at least ${min}`;
    return value > max ? `at most ${max}` : undefined;
  }
}
