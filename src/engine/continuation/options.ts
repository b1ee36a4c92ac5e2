import { z } from 'zod';

import { FAST_CONTROLS } from '../flow/options';
import { id, nonNegative } from '../network/fields';

const ids = (description: string) => z.array(id).optional().describe(description);

export const marginOptionsSchema = z.strictObject({
  to: ids('the loads that grow, buses whose loads grow, or units that give way; by default all loads'),
  toAreas: ids('the areas whose loads grow'),
  from: ids('the units that supply it, or their buses; by default all units'),
  fromAreas: ids('the areas whose units supply it'),
  sharing: z
    .enum(['headroom', 'output', 'participation'])
    .default('headroom')
    .describe("what a supplying unit's part is in proportion to"),
  controls: z
    .array(z.enum(['remote-voltage', 'svc', 'q-limits']))
    .default(FAST_CONTROLS as ('remote-voltage' | 'svc' | 'q-limits')[])
    .describe('the controls that act'),
  balanceBase: z
    .boolean()
    .default(false)
    .describe("all units share the base case's imbalance, not the reference alone"),
  buses: ids('the buses of the PV curve; by default the five weakest'),
  requiredPct: nonNegative.default(5).describe('the least margin that counts as secure'),
});

export type MarginOptions = z.infer<typeof marginOptionsSchema>;
export type MarginOptionsInput = z.input<typeof marginOptionsSchema>;
