// The routes that exist only when the field is simulated.
import { type DynamicModule, Inject, Module } from '@nestjs/common';

import type { Identity } from '../../access/access';
import { type Action, actionSchema } from '../../engine/network/actions';
import { Api, Caller, Input, Part, Route } from '../../server/http/route';
import { SIMULATED_FIELD } from '../../server/routes/system.controller';
import { Journal } from '../../state/journal/journal';
import type { SimulatedField } from '../field/field';

@Api('Simulator')
class SimulatorController {
  constructor(
    @Inject(SIMULATED_FIELD) private readonly field: SimulatedField,
    private readonly journal: Journal,
  ) {}

  @Route('POST simulator/events', { summary: 'Do one action to the simulated grid', permission: 'simulate' })
  async act(@Input(actionSchema) action: Action, @Caller() { name }: Identity): Promise<void> {
    await this.field.act(action);
    this.note(name, JSON.stringify(action), 'element' in action ? action.element : undefined);
  }

  @Route('POST simulator/links/:id/drop', { summary: "Stop a link's simulated server", permission: 'simulate' })
  async dropLink(@Part('id') link: string, @Caller() { name }: Identity): Promise<void> {
    await this.field.dropLink(link);
    this.note(name, 'the link was dropped.', link);
  }

  @Route('POST simulator/links/:id/restore', {
    summary: "Start a link's simulated server again",
    permission: 'simulate',
  })
  async restoreLink(@Part('id') link: string, @Caller() { name }: Identity): Promise<void> {
    await this.field.restoreLink(link);
    this.note(name, 'the link was restored.', link);
  }

  private note(user: string, what: string, element: string | undefined): void {
    this.journal.note({ type: 'simulator-event', user, element, message: `In the simulator: ${what}` });
  }
}

@Module({})
export class SimulatorModule {
  static around(field: SimulatedField): DynamicModule {
    const providers = [{ provide: SIMULATED_FIELD, useValue: field }];
    return { module: SimulatorModule, global: true, controllers: [SimulatorController], providers, exports: providers };
  }
}
