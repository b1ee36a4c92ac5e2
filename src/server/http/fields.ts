// What several routes' queries and answers have in common.
import { z } from 'zod';

import { InputError } from '../../engine/errors';
import { time } from '../../state/journal/entry';

export const listOf = (item: z.ZodType) => z.object({ items: z.array(item) });

export const wholeNumber = z.coerce.number().int().nonnegative();
export const limit = (usual: number, most: number) => wholeNumber.min(1).max(most).default(usual);
export const flag = z.stringbool().default(false);

export const period = {
  from: time.optional(),
  to: time.optional().describe('Left out, now.'),
};

/** With no start given, the period is `usualMs` long. */
export function periodOf({ from, to }: { from?: string; to?: string }, usualMs: number): [from: Date, to: Date] {
  const end = to === undefined ? new Date() : new Date(to);
  const start = from === undefined ? new Date(end.getTime() - usualMs) : new Date(from);
  if (start >= end) throw new InputError('"from" must lie before "to".');
  return [start, end];
}
