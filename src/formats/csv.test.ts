import fc from 'fast-check';
import { encode } from 'iconv-lite';
import { z } from 'zod';

import { InputError } from '../engine/errors';
import { faultOf } from './cases.fixture';
import { readCsv, writeCsv } from './csv';
import { decodeSource } from './read-source';

const schema = z.object({
  element: z.string(),
  kind: z.enum(['p', 'q']).default('p'),
  deadBand: z.number().nonnegative(),
  live: z.boolean().optional(),
});
const rows = (text, options = {}) => readCsv({ name: 'a.csv', text }, schema, (row) => row, options);
const bands = (text) => rows(text).map(({ deadBand }) => deadBand);

it.each([
  ['commas', 'element,kind,deadBand,live\n7-8-1,q,1.5,true\n'],
  ['semicolons and decimal commas', 'element;kind;deadBand;live\n7-8-1;q;1,5;1'],
  ['tabs', 'element\tkind\tdeadBand\tlive\n7-8-1\tq\t1.5\tyes'],
  ['a sep line', 'sep=~\nelement~kind~deadBand~live\n7-8-1~q~1.5~y'],
  ['a title and empty rows', 'Points, 12" rack,,\n,,,\n\nelement,kind,deadBand,live,,\n,,,\n7-8-1,q,1.5,true,,\n\n'],
  ['any case and spacing', ' Live , Dead band,KIND,ELEMENT,Remark\n TRUE , 1.5 , Q , 7-8-1,new'],
  ['quoted numbers', '"element","kind","dead_band","live"\n"=""7-8-1""","q","1,5","true"'],
  ['tabs, quotes and an empty cell', 'remark\telement\tkind\tdeadBand\tlive\n\t"7-8-1"\tq\t1.5\tyes'],
])('reads %s', (_, text) => {
  expect(rows(text)).toEqual([{ element: '7-8-1', kind: 'q', deadBand: 1.5, live: true }]);
});

it('takes other headings, and defaults for what is left out', () => {
  expect(rows('equipment,deadBand\nG1,2', { aliases: { element: ['equipment'] } })).toEqual([
    { element: 'G1', kind: 'p', deadBand: 2 },
  ]);
});

it('reads thousands only where they cannot be decimals', () => {
  expect(bands("element;deadBand\na;1.234,5\nb;1 234\nc;1'234,5\nd;1.234.567\ne;1,234")).toEqual([
    1234.5, 1234, 1234.5, 1234567, 1.234,
  ]);
  expect(bands('element;deadBand\na;0.5\nb;1.234')).toEqual([0.5, 1.234]);
  expect(faultOf(() => rows('element;deadBand\na;0,5\nb;1.234'))).toMatch(
    /line 3: deadBand "1.234" may be a decimal or 1234/,
  );
  expect(faultOf(() => rows('element,deadBand\na,"1,234"'))).toMatch(/line 2: deadBand "1,234" may be/);
});

it('lists all faults at once, on the lines where their rows begin', () => {
  const text = 'element,kind,deadBand\n"two\nlines",p,x\n,v,-1\nG9,p,1\nG1,p,1,5';
  const known = ({ element }) => {
    throw new InputError(`${element} is unknown.`);
  };
  expect(faultOf(() => readCsv({ name: 'a.csv', text }, schema, known)).split('\n')).toEqual([
    'a.csv line 2: deadBand must be a number, not "x".',
    'a.csv line 4: element is missing.',
    'a.csv line 4: kind must be one of p, q, not "v".',
    'a.csv line 4: deadBand must be at least 0, not -1.',
    'a.csv line 5: G9 is unknown.',
    expect.stringContaining('line 6: the row has 4 cells, but the header has 3.'),
  ]);
});

it.each([
  ['element,deadBand,kinf\n', '"kinf" is not a column of this list. Did you mean "kind"?'],
  ['element,Element,deadBand\n', 'the column "element" is there twice'],
  ['element\n', 'the column "deadBand" is missing'],
  ['G1,2\n', 'the file has no header'],
  ['element,deadBand\n"a\nb",1\n"G1,2\nG2,3\n', 'line 4: a quote opens'],
  ['element,deadBand\nG1,0x10', 'must be a number'],
  ['element,deadBand\nG1,,\nG2,1', 'deadBand is missing'],
])('refuses %j', (text, cause) => {
  expect(faultOf(() => rows(text))).toContain(cause);
});

it('does not guess at a code page of another script', () => {
  const file = decodeSource('a.csv', encode('element,deadBand\nШина,1', 'windows-1251'));
  expect(faultOf(() => readCsv(file, schema, (row) => row))).toMatch(/line 2: .*TIELINE_ENCODING/);
});

it('stops after a hundred faults', () => {
  expect(faultOf(() => rows(`element,deadBand\n${'a,x\n'.repeat(500)}`)).split('\n')).toHaveLength(101);
});

describe('writing', () => {
  const written = (cell) => writeCsv({ columns: [{ heading: 'a' }], rows: [[cell]] }).split('\n')[1];

  it.each(['=1+1', '+A1', '-A1', '@SUM(A1)', '7-8-1', '1/2', '007', '1E5', 'MAR-1', '12:30', 'TRUE'])(
    'keeps %s as text',
    (text) => {
      expect(written(text)).toBe(`'${text}`);
    },
  );

  it('leaves numbers and plain names alone, and quotes what another delimiter would split', () => {
    expect([-1.5, 'G30-1', '7', 'a;=1', true, null].map(written)).toEqual(['-1.5', 'G30-1', '7', '"a;=1"', 'true', '']);
  });

  it('reads back what it wrote', () => {
    const text = fc
      .string({ unit: fc.constantFrom(...'=+-@\'"., ;\t\n019eaü'), minLength: 1 })
      .filter((cell) => !/\s$/.test(cell));
    const row = fc.tuple(text, fc.double({ noNaN: true, min: 0, max: 1e30 }));
    const property = fc.property(fc.array(row), (cells) => {
      const csv = writeCsv({ columns: [{ heading: 'element' }, { heading: 'Dead band' }], rows: cells });
      expect(rows(csv.replace(/^\uFEFF/, '')).map(({ element, deadBand }) => [element, deadBand])).toEqual(cells);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
