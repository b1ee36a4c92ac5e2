import { readdirSync } from 'node:fs';

import { referenceFile } from '../../test/reference-data';
import { checkNetwork } from '../engine/check';
import { runFlow } from '../engine/flow';
import { byId } from '../engine/network/network.fixture';
import { read } from './cases.fixture';
import { writeMatpower } from './matpower/write-matpower';
import { writeNative } from './native/write-native';
import { loadCase } from './read-case';

const files = readdirSync(referenceFile('cases'));
const networkIn = (file) => loadCase(referenceFile(`cases/${file}`)).network;

it.each(files.filter((file) => /\.(m|raw)$/.test(file)))(
  '%s has no errors, and loses nothing in the native format',
  (file) => {
    const network = networkIn(file);
    const text = writeNative(network);
    expect(checkNetwork(network).filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(writeNative(read(text).network) === text).toBe(true);
  },
);

it.each([
  'IEEE_118_bus.raw',
  'Texas2000_June2016.raw',
  'TVC_System_32.raw',
  'twoSubstations_rev35.raw',
  'remoteControl.raw',
])('%s, written for MATPOWER, solves to the voltages that its own program stored', (file) => {
  const written = read(writeMatpower(networkIn(file)).text).network;
  const solved = byId(runFlow(written, { controls: ['q-limits'], start: 'cold' }).buses);
  for (const { id, vmPu } of written.buses) expect(solved[id].vmPu).toBeCloseTo(vmPu, 3);
});
