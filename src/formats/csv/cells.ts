import { z } from 'zod';

import { type CellFault, type DecimalMark, readNumber } from './numbers';
import { unguardText } from './text-guard';

type ColumnType = { kind: 'text' | 'number' } | { kind: 'choice'; choices: Map<string, string | number | boolean> };

const TRUTH_VALUES = new Map<string, boolean>([
  ...['true', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

export function columnType(schema: z.core.$ZodType): ColumnType {
  if (schema instanceof z.ZodPipe) return columnType(schema.in);
  if ('innerType' in schema._zod.def) return columnType(schema._zod.def.innerType as z.core.$ZodType);
  if (schema instanceof z.ZodNumber) return { kind: 'number' };
  if (schema instanceof z.ZodBoolean) return { kind: 'choice', choices: TRUTH_VALUES };
  const values = [...(schema._zod.values ?? [])] as (string | number)[];
  if (values.length === 0) return { kind: 'text' };
  return { kind: 'choice', choices: new Map(values.map((value) => [String(value).toLowerCase(), value])) };
}

/** A word that is no choice is passed on, for the schema to refuse. */
export function cellReader(
  type: ColumnType,
  mark: DecimalMark,
): (text: string) => string | number | boolean | CellFault {
  if (type.kind === 'choice') return (text) => type.choices.get(unguardText(text).toLowerCase()) ?? text;
  return type.kind === 'number' ? (text) => readNumber(text, mark) : unguardText;
}
