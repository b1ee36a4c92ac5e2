// A title, then sections that each open with "… FOLLOWS" and end in -9, -99 or -999.
import { InputError } from '../../engine/errors';
import { LIMITS, overLimit } from '../limits';
import type { SourceFile } from '../source-file';

export interface Line {
  text: string;
  line: number;
}

interface Outline {
  title?: Line;
  /** By the first word of their headings, in lower case. */
  sections: Map<string, Line[]>;
  stray: Line[];
}

export function splitSections({ name, text }: SourceFile): Outline {
  const fail = (reason: string, line?: number): never => {
    throw new InputError(reason, { file: name, line });
  };
  const lines = text.split('\n', LIMITS.records + 1);
  if (lines.length > LIMITS.records) fail(overLimit(LIMITS.records, 'lines'));
  const sections = new Map<string, Line[]>();
  const outside: Line[] = [];
  let open: { heading: string; line: number; cards: Line[] } | undefined;
  for (const [k, content] of lines.entries()) {
    const line = k + 1;
    const heading = /^([a-z]+) [a-z]+ FOLLOW/i.exec(content)?.[1].toLowerCase();
    if (heading) {
      if (open) fail(`the ${open.heading} data has not been ended with -999.`, line);
      if (sections.has(heading)) fail(`the ${heading} data is there twice.`, line);
      open = { heading, line, cards: [] };
      sections.set(heading, open.cards);
    } else if (/^\s*-9+(?:\s|$)/.test(content)) {
      open = undefined;
    } else if (content.trim() !== '' && !/^END OF DATA/i.test(content)) {
      (open?.cards ?? outside).push({ text: content, line });
    }
  }
  if (open) fail(`the file ends within the ${open.heading} data. It may have been cut short.`, open.line);
  const firstBus = sections.get('bus')?.at(0)?.line ?? 0;
  const title = outside.findLast(({ line }) => line < firstBus);
  return { title, sections, stray: outside.filter((line) => line !== title) };
}
