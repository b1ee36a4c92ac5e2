// Passwords are stored as salted scrypt hashes. Tokens are random enough for a plain digest.
import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** N, r and p: one of the settings that OWASP's password storage advice gives as equal in strength. */
const COST = [2 ** 15, 8, 3];
const MOST_MEMORY = 2 ** 27;
const TOKEN_PREFIX = 'tl_';

function derive(password: string, salt: string, [N, r, p]: number[]): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = { N, r, p, maxmem: MOST_MEMORY };
    scrypt(password.normalize('NFKC'), salt, 32, options, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex');
  return ['scrypt', COST.join(','), salt, (await derive(password, salt, COST)).toString('hex')].join('$');
}

/** Takes as long with no hash as with one, so that the time does not tell which names exist. */
export async function isPassword(password: string, hash: string | null | undefined): Promise<boolean> {
  const [, cost = COST.join(','), salt = '', key = ''] = hash?.split('$') ?? [];
  const derived = await derive(password, salt, cost.split(',').map(Number));
  return key !== '' && timingSafeEqual(derived, Buffer.from(key, 'hex'));
}

export const newTokenSecret = (): string => TOKEN_PREFIX + randomBytes(32).toString('hex');

export const digestOf = (token: string): string => createHash('sha256').update(token).digest('hex');
