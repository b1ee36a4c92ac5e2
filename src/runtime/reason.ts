/** What went wrong, in one line. A refused connection to a name with two addresses has only a code. */
export function reasonOf(error: unknown): string {
  const { message, code } = Object(error) as { message?: unknown; code?: unknown };
  const words = [message, code].find((each) => typeof each === 'string' && each !== '') ?? error;
  return String(words).replace(/\s+/g, ' ').trim();
}

export const codeOf = (error: unknown): unknown => (Object(error) as { code?: unknown }).code;
