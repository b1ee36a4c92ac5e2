import type { StreamEvent } from '../../server/api-types';

const DATA = 'data: ';

/** Gives the events that each piece of a server-sent stream completes. A piece may end anywhere. */
export function eventParser(): (piece: string) => StreamEvent[] {
  let unfinished = '';
  return (piece) => {
    const lines = piece.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    return lines
      .filter((line) => line.startsWith(DATA))
      .map((line) => JSON.parse(line.slice(DATA.length)) as StreamEvent);
  };
}
