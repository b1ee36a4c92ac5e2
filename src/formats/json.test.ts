import { z } from 'zod';

import { faultOf } from './cases.fixture';
import { readJson } from './json';

const schema = z.strictObject({
  events: z.array(
    z.discriminatedUnion('type', [
      z.strictObject({ type: z.literal('open'), atS: z.number().positive() }),
      z.strictObject({ type: z.literal('close'), note: z.string().default('') }),
    ]),
  ),
});
const refusal = (text) => faultOf(() => readJson({ name: 'a.json', text }, schema));

it('gives what the schema makes of the document', () => {
  const text = '{"events": [{"type": "close"}, {"type": "close", "note": "a: \\"b\\": c"}]}';
  expect(readJson({ name: 'a', text }, schema).events.map(({ note }) => note)).toEqual(['', 'a: "b": c']);
});

it('lists every fault with its line and field', () => {
  const text = '{"events": [\n{"type": "open",\n"atS": -1},\n{"type": "opne"},\n{"type": "open", "at": 1}\n]}';
  expect(refusal(text).split('\n')).toEqual([
    'a.json line 3: events[0].atS must be above 0, not -1.',
    expect.stringMatching(/^a.json line 4: events\[1\].type must be one of open, close, not "opne"\./),
    'a.json line 5: events[2].atS is missing.',
    'a.json line 5: events[2] cannot have a field "at".',
  ]);
});

it.each(
  [
    ['{"events": [],\n"events": []}', 'line 2: the field "events" is given twice'],
    ['{"events": [\n{"type": "close"}\n{"type": "close"}]}', 'line 3: this is not valid JSON: a comma is missing'],
    ['{"events": [],\n}', 'line 2: this is not valid JSON: a field name'],
    ['// none\n{}', 'line 1: this is not valid JSON: it cannot hold comments'],
    [' \n', 'the file is empty'],
    ['['.repeat(50_000) + ']'.repeat(50_000), 'nested more than 64 deep'],
  ].map(([text, cause]) => ({ text, cause })),
)('says "$cause"', ({ text, cause }) => {
  expect(refusal(text)).toContain(cause);
});
