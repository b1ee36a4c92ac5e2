import { runFlow } from '../../engine/flow';
import { bus, byId, line, load, networkOf, unit } from '../../engine/network/network.fixture';
import { MATPOWER, messages, read } from '../cases.fixture';
import { writeMatpower } from './write-matpower';

const roundTrip = (network) => read(writeMatpower(network).text).network;

it('gives a MATPOWER case back as it was', () => {
  const { network } = read(MATPOWER);
  expect(writeMatpower(network).notes).toEqual([]);
  expect(roundTrip(network)).toEqual(network);
});

//  G ─ North ─── 2 ─/─ 2b ─ 30 MW      5 ─ 1 MW
//        └─── open at 2
const switched = networkOf({
  buses: [bus('North', { reference: true }), bus('2b', { kind: 'junction' }), bus('2'), bus('5')],
  switches: [{ id: 'CB', from: '2', to: '2b' }],
  branches: [
    line('North', '2', 0.02, 0.2, { toShunt: { bPu: -0.05 } }),
    line('North', '2b', 0.02, 0.2, { bPu: 0.3, fromClosed: false }),
  ],
  generators: [unit('North')],
  loads: [load('2b', 30, 5), load('5', 1)],
  flowgates: [{ id: 'gate', terms: [{ branch: 'North-2' }] }],
});

it('merges through closed switches, and keeps the voltages', () => {
  const written = roundTrip(switched);
  expect(written.buses).toMatchObject([
    { id: '6', name: 'North', reference: true },
    { id: '2' },
    { id: '5', isolated: true },
  ]);
  const [before, after] = [switched, written].map((network) => byId(runFlow(network).buses)['2']);
  expect(after.vmPu).toBeCloseTo(before.vmPu, 9);
  expect(after.vaDeg).toBeCloseTo(before.vaDeg, 7);
});

it('says what it changed or could not hold', () => {
  const said = messages(writeMatpower(switched));
  for (const what of ['closed switches', 'open at one end', "branch's ends", 'dead bus', 'flowgates', 'another id']) {
    expect(said).toContain(what);
  }
});

it('integrates an incremental cost', () => {
  const cost = {
    kind: 'piecewise-quadratic',
    perHour: 50,
    points: [
      { mw: 10, perMwh: 20 },
      { mw: 90, perMwh: 30 },
    ],
  };
  const network = networkOf({ branches: [line('1', '2', 0, 0.1)], generators: [unit('1', 0, { cost })] });
  expect(roundTrip(network).generators[0].cost.points.at(-1)).toEqual({ mw: 90, perHour: 50 + 80 * 25 });
});

it('keeps names from becoming statements', () => {
  const name = "a'};\nmpc.baseMVA = 1; %";
  const written = roundTrip(networkOf({ name, buses: [bus('1', { name })] }));
  expect([written.baseMva, written.buses[0].name]).toEqual([100, name.replace('\n', ' ')]);
});
