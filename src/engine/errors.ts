import { closest, distance } from 'fastest-levenshtein';

/** Where in a user's file a fault lies. */
export interface Place {
  file: string;
  line?: number;
}

export function describePlace({ file, line }: Place): string {
  return line === undefined ? file : `${file} line ${line}`;
}

/** A fault in what the user gave. The command exits 2 with the message, and the API answers 400. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(
    readonly reason: string,
    readonly place?: Place,
  ) {
    super(place ? `${describePlace(place)}: ${reason}` : reason);
  }
}

const LONGEST_QUOTE = 60;

/** A user's text, safe to show within a one-line message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** ` Did you mean "7-8-1"?`, or nothing when no name comes close. */
export function suggestion(name: string, known: Iterable<string>): string {
  const names = [...known];
  if (names.length === 0 || name.length > LONGEST_QUOTE) return '';
  const nearest = names.find((other) => other.toLowerCase() === name.toLowerCase()) ?? closest(name, names);
  const isClose = distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(1, name.length / 3);
  return isClose ? ` Did you mean ${quoted(nearest)}?` : '';
}
