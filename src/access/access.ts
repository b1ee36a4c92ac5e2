// Who is asking, and whether they may: one answer for HTTP, OPC UA and the broker.
import { HttpException, HttpStatus, Inject, Injectable } from '@nestjs/common';
import { RateLimiterMemory } from 'rate-limiter-flexible';

import { quoted } from '../engine/errors';
import { SETTINGS, type Settings } from '../settings/settings';
import { Journal } from '../state/journal/journal';
import { Accounts } from './accounts';
import { hasPermission, type Permission, type Role } from './roles';
import { digestOf, isPassword } from './secrets';

/** Someone who has shown a token or a password. What they may do is looked up afresh each time. */
export interface Identity {
  name: string;
  token?: { id: string; digest: string };
  passwordHash?: string | null;
}

export class TooManyRequests extends HttpException {
  constructor(
    message: string,
    readonly retryAfterS: number,
  ) {
    super(message, HttpStatus.TOO_MANY_REQUESTS);
  }
}

const NAMES_PER_ADDRESS = 5;
const LONGEST_NAME = 64;

/** Takes one point from a limiter, or refuses. */
export async function spend(limiter: RateLimiterMemory, key: string, what: string): Promise<void> {
  await limiter.consume(key).catch((refusal: unknown) => {
    const waitS = Math.ceil((refusal as { msBeforeNext: number }).msBeforeNext / 1000);
    throw new TooManyRequests(`too many ${what}. Try again in ${waitS} s.`, waitS);
  });
}

@Injectable()
export class Access {
  private readonly triesByName: RateLimiterMemory;
  private readonly triesByAddress: RateLimiterMemory;

  constructor(
    @Inject(SETTINGS) settings: Settings,
    private readonly accounts: Accounts,
    private readonly journal: Journal,
  ) {
    const points = settings.access.signInsPerMinute;
    this.triesByName = new RateLimiterMemory({ points, duration: 60 });
    this.triesByAddress = new RateLimiterMemory({ points: points * NAMES_PER_ADDRESS, duration: 60 });
  }

  identify(token: string): Identity | undefined {
    const known = this.accounts.token(digestOf(token));
    const identity = known && { name: known.user, token: { id: known.id, digest: known.digest } };
    return identity && this.roleOf(identity) ? identity : undefined;
  }

  /** For protocols that have only a name and a password: the password may be a token of that user. */
  async authenticate(name: string, secret: string, address: string): Promise<Identity | undefined> {
    const byToken = this.identify(secret);
    return byToken?.name === name ? byToken : this.checkPassword(name, secret, address);
  }

  /** Rejects with `TooManyRequests` after too many wrong passwords. */
  async checkPassword(name: string, password: string, address: string): Promise<Identity | undefined> {
    const nameKey = `${address} ${name.slice(0, LONGEST_NAME)}`;
    await spend(this.triesByAddress, address, 'attempts to sign in');
    await spend(this.triesByName, nameKey, 'attempts to sign in');
    const account = this.accounts.account(name);
    if ((await isPassword(password, account?.passwordHash)) && account && !account.disabled) {
      await Promise.all([this.triesByAddress.reward(address), this.triesByName.delete(nameKey)]);
      return { name, passwordHash: account.passwordHash };
    }
    // An unknown name may be a password in the wrong field.
    const who = account ? quoted(name) : 'an unknown user';
    this.journal.note({ type: 'sign-in-refused', message: `A sign-in as ${who} from ${address} was refused.` });
    return undefined;
  }

  /** None once the user is disabled, the token has ended or the password has changed. */
  roleOf({ name, token, passwordHash }: Identity): Role | undefined {
    const account = this.accounts.account(name);
    if (!account || account.disabled) return undefined;
    const stands = token ? this.accounts.token(token.digest) !== undefined : passwordHash === account.passwordHash;
    return stands ? account.role : undefined;
  }

  allows(identity: Identity, permission: Permission): boolean {
    const role = this.roleOf(identity);
    return role !== undefined && hasPermission(role, permission);
  }
}
