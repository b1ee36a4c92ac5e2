// One element a line, in the schema's order and without its defaults, so that models read and compare well.
import { z } from 'zod';

import { type Network, networkSchema } from '../../engine/network/network';
import { NATIVE_HEADER } from './read-native';

type Fields = Record<string, unknown>;

function elementWriter({ shape }: z.ZodObject): (element: Fields) => string {
  const defaults = Object.entries(shape).map(
    ([name, schema]) => [name, schema instanceof z.ZodDefault ? schema.def.defaultValue : undefined] as const,
  );
  return (element) => {
    const written: Fields = {};
    for (const [name, usual] of defaults) if (element[name] !== usual) written[name] = element[name];
    return JSON.stringify(written);
  };
}

function valueText(schema: z.ZodType, value: unknown): string {
  const inner = schema instanceof z.ZodDefault ? schema.unwrap() : schema;
  if (!(inner instanceof z.ZodArray && inner.element instanceof z.ZodObject)) return JSON.stringify(value);
  const lines = (value as Fields[]).map(elementWriter(inner.element));
  return lines.length === 0 ? '[]' : `[\n    ${lines.join(',\n    ')}\n  ]`;
}

export function writeNative(network: Network): string {
  const isWritten = (field: keyof Network) => {
    const value = network[field];
    return Array.isArray(value) ? value.length > 0 || field === 'buses' : value !== undefined;
  };
  const fields = (Object.keys(networkSchema.shape) as (keyof Network)[]).filter(isWritten);
  const lines = [
    ...Object.entries(NATIVE_HEADER).map(([field, value]) => `"${field}": ${JSON.stringify(value)}`),
    ...fields.map((field) => `"${field}": ${valueText(networkSchema.shape[field], network[field])}`),
  ];
  return `{\n  ${lines.join(',\n  ')}\n}\n`;
}
