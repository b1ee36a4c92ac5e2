// The studies, for the event loop, which needs their schemas but never runs them.
import { Inject, Injectable } from '@nestjs/common';

import { InputError, quoted, suggestion } from '../../engine/errors';
import { type FieldFault, schemaFaults } from '../../formats/schema-faults';
import { schedules } from '../../settings/cycle-settings';
import type { Settings } from '../../settings/settings';
import type { Restorable } from '../../state/restored';
import type { StudyDefinition } from '../definition';
import { type Catalogue, ESTIMATE } from './job';

/** The injection token of the catalogue. */
export const CATALOGUE = Symbol('catalogue');

@Injectable()
export class StudyList implements Restorable {
  readonly byName = new Map<string, StudyDefinition>();

  constructor(@Inject(CATALOGUE) private readonly catalogue: Catalogue) {}

  async restore(): Promise<void> {
    for (const [name, load] of Object.entries(this.catalogue)) this.byName.set(name, await load());
  }

  require(name: string): StudyDefinition {
    const study = this.byName.get(name);
    if (!study) throw new InputError(this.unknown(name));
    return study;
  }

  /** What is wrong with the studies that the settings name, and with their options. */
  faultsIn({ cycle, control }: Settings): FieldFault[] {
    const scheduled = Object.entries(cycle.studies).flatMap(([name, { enabled, options }]): FieldFault[] => {
      const path = ['cycle', 'studies', name];
      const study = this.byName.get(name);
      if (!study) return [{ path, reason: this.unknown(name) }];
      if (name === ESTIMATE && !enabled) return [{ path, reason: 'the estimate cannot be turned off.' }];
      // The cycle supplies further options, so none is missing yet.
      const issues = (study.options.safeParse(options).error?.issues ?? [])
        .filter((issue) => issue.path.length === 0 || issue.path[0] in options)
        .map((issue) => ({ ...issue, path: [...path, 'options', ...issue.path] }));
      return schemaFaults(issues, { cycle });
    });
    const followed = control.follow.flatMap(({ study }, k) => {
      const reason = this.byName.has(study) ? `${study} does not run in the cycle.` : this.unknown(study);
      return schedules(cycle).has(study) ? [] : [{ path: ['control', 'follow', k, 'study'], reason }];
    });
    return [...scheduled, ...followed];
  }

  private unknown(name: string): string {
    const names = [...this.byName.keys()];
    return `there is no study ${quoted(name)}.${suggestion(name, names) || ` There are: ${names.join(', ')}.`}`;
  }
}
