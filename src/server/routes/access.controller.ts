import { ForbiddenException, Inject, Ip, UnauthorizedException } from '@nestjs/common';
import { z } from 'zod';

import { Access, type Identity } from '../../access/access';
import {
  type NewToken,
  newTokenSchema,
  type TokenInfo,
  tokenInfoSchema,
  type User,
  userName,
  userSchema,
} from '../../access/account';
import { Accounts, SESSION_LABEL, type UserChanges } from '../../access/accounts';
import { type Permission, PERMISSIONS, permissionsOf, ROLES } from '../../access/roles';
import { passwordSchema, SETTINGS, type Settings } from '../../settings/settings';
import { remark } from '../../state/journal/entry';
import { listOf } from '../http/fields';
import { Api, Caller, Input, Part, Route } from '../http/route';

const role = z.enum(ROLES);
const signInSchema = z.strictObject({ name: z.string(), password: z.string() });
const passwordChangeSchema = z.strictObject({ current: z.string(), password: passwordSchema });
const newUserSchema = z.strictObject({ name: userName, role, password: passwordSchema.optional() });
const userChangesSchema = z.strictObject({ role, password: passwordSchema, disabled: z.boolean() }).partial();
const tokenRequestSchema = z.strictObject({
  user: z.string(),
  label: remark.min(1).max(200),
  hours: z.number().positive().max(876_000).optional().describe('Left out, it lasts until it is revoked.'),
});
const sessionSchema = z.object({
  name: z.string(),
  role,
  permissions: z.array(z.enum(Object.keys(PERMISSIONS) as [Permission])),
});

export type Session = z.infer<typeof sessionSchema>;

@Api('Access')
export class AccessController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly access: Access,
    private readonly accounts: Accounts,
  ) {}

  @Route('POST session', { summary: 'Sign in', permission: 'anyone', answers: newTokenSchema, status: 201 })
  async signIn(@Input(signInSchema) { name, password }: z.infer<typeof signInSchema>, @Ip() address: string) {
    if (!(await this.access.checkPassword(name, password, address))) {
      throw new UnauthorizedException('the name or the password is wrong.');
    }
    return this.startSession(name);
  }

  @Route('GET session', { summary: 'Who you are, and what you may do', permission: 'read', answers: sessionSchema })
  session(@Caller() caller: Identity): Session {
    const own = this.access.roleOf(caller) ?? 'viewer';
    return { name: caller.name, role: own, permissions: permissionsOf(own) };
  }

  @Route('DELETE session', { summary: 'Sign out: revoke the token of this request', permission: 'read' })
  signOut(@Caller() { name, token }: Required<Identity>): Promise<void> {
    return this.accounts.revokeToken(token.id, name);
  }

  @Route('PUT session/password', {
    summary: 'Change your password, which ends your sessions and starts a new one',
    permission: 'read',
    answers: newTokenSchema,
  })
  async changePassword(
    @Input(passwordChangeSchema) { current, password }: z.infer<typeof passwordChangeSchema>,
    @Caller() { name }: Identity,
    @Ip() address: string,
  ): Promise<NewToken> {
    if (!(await this.access.checkPassword(name, current, address))) {
      throw new ForbiddenException('the current password is wrong.');
    }
    await this.accounts.changeUser(name, { password }, name);
    return this.startSession(name);
  }

  @Route('GET users', { summary: 'All users', permission: 'administer', answers: listOf(userSchema) })
  users(): { items: User[] } {
    return { items: this.accounts.users() };
  }

  @Route('POST users', { summary: 'Create a user', permission: 'administer', answers: userSchema, status: 201 })
  createUser(@Input(newUserSchema) user: z.infer<typeof newUserSchema>, @Caller() { name }: Identity): Promise<User> {
    return this.accounts.createUser(user.name, user.role, user.password, name);
  }

  @Route('PATCH users/:name', {
    summary: "Change a user's role or password, or disable the user",
    permission: 'administer',
    answers: userSchema,
  })
  changeUser(@Part('name') user: string, @Input(userChangesSchema) changes: UserChanges, @Caller() { name }: Identity) {
    return this.accounts.changeUser(user, changes, name);
  }

  @Route('GET tokens', {
    summary: 'All tokens and sessions',
    permission: 'administer',
    answers: listOf(tokenInfoSchema),
  })
  tokens(): { items: TokenInfo[] } {
    return { items: this.accounts.tokens() };
  }

  @Route('POST tokens', { summary: 'Issue a token', permission: 'administer', answers: newTokenSchema, status: 201 })
  issueToken(@Input(tokenRequestSchema) request: z.infer<typeof tokenRequestSchema>, @Caller() { name }: Identity) {
    return this.accounts.issueToken(request, name);
  }

  @Route('DELETE tokens/:id', { summary: 'Revoke a token', permission: 'administer' })
  revokeToken(@Part('id') id: string, @Caller() { name }: Identity): Promise<void> {
    return this.accounts.revokeToken(id, name);
  }

  private startSession(user: string): Promise<NewToken> {
    return this.accounts.issueToken({ user, label: SESSION_LABEL, hours: this.settings.access.sessionHours }, user);
  }
}
