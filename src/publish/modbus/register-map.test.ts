import { networkSchema } from '../../engine/network/network';
import { mapOfModel, readRegisterMap, writeRegisterMap } from './register-map';
import { Registers } from './registers';

const network = networkSchema.parse({
  buses: ['A', '007', '=B'].map((id) => ({ id, baseKv: 100 })),
  branches: [{ id: '1-2-1', from: 'A', to: '007', xPu: 0.2 }],
});
const read = (...rows) =>
  readRegisterMap({ name: 'map.csv', text: ['Address;Study;Element;Quantity', ...rows].join('\n') }, network);

describe('a map file', () => {
  it('reads back what was exported, whatever the ids', () => {
    const entries = mapOfModel(network);
    expect(readRegisterMap({ name: 'map.csv', text: writeRegisterMap(entries) }, network)).toEqual(entries);
  });

  it.each([
    ['101;estimate;A;vaDeg', /line 3: register 101 is already used on line 2/],
    ['99;estimate;A;vaDeg', /line 3: .*address.* 100/i],
    ['102;estimate;1-2-2;pFromMw', /line 3: element "1-2-2" is not in the model. Did you mean "1-2-1"/],
    ['102;alarms;;priority', /line 3: .*needs an element/],
  ])('is refused for the row %s', (row, words) => {
    expect(() => read('100;estimate;A;vmPu', row)).toThrow(words);
  });
});

describe('the registers', () => {
  const entries = read('100;estimate;A;vmPu', '102;estimate;007;vmPu', '104;estimate;;loadMw', '108;alarms;A;priority');
  const names = ['A', '007'].map((bus) => [bus, 'vmPu']);
  const alarms = [
    { element: 'A', priority: 'critical', state: 'shelved', active: true },
    { element: 'A', priority: 'medium', state: 'unacknowledged', active: true },
  ];

  function registers(health, doubtful = undefined) {
    const values = { names, values: [1.5, 0.75], doubtful };
    const studies = () => [{ study: 'estimate', health, summary: { loadMw: 100 }, values }];
    return new Registers(entries, 'abcd', { studies, alarms: () => alarms, isTraining: false });
  }

  function floats(...standing) {
    const words = registers(...standing).read(1, 100, 10);
    const bytes = Buffer.from(words.flatMap((word) => [word >> 8, word & 0xff]));
    return [0, 4, 8, 12, 16].map((offset) => bytes.readFloatBE(offset));
  }

  it('hold values, summaries and the gravest alarm in sight, with NaN in the gaps', () => {
    expect(floats('ok')).toEqual([1.5, 0.75, 100, NaN, 2]);
  });

  it('hold no number that is stale or in doubt', () => {
    expect(floats('stale')).toEqual([NaN, NaN, NaN, NaN, 2]);
    expect(floats('ok', new Set([1]))).toEqual([1.5, NaN, 100, NaN, 2]);
  });

  it('start with the alarm counts and the health, and belong only to the units of the map', () => {
    expect(registers('stale').read(1, 2, 10)).toEqual([1, 1, 2, 0, 0, 0, 0, 0, 3, 0]);
    expect(registers('ok').read(2, 0, 1)).toBeUndefined();
  });
});
