// Tieline inside another NestJS application. The mathematics alone is `tieline/engine`.
export { InputError } from './engine/errors';
export type * from './server/api-types';
export { TielineModule } from './server/tieline.module';
export type { SettingsInput as TielineSettings } from './settings/settings';
