import { line, networkOf, unit } from '../../engine/network/network.fixture';
import { faultOf, read } from '../cases.fixture';
import { writeNative } from './write-native';

const VERSION_1 = `{
  "format": "tieline-network",
  "version": 1,
  "name": "",
  "baseMva": 100,
  "frequencyHz": 60,
  "buses": [
    {"id":"1","baseKv":100,"reference":true},
    {"id":"2","baseKv":100}
  ],
  "branches": [
    {"id":"1-2","from":"1","to":"2","xPu":0.1}
  ],
  "generators": [
    {"id":"G1","bus":"1","pMw":5}
  ]
}
`;
const network = networkOf({ branches: [line('1', '2', 0, 0.1)], generators: [unit('1', 5)] });

it('writes one element a line, without defaults', () => {
  expect(writeNative(network)).toBe(VERSION_1);
});

it('reads version 1', () => {
  expect(read(VERSION_1)).toEqual({ network, notes: [] });
});

it.each([
  ['"to":"2"', '"to":"22"', 'line 12: branch "1-2" names bus "22", which is not in the model. Did you mean "2"?'],
  ['"to":"2"', '"to":"1"', 'line 12: branch "1-2" has both ends at bus "1".'],
  ['"G1"', '"2"', 'line 15: generator "2" has the id of an earlier bus.'],
  ['"pMw":5', '"pMw":"5"', 'line 15: generators[0].pMw must be a number, not "5".'],
  ['"pMw":5', '"pMW":5', 'line 15: generators[0] cannot have a field "pMW".'],
  ['"name": ""', '"flowgates": [{"id":"F","terms":[{"branch":"G1"}]}]', 'line 4: flowgate "F" names branch "G1"'],
  ['"version": 1', '"version": 2', 'line 3: the file is of version 2, from a later Tieline.'],
  ['tieline-network', 'other', 'line 2: this JSON is not a Tieline network'],
])('refuses %s as %s', (from, to, cause) => {
  expect(faultOf(() => read(VERSION_1.replace(from, to)))).toContain(cause);
});
