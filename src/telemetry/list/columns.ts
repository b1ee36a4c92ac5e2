import { z } from 'zod';

import { endSchema } from '../../engine/network/fields';
import type { Cell, Table } from '../../formats/table';
import { type Point, QUANTITIES, type Quantity } from '../point';

const text = z.string().max(1000);
const scale = z.number().refine((value) => value !== 0, 'cannot be 0');
const sign = z.string().regex(/^[+−-]?(1([.,]0+)?)?$/, 'must be 1, -1, + or -');
const positive = z.number().positive().optional();

/** Other columns, such as a description, are the integrator's own. */
export const rowSchema = z.object({
  id: z
    .string()
    .max(200)
    .regex(/^\P{Cc}*$/u, 'cannot hold control characters')
    .optional(),
  link: text,
  address: text,
  element: text,
  end: endSchema.optional(),
  quantity: z.enum(Object.keys(QUANTITIES) as Quantity[]),
  scale: scale.optional(),
  offset: z.number().optional(),
  sign: sign.optional(),
  deadBand: z.number().nonnegative().default(0),
  accuracy: positive,
  staleTime: positive,
  frozenTime: positive,
  min: z.number().optional(),
  max: z.number().optional(),
  writable: z.boolean().default(false),
  secondLink: text.optional(),
  secondAddress: text.optional(),
  secondScale: scale.optional(),
  secondOffset: z.number().optional(),
  secondSign: sign.optional(),
});

export type Row = z.output<typeof rowSchema>;

export const HEADINGS = {
  staleTime: ['stale', 'stale s', 'stale time s'],
  frozenTime: ['frozen', 'frozen s', 'frozen time s'],
  accuracy: ['sigma'],
  min: ['minimum'],
  max: ['maximum'],
};

const unless = <Value>(usual: Value, value: Value) => (value === usual ? undefined : value);

const COLUMNS: [heading: string, cell: (point: Point) => Cell][] = [
  ['id', (point) => point.id],
  ['link', (point) => point.link],
  ['address', (point) => point.address],
  ['element', (point) => point.element],
  ['end', (point) => point.end],
  ['quantity', (point) => point.quantity],
  ['scale', (point) => unless(1, point.scale)],
  ['offset', (point) => unless(0, point.offset)],
  ['sign', (point) => unless(1, point.sign)],
  ['dead band', (point) => unless(0, point.deadBand)],
  ['accuracy', (point) => point.accuracy],
  ['stale time', (point) => point.staleS],
  ['frozen time', (point) => point.frozenS],
  ['min', (point) => point.min],
  ['max', (point) => point.max],
  ['writable', (point) => (point.writable ? 'yes' : undefined)],
  ['second link', (point) => point.second?.link],
  ['second address', (point) => point.second?.address],
  ['second scale', (point) => point.second?.scale],
  ['second offset', (point) => point.second?.offset],
  ['second sign', (point) => point.second?.sign],
];

export function pointRows(points: readonly Point[]): Pick<Table, 'columns' | 'rows'> {
  return {
    columns: COLUMNS.map(([heading]) => ({ heading })),
    rows: points.map((point) => COLUMNS.map(([, cell]) => cell(point))),
  };
}
