import { type DynamicModule, Module } from '@nestjs/common';

import { Database } from '../state/database/database';
import { StateModule } from '../state/state.module';
import { ApiModule } from './api.module';
import { settingsFrom, type SettingsSource } from './settings-source';

@Module({})
export class TielineModule {
  /**
   * The whole system inside a host application, with its routes under `/api/v1`. The host listens, and calls
   * `enableShutdownHooks` so that Tieline can store what it holds before the process ends.
   */
  static async forRoot(config: SettingsSource): Promise<DynamicModule> {
    const settings = await settingsFrom(config);
    return { module: TielineModule, imports: [StateModule.forRoot(settings, new Database(settings)), ApiModule] };
  }
}
