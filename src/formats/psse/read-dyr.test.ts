import { line, networkOf, unit } from '../../engine/network/network.fixture';
import { readDyr } from './read-dyr';

const network = networkOf({
  branches: [line('1', '2', 0, 0.1)],
  generators: [unit('1', 0, { id: 'G1-1' }), unit('2', 0, { id: 'G2-A' })],
});
const read = (text, options = {}) => readDyr({ name: 'grid.dyr', text }, network, options);
const dynamicsOf = (text) => read(text).network.generators.map(({ dynamics }) => dynamics);
const CLASSICAL = "1 'GENCLS' 1 3.5 2 /\n";
const counting = (count) => Array.from({ length: count }, (_, k) => k + 1).join(' ');

describe('a .dyr file', () => {
  it('puts each model on its generator, in its role', () => {
    expect(dynamicsOf(`${CLASSICAL}2 'SEXS' 'a ' 0.1 10 100 0.05 -4 5 /\n`)).toEqual([
      { machine: { model: 'GENCLS', parameters: { H: 3.5, D: 2 } } },
      { exciter: { model: 'SEXS', parameters: { TATB: 0.1, TB: 10, K: 100, TE: 0.05, EMIN: -4, EMAX: 5 } } },
    ]);
    expect(network.generators[0].dynamics).toBeUndefined();
  });

  it.each([
    ['commas', "1,'GENCLS',1,3.5,2/"],
    ['no quotes, in lower case', '001 gencls 1 3.5 2 /'],
    ['Fortran numbers', "1 'GENCLS ' '1 ' 0.35000D+01 2. /"],
    ['comments', "// by hand\n@! header\n\n1 'GENCLS' 1 3.5 2 / the unit's data\n/ end"],
    ['several lines', "1 'GENCLS' 1,\n\n  3.5\n , 2\n/\n"],
    ['a closing Q', `${CLASSICAL}Q\nanything`],
  ])('may be written with %s', (_style, text) => {
    expect(dynamicsOf(text)).toEqual(dynamicsOf(CLASSICAL));
  });

  it.each([
    ['GENROU', 14, 'machine', { TDO1: 1, TQO2: 4, H: 5, XD: 7, XQ1: 10, XD2: 11, XL: 12, S12: 14 }],
    ['GENSAL', 12, 'machine', { TQO2: 3, H: 4, XD: 6, XD1: 8, XD2: 9, S10: 11 }],
    ['IEEET1', 14, 'exciter', { KA: 2, VRMAX: 4, KE: 6, TF: 9, E1: 11, SE2: 14 }],
    ['EXAC4', 10, 'exciter', { VIMAX: 2, TC: 4, TB: 5, KA: 6, KC: 10 }],
    ['HYGOV', 12, 'governor', { R: 1, RT: 2, TG: 5, VELM: 6, TW: 9, QNL: 12 }],
  ])('gives the parameters of %s in the order of the model library', (name, count, role, expected) => {
    // The values of a unit that is not running are not checked.
    const stopped = { ...network, generators: [unit('1', 0, { id: 'G1-1', closed: false })] };
    const { generators } = readDyr({ name: 'grid.dyr', text: `1 '${name}' 1 ${counting(count)} /` }, stopped).network;
    expect(generators[0].dynamics[role].parameters).toMatchObject(expected);
  });

  const UNKNOWN = `${CLASSICAL}2 'GGOV1' A 1 2 3 /\n2 'USRMDL' A 'MYAVR' 4 0 /\n1 'IEEEG1' 1 2 ${counting(21)} /\n`;

  it('names every model that is not known, with its bus and line', () => {
    expect(() => read(UNKNOWN)).toThrow(
      /line 2: the model "GGOV1" at bus "2" is not known.*--skip-unknown-models.\n.*line 3: the model "MYAVR" at bus "2".*\n.*line 4: IEEEG1 at bus "1" drives a second shaft/,
    );
  });

  it('goes on without them when told to, and says which', () => {
    const { network: given, notes } = read(UNKNOWN, { skipUnknownModels: true });
    expect(notes.map((note) => note.line)).toEqual([2, 3, 4]);
    expect(given.generators.map(({ dynamics }) => dynamics)).toEqual(dynamicsOf(CLASSICAL));
  });

  it('notes a record for a generator that the case lacks', () => {
    expect(read(`${CLASSICAL}7 'GENCLS' 1 3 0 /`).notes).toEqual([
      { line: 2, message: 'the case has no generator "G7-1"; its GENCLS was left out.' },
    ]);
  });

  it.each([
    ["1 'GENCLS' 1 3.5 /", 'line 1: GENCLS at bus "1" takes 2 parameters, not 1.'],
    [
      `2 'GENCLS' A 3 0\n${CLASSICAL}`,
      'line 1: GENCLS at bus "2" takes 2 parameters, not 7. Is its closing slash missing?',
    ],
    ["1 'GENCLS' 1 3.5 x /", 'line 1: D of GENCLS at bus "1" must be a number, not "x".'],
    [`${CLASSICAL}\n2 'GENCLS' A 3`, 'line 3: the record has no closing slash.'],
    [CLASSICAL + CLASSICAL, 'line 2: generator "G1-1" has two machine models, GENCLS and GENCLS.'],
    ["1 'GENCLS 1 3.5 2 /", 'line 1: a quote is opened and never closed.'],
    [`${CLASSICAL}1 'SEXS' 1 0.1 10 100 0.05 5 -4 /`, 'line 2: SEXS of "G1-1" needs a rising range from EMIN to EMAX.'],
    ["1 'GENCLS' 1 -3 0 /", 'line 1: GENCLS of "G1-1" needs an H of 0 or more.'],
    ['1 2 /', 'line 1: a record must begin with a bus'],
    ['', 'grid.dyr: no record is of a known model on a generator of the case.'],
  ])('that is broken says where: %#', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});
