// What operators have told frequency control. It is stored, so that a restart does not move a unit that they took.
import { Injectable } from '@nestjs/common';

import type { ControlMode } from '../engine/frequency-control/options';
import { Database } from '../state/database/database';
import { Journal } from '../state/journal/journal';

const TYPE = 'frequency-control';
const SET_MODE = 'INSERT INTO frequency_control_mode (mode) VALUES ($1) ON CONFLICT (only_row) DO UPDATE SET mode = $1';
const TAKE_UNIT = 'INSERT INTO manual_unit VALUES ($1) ON CONFLICT DO NOTHING';
const RETURN_UNIT = 'DELETE FROM manual_unit WHERE element = $1';

@Injectable()
export class OperatorChoices {
  constructor(
    private readonly database: Database,
    private readonly journal: Journal,
  ) {}

  /** There is no mode until an operator has chosen one. */
  async recall(): Promise<{ mode?: ControlMode; manualUnits: string[] }> {
    const { manager } = this.database;
    const modes = await manager.query<{ mode: ControlMode }[]>('SELECT mode FROM frequency_control_mode');
    const units = await manager.query<{ element: string }[]>('SELECT element FROM manual_unit');
    return { mode: modes.at(0)?.mode, manualUnits: units.map(({ element }) => element) };
  }

  saveMode(mode: ControlMode, user: string): Promise<void> {
    const entry = { type: TYPE, user, message: `Frequency control was set to ${mode}.` };
    return this.journal.commit(entry, (manager) => manager.query(SET_MODE, [mode]));
  }

  saveUnit(element: string, isAutomatic: boolean, user: string): Promise<void> {
    const message = `${element} was ${isAutomatic ? 'put under' : 'taken off'} frequency control.`;
    const change = isAutomatic ? RETURN_UNIT : TAKE_UNIT;
    return this.journal.commit({ type: TYPE, element, user, message }, (manager) => manager.query(change, [element]));
  }
}
