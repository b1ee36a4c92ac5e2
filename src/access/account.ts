import { z } from 'zod';

import { time } from '../state/journal/entry';
import { ROLES } from './roles';

export const userName = z
  .string()
  .regex(/^[\p{L}\p{N}][\p{L}\p{N}._@-]{0,63}$/u, 'a name has up to 64 letters, digits and the signs . _ @ -');

export const userSchema = z.object({
  name: z.string(),
  role: z.enum(ROLES),
  disabled: z.boolean(),
  hasPassword: z.boolean().describe('A user with none can use only tokens.'),
});

export const tokenInfoSchema = z.object({
  id: z.uuid(),
  user: z.string(),
  label: z.string(),
  createdAt: time,
  expiresAt: time.nullable(),
});

export const newTokenSchema = tokenInfoSchema.extend({
  token: z.string().describe('Shown this once: only its digest is stored.'),
});

export type User = z.infer<typeof userSchema>;
export type TokenInfo = z.infer<typeof tokenInfoSchema>;
export type NewToken = z.infer<typeof newTokenSchema>;

export interface Account extends Omit<User, 'hasPassword'> {
  passwordHash: string | null;
}

export interface Token extends TokenInfo {
  digest: string;
}
