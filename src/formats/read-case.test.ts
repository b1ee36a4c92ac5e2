// What holds for every format.
import fc from 'fast-check';

import { checkNetwork } from '../engine/check';
import { findBrokenReferences } from '../engine/check/integrity';
import { InputError } from '../engine/errors';
import { networkSchema } from '../engine/network/network';
import { CDF, faultOf, FULL_RAW, MATPOWER, read } from './cases.fixture';
import { writeMatpower } from './matpower/write-matpower';
import { writeNative } from './native/write-native';

const numRuns = 250;
const SAMPLES = { MATPOWER, RAW: FULL_RAW, CDF, native: writeNative(read(FULL_RAW).network) };
const unnamed = (network) => JSON.stringify(network, (field, value) => (field === 'name' ? undefined : value));

it.each(['MATPOWER', 'RAW', 'CDF'])('reads %s in any letter case', (format) => {
  const [plain, upper, lower] = [SAMPLES[format], SAMPLES[format].toUpperCase(), SAMPLES[format].toLowerCase()];
  expect(unnamed(read(upper).network)).toBe(unnamed(read(plain).network));
  expect(unnamed(read(lower).network)).toBe(unnamed(read(plain).network));
});

it('goes by content before the ending, and refuses what is no case', () => {
  expect(read(FULL_RAW, 'case.M').network.name).toBe('Three buses');
  expect(faultOf(() => read('Dear all,', 'note.txt'))).toMatch(/^note.txt: this is no case file/);
  expect(faultOf(() => read('\n', 'a.raw'))).toBe('a.raw: the file is empty.');
});

const SCRAPS = [
  '',
  '0',
  '-1',
  '1',
  '2',
  '3',
  '1e308',
  '1e-320',
  '1e999',
  'NaN',
  'Inf',
  'x',
  "'",
  '"',
  ',',
  ';',
  '\n',
  '/',
  '[',
  ']',
  '{',
  '(',
  ':',
  '%',
  '\x01',
  'constructor',
];

const damage = fc.tuple(
  fc.constantFrom('word', 'line', 'repeat', 'cut', 'insert'),
  fc.nat(),
  fc.constantFrom(...SCRAPS),
);

function damaged(text, [kind, where, scrap]) {
  const at = where % (text.length + 1);
  if (kind === 'cut') return text.slice(0, at);
  if (kind === 'insert') return text.slice(0, at) + scrap + text.slice(at);
  const parts = text.split(kind === 'word' ? /(?<=[\s,:])(?=[-\d.])|(?<=\d)(?=[\s,;}])/ : /(?<=\n)/);
  const k = where % parts.length;
  return parts.with(k, { word: scrap, line: '', repeat: parts[k] + parts[k] }[kind]).join('');
}

it.each(Object.keys(SAMPLES))('gives a sound model or a named error for a damaged %s file', (format) => {
  const property = fc.property(fc.noBias(fc.array(damage, { minLength: 1, maxLength: 3 })), (damages) => {
    let network;
    try {
      ({ network } = read(damages.reduce(damaged, SAMPLES[format]), 'damaged'));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).toMatch(/^damaged( line [1-9]\d*)?: \S/);
      return;
    }
    expect(networkSchema.safeParse(network).error).toBeUndefined();
    expect(findBrokenReferences(network)).toEqual([]);
    expect(checkNetwork(network)).toBeInstanceOf(Array);
  });
  fc.assert(property, { seed: 3, numRuns });
});

const number = (min, max) => fc.double({ min, max, noNaN: true }).map((value) => value + 0);
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const name = optional(fc.string({ unit: fc.constantFrom(...'aü\'"%;]}\\.'), minLength: 1 }));

/** A chain of buses fed from the first, with whatever both formats can hold. */
const chains = fc
  .array(
    fc.record({
      bus: fc.record({ name, vmPu: number(0, 2), vaDeg: number(-180, 180), maxVmPu: optional(number(1, 2)) }),
      branch: fc.record({
        name,
        rPu: number(-1, 1),
        xPu: number(1e-9, 9),
        ratio: number(0.5, 2),
        ratingMva: optional(number(1, 1e4)),
      }),
      load: fc.record({ pMw: number(1e-300, 1e21), qMvar: number(-99, 99) }),
      unit: fc.record({
        name,
        pMw: number(-99, 999),
        minMvar: optional(number(-99, 0)),
        regulatesVoltage: fc.boolean(),
      }),
    }),
    { minLength: 1, maxLength: 6 },
  )
  .map((links) =>
    networkSchema.parse({
      name: 'chain',
      areas: [{ id: '1' }],
      buses: [{ reference: true }, ...links.map(({ bus }) => bus)].map((bus, k) => ({
        ...bus,
        id: `${k + 1}`,
        area: '1',
        zone: '1',
        baseKv: 33,
      })),
      branches: links.map(({ branch }, k) => ({
        ...branch,
        id: `${k + 1}-${k + 2}-1`,
        from: `${k + 1}`,
        to: `${k + 2}`,
        transformer: {},
      })),
      loads: links.map(({ load }, k) => ({ ...load, id: `L${k + 2}-1`, bus: `${k + 2}` })),
      generators: [{}, ...links.map(({ unit }) => unit)].map((unit, k) => ({
        ...unit,
        id: `G${k + 1}-1`,
        bus: `${k + 1}`,
      })),
    }),
  );

it('reads back exactly what it wrote, in both formats', () => {
  const property = fc.property(chains, (network) => {
    expect(read(writeNative(network)).network).toEqual(network);
    expect(read(writeMatpower(network).text).network).toEqual(network);
  });
  fc.assert(property, { seed: 4, numRuns: numRuns / 5 });
});

it.each(Object.keys(SAMPLES))('loses nothing of a %s case in its own format', (format) => {
  const { network } = read(SAMPLES[format]);
  expect(read(writeNative(network)).network).toEqual(network);
});
