import { z } from 'zod';

export const time = z.iso.datetime({ offset: true });

/** A user's own words. They may run over lines, but hold no other control characters. */
export const remark = z
  .string()
  .max(2000)
  .regex(/^[\P{Cc}\t\r\n]*$/u, 'cannot hold control characters');

export const journalEntrySchema = z.object({
  id: z.int(),
  at: time,
  type: z.string().describe('Such as alarm-raised, alarm-acknowledged, override-set or set-point-sent.'),
  element: z.string().nullable(),
  user: z.string().nullable().describe('Null for what the system did or saw by itself.'),
  message: z.string(),
  alarm: z.string().nullable(),
  priority: z.string().nullable(),
});

export type JournalEntry = z.infer<typeof journalEntrySchema>;

export interface JournalEvent {
  type: string;
  message: string;
  element?: string;
  user?: string;
  alarm?: string;
  priority?: string;
}
