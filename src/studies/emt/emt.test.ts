import { join } from 'node:path';

import { runOnce } from '../../engine/study';
import { readSource } from '../../formats/read-source';
import { study } from './index';

const solve = (options) => runOnce(study.prepare(undefined, study.options.parse(options)));
const example = (name) =>
  solve(study.subject.read(readSource(join(__dirname, `../../../config/examples/emt-${name}.json`))).options);
const peakOf = ({ currents }, id) => Math.abs(currents.find((current) => current.id === id).peakAmps);

describe('the examples', () => {
  it('clip a switching surge at the arrester', () => {
    const result = example('line-energisation');
    expect(study.result.parse(JSON.parse(JSON.stringify(result))).status).toBe('solved');
    expect(Math.abs(study.summary(result).peakVolts)).toBeGreaterThan(560e3);
    expect(Math.abs(study.summary(result).peakVolts)).toBeLessThan(700e3);
    expect(study.tables(result).map(({ name }) => name)).toEqual(
      expect.arrayContaining(['peaks', 'switching', 'fits']),
    );
  });

  it('draw an inrush near (2ψ − knee)/L', () => {
    const estimate = (2 * 343 - 410) / (0.4 + 0.055 + 0.03);
    expect(peakOf(example('transformer-inrush'), 'breaker.1') / estimate).toBeCloseTo(0.9, 0);
  });

  it('switch a bank back to back with about V·√(C/L)', () => {
    expect(peakOf(example('capacitor-bank'), 'breaker.1') / (26940 * Math.sqrt(15e-6 / 4e-4))).toBeCloseTo(1, 0);
  });
});

describe('waveform files', () => {
  const elements = [
    { id: 'source', type: 'dc-source', node: '=a,<b>', volts: 8 },
    { id: 'load', type: 'resistor', from: '=a,<b>', to: 'ground', ohms: 4 },
  ];
  const result = solve({ name: 'Bay 1, süd', stepS: 5e-7, durationS: 1e-6, record: ['=a,<b>', 'load'], elements });
  const written = (writer) => study.writers[writer].write(result);

  it('are COMTRADE of 1999', () => {
    expect(written('comtrade')['.cfg'].split('\r\n')).toEqual([
      'Bay 1_ s_d,Tieline,1999',
      '2,2A,0D',
      '1,=a_<b>,,,V,0.000080001600032,0,0,-99998,99998,1,1,P',
      '2,load,,,A,0.000020000400008,0,0,-99998,99998,1,1,P',
      ...['50', '1', '2000000,3', '01/01/1970,00:00:00.000000', '01/01/1970,00:00:00.000000', 'ASCII', '0.5', ''],
    ]);
    expect(written('comtrade')['.dat']).toBe('1,0,0,0\r\n2,1,99998,99998\r\n3,2,99998,99998\r\n');
  });

  it("are CSV and SVG in which a user's names stay text", () => {
    expect(written('waveforms')['.csv']).toMatch(/^Time s,"'=a,<b> V",load A\r?\n0,0,0\r?\n5e-7,8,2/);
    expect(written('plot')['.svg']).toMatch(/Voltage \(V\).*=a,&#60;b&#62;.*Current \(A\)/s);
  });
});
