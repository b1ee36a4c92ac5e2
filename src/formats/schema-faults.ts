// What a schema finds wrong, in a user's words.
import type { z } from 'zod';

import { quoted } from '../engine/errors';

export type Path = readonly PropertyKey[];

export interface FieldFault {
  path: Path;
  reason: string;
}

const TYPE_NAMES: Partial<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
  record: 'an object',
};

/** `branches[3].xPu` */
export function describePath(path: Path): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return steps.join('').replace(/^\./, '') || 'the document';
}

function valueAt(document: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | null | undefined)?.[key], document);
}

function describeValue(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

function mustBeOneOf(choices: readonly unknown[], value: unknown): string {
  const lead = choices.length > 1 ? 'one of ' : '';
  return `must be ${lead}${choices.map(String).join(', ')}, not ${describeValue(value)}.`;
}

function mustBeWithin(origin: string, bound: string, value: unknown): string {
  if (origin === 'string') return value === '' ? 'is empty.' : `must have ${bound} characters.`;
  if (origin === 'array') return `must have ${bound} items.`;
  return `must be ${bound}, not ${describeValue(value)}.`;
}

function describeIssue(issue: z.core.$ZodIssue, value: unknown): string {
  if (value === undefined && issue.code !== 'custom') return 'is missing.';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}, not ${describeValue(value)}.`;
    case 'invalid_value':
      return mustBeOneOf(issue.values, value);
    case 'too_small':
      return mustBeWithin(issue.origin, `${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}`, value);
    case 'too_big':
      return mustBeWithin(issue.origin, `${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}`, value);
    default:
      if ('options' in issue && Array.isArray(issue.options)) return mustBeOneOf(issue.options, value);
      return `is not valid: ${issue.message.replace(/\.$/, '')}.`;
  }
}

export function schemaFaults(issues: readonly z.core.$ZodIssue[], document: unknown): FieldFault[] {
  return issues.flatMap((issue) => {
    if (issue.code === 'unrecognized_keys') {
      const reasonFor = (key: string) => `${describePath(issue.path)} cannot have a field ${quoted(key)}.`;
      return issue.keys.map((key) => ({ path: [...issue.path, key], reason: reasonFor(key) }));
    }
    const reason = `${describePath(issue.path)} ${describeIssue(issue, valueAt(document, issue.path))}`;
    return [{ path: issue.path, reason }];
  });
}
