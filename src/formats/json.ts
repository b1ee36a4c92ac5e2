// JSON files. The engine's parser reads them; a slower one is called in only to place a fault.
import { type JSONVisitor, printParseErrorCode, visit } from 'jsonc-parser';
import type { z } from 'zod';

import { InputError, quoted } from '../engine/errors';
import { MOST_FAULTS, throwFaults } from './input-faults';
import { type FieldFault, type Path, schemaFaults } from './schema-faults';
import type { SourceFile } from './source-file';

const DEEPEST_NESTING = 64;

const SYNTAX_FAULTS: Partial<Record<string, string>> = {
  InvalidSymbol: 'text must stand in double quotes, and numbers take a decimal point',
  InvalidNumberFormat: 'a number is badly written',
  PropertyNameExpected: 'a field name in double quotes is missing, or a comma is left over',
  ValueExpected: 'a value is missing, or a comma is left over',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma is missing',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'something follows the end of the document',
  InvalidCommentToken: 'it cannot hold comments',
  UnexpectedEndOfString: 'a closing quote is missing',
  InvalidEscapeCharacter: 'a backslash in text must be doubled',
};

/** Throws at the first fault of syntax, or at a field that is given twice. */
function refuseSyntax(file: SourceFile): never {
  const fail = (reason: string, line: number): never => {
    throw new InputError(reason, { file: file.name, line: line + 1 });
  };
  const open: Set<string>[] = [];
  const enter = (_offset: number, _length: number, line: number) => {
    if (open.push(new Set()) > DEEPEST_NESTING) fail(`the JSON is nested more than ${DEEPEST_NESTING} deep.`, line);
  };
  const leave = () => void open.pop();
  const visitor: JSONVisitor = {
    onObjectBegin: enter,
    onArrayBegin: enter,
    onObjectEnd: leave,
    onArrayEnd: leave,
    onObjectProperty(name, _offset, _length, line) {
      const names = open[open.length - 1];
      if (names.has(name)) fail(`the field ${quoted(name)} is given twice.`, line);
      names.add(name);
    },
    onError(code, _offset, _length, line) {
      const cause = SYNTAX_FAULTS[printParseErrorCode(code)] ?? 'a character is out of place';
      fail(`this is not valid JSON: ${cause}.`, line);
    },
  };
  visit(file.text, visitor, { disallowComments: true });
  throw new InputError('this is not valid JSON.', { file: file.name });
}

function countWrittenFields(text: string): number {
  let count = 0;
  let inText = false;
  for (let k = 0; k < text.length; k++) {
    const character = text[k];
    if (character === '"') inText = !inText;
    else if (character === '\\') k++;
    else if (character === ':' && !inText) count++;
  }
  return count;
}

function countParsedFields(value: unknown, depth = 0): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (depth >= DEEPEST_NESTING) return NaN;
  const members: unknown[] = Array.isArray(value) ? value : Object.values(value);
  let count = Array.isArray(value) ? 0 : members.length;
  for (const member of members) count += countParsedFields(member, depth + 1);
  return count;
}

/** The document, not yet checked against a schema. */
export function parseJson(file: SourceFile): unknown {
  if (file.text.trim() === '') throw new InputError('the file is empty.', { file: file.name });
  let document: unknown;
  try {
    document = JSON.parse(file.text);
  } catch {
    refuseSyntax(file);
  }
  // JSON.parse keeps only the last of two fields with one name, so the counts then differ.
  if (countParsedFields(document) !== countWrittenFields(file.text)) refuseSyntax(file);
  return document;
}

/** The line of each path or, where the file does not hold it, of the nearest thing around it. */
function linesOf(text: string, paths: Path[]): (number | undefined)[] {
  const prefixesOf = (path: Path) => Array.from({ length: path.length + 1 }, (_, k) => path.slice(0, k).join('\n'));
  const wanted = new Set(paths.flatMap(prefixesOf));
  const lines = new Map<string, number>();
  const mark = (_offset: number, _length: number, line: number, _column: number, path: () => Path) => {
    const key = path().join('\n');
    if (wanted.has(key)) lines.set(key, line + 1);
    return wanted.has(key);
  };
  // The visitor skips what `mark` declines, and resumes only if it has something to call at the end of it.
  const resume = () => undefined;
  visit(text, {
    onObjectBegin: mark,
    onArrayBegin: mark,
    onObjectEnd: resume,
    onArrayEnd: resume,
    onLiteralValue: (_value, ...place) => void mark(...place),
  });
  return paths.map((path) => lines.get(prefixesOf(path).findLast((key) => lines.has(key)) ?? ''));
}

/** Throws the faults, if there are any, each with the line of its field. */
export function throwFieldFaults(file: SourceFile, faults: readonly FieldFault[]): void {
  if (faults.length === 0) return;
  const shown = faults.slice(0, MOST_FAULTS);
  const lines = linesOf(
    file.text,
    shown.map(({ path }) => path),
  );
  throwFaults(shown.map(({ reason }, k) => new InputError(reason, { file: file.name, line: lines[k] })));
}

/** What `schema` makes of a document that `parseJson` read from `file`. */
export function checkJson<Schema extends z.ZodType>(
  file: SourceFile,
  document: unknown,
  schema: Schema,
): z.output<Schema> {
  const result = schema.safeParse(document);
  if (result.error) throwFieldFaults(file, schemaFaults(result.error.issues.slice(0, MOST_FAULTS), document));
  return result.data as z.output<Schema>;
}

export function readJson<Schema extends z.ZodType>(file: SourceFile, schema: Schema): z.output<Schema> {
  return checkJson(file, parseJson(file), schema);
}
