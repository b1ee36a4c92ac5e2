import { augmentedCurrentInjection, basicCurrentInjection } from './current-injection';
import { dc } from './dc';
import { alternatingDecoupled, simultaneousDecoupled } from './decoupled';
import { fastDecoupledBx, fastDecoupledDoubledShunts, fastDecoupledXb } from './fast-decoupled';
import { gauss, gaussSeidel } from './gauss';
import type { Method } from './method';
import { modifiedNodal } from './modified-nodal';
import { newton } from './newton';
import { wardHale } from './ward-hale';

export const methods = {
  newton,
  decoupled: alternatingDecoupled,
  'decoupled-simultaneous': simultaneousDecoupled,
  'fast-decoupled-xb': fastDecoupledXb,
  'fast-decoupled-bx': fastDecoupledBx,
  'fast-decoupled-doubled-shunts': fastDecoupledDoubledShunts,
  'current-injection': basicCurrentInjection,
  'current-injection-augmented': augmentedCurrentInjection,
  gauss,
  'gauss-seidel': gaussSeidel,
  'ward-hale': wardHale,
  'modified-nodal': modifiedNodal,
  dc,
} satisfies Record<string, Method>;

export type MethodName = keyof typeof methods;
