import { ring } from '../../engine/estimation/ring.fixture';
import { readMeasurements } from './read-measurements';

const HEADER = 'id,kind,element,end,value,sigma';
const read = (...lines) => readMeasurements({ name: 'meters.csv', text: lines.join('\n') }, ring());

it('reads measurements, and passes over columns of notes', () => {
  expect(read(`${HEADER},remark`, 'a,v,1,,1.02,0.004,new', 'b,p,1-2,to,-80,1.5,')).toEqual([
    { id: 'a', kind: 'v', element: '1', value: 1.02, sigma: 0.004 },
    { id: 'b', kind: 'p', element: '1-2', end: 'to', value: -80, sigma: 1.5 },
  ]);
});

it.each([
  ['b,p,1-22,to,5,1', /line 3: element "1-22" is not in the model. Did you mean "1-2"/],
  ['b,p,1-2,,5,1', /line 3: .*needs an end/],
  ['b,p,1,,5,0', /line 3: sigma/],
  ['b,watts,1,,5,1', /line 3: kind/],
  ['a,v,2,,1,0.004', /line 3: the id "a" is already used on line 2/],
])('names the line and the cause of %s', (line, message) => {
  expect(() => read(HEADER, 'a,v,1,,1.02,0.004', line)).toThrow(message);
});

it('refuses a file with no measurements', () => {
  expect(() => read(HEADER)).toThrow(/meters.csv.*no/);
});
